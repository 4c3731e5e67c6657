#include "model/results/result.h"

#include <stdlib.h>

enum status result_init(struct result *result, const struct metric_set *metrics,
                        struct error *error) {
    *result = (struct result){.values = calloc(metrics->count, sizeof(struct value))};
    if (!result->values) {
        return FAIL_MEMORY(error);
    }
    result->count = metrics->count;
    return STATUS_OK;
}

void result_free(struct result *result) {
    free(result->values);
    *result = (struct result){0};
}

const char *result_kind_name(enum result_kind kind) {
    static const char *const names[] = {
        [RESULT_UNSUPPORTED] = "unsupported",
        [RESULT_EXACT] = "exact",
        [RESULT_APPROXIMATE] = "approximate",
        [RESULT_ESTIMATE] = "estimate",
    };
    return names[kind];
}
