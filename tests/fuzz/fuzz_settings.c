/* A first line of --set values, and a second for --metrics, on a fleet and on a network. */
#include "tests/fuzz/fuzz.h"

#include <string.h>

#include "base/text.h"
#include "model/metric.h"
#include "tests/support/load.h"

static enum status fuzz_read(const char *path, struct error *error) {
    static const char *const models[] = {"voting", "depot"};
    struct arena arena = {0};
    char *metrics = NULL;
    enum status status = text_read(path, &arena, &metrics, error);
    const char *settings = status == STATUS_OK ? strsep(&metrics, "\n") : NULL;
    for (size_t i = 0; settings && i < COUNT_OF(models); i++) {
        struct model model;
        struct metric_set set = {0};
        status = load_model(models[i], settings, &model, error);
        if (status == STATUS_OK) {
            status = metric_set_build(&model, metrics, &set, error);
        }
        metric_set_free(&set);
        model_free(&model);
    }
    arena_free(&arena);
    return status;
}
