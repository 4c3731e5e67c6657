/* A swept parameter that changes nothing, or was printed with too few digits. */
#include "validate/check/diagnose/search.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* Orders findings by all but one of their settings. */
static int compare_rest(const void *left, const void *right, void *path) {
    const struct finding *a = *(const struct finding *const *)left;
    const struct finding *b = *(const struct finding *const *)right;
    int order = strcmp(a->metric, b->metric);
    order = order ? order : (a->point.count > b->point.count) - (a->point.count < b->point.count);
    for (size_t i = 0; order == 0 && i < a->point.count; i++) {
        const struct setting *first = &a->point.settings[i];
        order = strcmp(first->path, b->point.settings[i].path);
        if (order == 0 && strcmp(first->path, path) != 0) {
            order = strcmp(first->value, b->point.settings[i].value);
        }
    }
    return order;
}

struct effect {
    size_t due;  /* series along the parameter in which the model clearly moves */
    size_t flat; /* those in which the reported values do not */
};

static void measure(const struct finding *const *series, size_t count, struct effect *effect) {
    double reported[2] = {INFINITY, -INFINITY};
    double expected[2] = {INFINITY, -INFINITY};
    double noise = 0;
    for (size_t i = 0; i < count; i++) {
        reported[0] = fmin(reported[0], series[i]->reported);
        reported[1] = fmax(reported[1], series[i]->reported);
        expected[0] = fmin(expected[0], series[i]->expected);
        expected[1] = fmax(expected[1], series[i]->expected);
        noise = fmax(noise, series[i]->detectable);
    }
    if (noise > 0 && expected[1] - expected[0] > 3 * noise) {
        effect->due++;
        effect->flat += reported[1] - reported[0] <= 1.5 * noise;
    }
}

/* Metric by metric, which the sorting keeps together. */
static void try_parameter(const char *path, const struct finding **sorted, struct check *check) {
    struct effect effect = {0};
    char metrics[MESSAGE_SIZE / 2] = "";
    qsort_r(sorted, check->count, sizeof(const struct finding *), compare_rest, (void *)path);
    for (size_t first = 0, end = 0; first < check->count; first = end) {
        while (end < check->count &&
               compare_rest(&sorted[first], &sorted[end], (void *)path) == 0) {
            end++;
        }
        measure(sorted + first, end - first, &effect);
        if (end < check->count && strcmp(sorted[first]->metric, sorted[end]->metric) == 0) {
            continue;
        }
        if (effect.due > 0 && effect.flat == effect.due) {
            text_append(metrics, sizeof metrics, "%s%s", *metrics ? ", " : "",
                        sorted[first]->metric);
        }
        effect = (struct effect){0};
    }
    if (*metrics) {
        notes_add(&check->hints, &check->arena,
                  "The reported values (%s) do not change with %s, though the model's do. The "
                  "parameter may have no effect in the simulator.",
                  metrics, path);
    }
}

/* Even steps that were rounded, like 0.1, 0.23, 0.37, 0.5, differ by one unit of their last digit.
 * `values` has room for one a finding. */
static void try_rounding(const char *path, double *values, struct check *check) {
    size_t count = 0;
    double unit = 1;
    for (size_t i = 0; i < check->count; i++) {
        const char *text = claims_setting(&check->findings[i].point, path);
        const char *point = text ? strchr(text, '.') : NULL;
        unit = point ? fmin(unit, pow(10, -(double)strspn(point + 1, "0123456789"))) : unit;
        values[count] = text ? strtod(text, NULL) : 0;
        count += text != NULL;
    }
    gsl_sort(values, 1, count);
    double least = INFINITY;
    double most = 0;
    for (size_t i = 1; i < count; i++) {
        const double step = round((values[i] - values[i - 1]) / unit);
        least = step > 0 ? fmin(least, step) : least;
        most = fmax(most, step);
    }
    if (unit < 1 && least > 1 && most == least + 1) {
        notes_add(&check->hints, &check->arena,
                  "The values of %s look like even steps that were rounded. They are taken as "
                  "exact, so print them in full.",
                  path);
    }
}

enum status diagnose_flat(const struct diagnosis *diagnosis) {
    struct check *check = diagnosis->check;
    const struct finding **sorted =
        arena_array(&check->arena, check->count, sizeof(const struct finding *));
    struct point fullest = {0};
    double *values = arena_array(&check->arena, check->count, sizeof *values);
    if (!sorted || !values) {
        return FAIL_MEMORY(diagnosis->error);
    }
    for (size_t i = 0; i < check->count; i++) {
        sorted[i] = &check->findings[i];
        fullest = sorted[i]->point.count > fullest.count ? sorted[i]->point : fullest;
    }
    for (size_t i = 0; i < fullest.count; i++) {
        try_parameter(fullest.settings[i].path, sorted, check);
        try_rounding(fullest.settings[i].path, values, check);
    }
    return STATUS_OK;
}
