/* YAML and JMT models. A model that loads must have finite, positive times. */
#include "tests/fuzz/fuzz.h"

#include <math.h>

#include "solve/batch.h"

static void check_time(const struct distribution *dist) {
    if (!isfinite(distribution_variance(dist)) ||
        (distribution_mean(dist) > 0) != (dist->kind != DIST_ZERO)) {
        abort();
    }
}

static void check_model(const struct model *model) {
    for (size_t i = 0; i < model->fleet.module_count; i++) {
        check_time(&model->fleet.modules[i].failure);
        check_time(&model->fleet.modules[i].repair);
    }
    for (size_t i = 0; i < model->network.stage_count; i++) {
        check_time(&model->network.stages[i].time);
    }
}

static enum status fuzz_read(const char *path, struct error *error) {
    struct source source = {0};
    struct sweep sweep = {0};
    struct batch batch = {0};
    enum status status = source_read(path, &source, error);
    if (status == STATUS_OK) {
        status = sweep_add_axis(&sweep, source.what_if, error);
    }
    if (status == STATUS_OK) {
        status = batch_open(&source, &sweep, NULL, NULL, &batch, error);
    }
    for (size_t i = 0; status == STATUS_OK && i < batch.count; i++) {
        check_model(&batch.jobs[i].model);
    }
    batch_free(&batch);
    sweep_free(&sweep);
    source_free(&source);
    return status;
}
