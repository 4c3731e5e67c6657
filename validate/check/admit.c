/* Whether the model at a point has the claims' metrics, and runs in their unit of length. */
#include "validate/check/point.h"

/* Why runs of the model cannot be measured in this unit, or NULL. */
static const char *length_obstacle(const struct model *model, enum length_kind kind) {
    switch (model->kind) {
    case MODEL_FLEET:
        return kind == LENGTH_CUSTOMERS
                   ? "a fleet has no arrivals; give the run's length as failures, events or time"
                   : NULL;
    case MODEL_NETWORK:
        if (network_has_arrivals(&model->network)) {
            return kind == LENGTH_FAILURES ? "a network has no failures; give the run's length as "
                                             "customers, events or time"
                                           : NULL;
        }
        return kind == LENGTH_FAILURES
                   ? "a network has no failures; give the run's length as events or time"
               : kind == LENGTH_CUSTOMERS
                   ? "a closed network has no arrivals; give the run's length as events or time"
                   : NULL;
    }
    UNREACHABLE();
}

static enum status admit_group(const struct model *model, const struct claim_group *group,
                               size_t *line, struct error *error) {
    struct metric metric;
    *line = group->claims[0]->line;
    TRY(metric_parse(model, group->claims[0]->metric, &metric, error));
    for (size_t i = 0; i < group->count; i++) {
        const char *obstacle = length_obstacle(model, group->claims[i]->length.kind);
        if (obstacle && !group->claims[i]->exact) {
            return FAIL(error, STATUS_BAD_INPUT, "%s", obstacle);
        }
    }
    return STATUS_OK;
}

enum status check_point_admit(const struct point_work *work, struct error *error) {
    const struct claim *first = work->groups[0].claims[0];
    struct model model;
    size_t line = first->line;
    enum status status = source_build(work->source, &first->point, &model, error);
    for (size_t i = 0; status == STATUS_OK && i < work->count; i++) {
        status = admit_group(&model, &work->groups[i], &line, error);
    }
    model_free(&model);
    if (status != STATUS_OK) {
        claims_locate(work->list, line, error);
    }
    return status;
}
