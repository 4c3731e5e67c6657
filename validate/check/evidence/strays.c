/* Replications whose spread is that of a few of them. */
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#include "validate/check/evidence/evidence.h"

#define NARROWER 3 /* the others' spread, so that the few carry nine tenths of the variance */

struct ranked_claim {
    double distance;
    const struct claim *claim;
};

static int compare_distances(const void *left, const void *right) {
    const struct ranked_claim *a = left;
    const struct ranked_claim *b = right;
    return a->distance != b->distance ? (a->distance > b->distance) - (a->distance < b->distance)
                                      : (a->claim > b->claim) - (a->claim < b->claim);
}

bool evidence_drop_strays(const struct claim_group *group, struct arena *arena,
                          struct claim_group *rest) {
    const size_t count = group->count;
    double *values = arena_array(arena, count, sizeof *values);
    struct ranked_claim *ranked = arena_array(arena, count, sizeof *ranked);
    const struct claim **claims = arena_array(arena, count, sizeof(const struct claim *));
    if (!values || !ranked || !claims) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        values[i] = group->claims[i]->value;
    }
    const double variance = gsl_stats_variance(values, 1, count);
    const double median = gsl_stats_median(values, 1, count);
    for (size_t i = 0; i < count; i++) {
        ranked[i] = (struct ranked_claim){fabs(group->claims[i]->value - median), group->claims[i]};
    }
    qsort(ranked, count, sizeof *ranked, compare_distances);
    double sum = 0;
    double squares = 0;
    *rest = (struct claim_group){.claims = claims};
    for (size_t i = 0; i < count; i++) {
        const double kept = (double)i + 1;
        claims[i] = ranked[i].claim;
        sum += claims[i]->value - median;
        squares += ranked[i].distance * ranked[i].distance;
        const double own = (squares - sum * sum / kept) / fmax(1, kept - 1);
        rest->count =
            2 * (i + 1) > count && NARROWER * NARROWER * own < variance ? i + 1 : rest->count;
    }
    return true;
}
