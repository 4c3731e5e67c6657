/* How many independent runs lie behind rows with a length. There are fewer than rows where these
 * are running averages, and more where a row sums up replications. */
#include <math.h>

#include "validate/check/evidence/evidence.h"

enum {
    MOST_LENGTHS = 256
};

/* Running averages, and runs of several lengths from one seed, share their beginning. Lengths that
 * were measured and not chosen lie close together, in no order. */
static bool may_overlap(const struct claim_group *group, const struct time_scales *scales) {
    double shortest = INFINITY;
    double longest = 0;
    bool rising = group->count > 2;
    for (size_t i = 0; i < group->count; i++) {
        const double time = expect_time(scales, group->claims[i]->length);
        rising = rising && time > longest;
        shortest = fmin(shortest, time);
        longest = fmax(longest, time);
    }
    return rising || longest >= 2 * shortest;
}

/* Or the number of rows, if there are many. */
static size_t count_lengths(const struct claim_group *group, const struct time_scales *scales) {
    double seen[MOST_LENGTHS] = {expect_time(scales, group->claims[0]->length)};
    size_t count = 1;
    for (size_t row = 1; row < group->count; row++) {
        const double time = expect_time(scales, group->claims[row]->length);
        size_t i = 0;
        while (i < count && seen[i] != time) {
            i++;
        }
        if (i == MOST_LENGTHS) {
            return group->count;
        }
        seen[i] = time;
        count += i == count;
    }
    return count;
}

/* A run has at most one row of each length. However m rows depend on one another, their mean has at
 * most m times the variance of independent ones (Cauchy and Schwarz). Their spread says nothing. */
static void join_rows(size_t lengths, struct evidence *pooled) {
    const size_t runs = pooled->count / lengths;
    const double rows = (double)pooled->count / (double)runs;
    pooled->count = runs;
    pooled->time /= rows;
    if (pooled->basis == BASIS_OWN) {
        pooled->se *= sqrt(rows);
        pooled->most_se *= sqrt(rows);
        pooled->df = fmax(1, pooled->df / rows);
        pooled->runs /= rows;
    } else {
        pooled->basis = BASIS_LENGTH;
        pooled->se = pooled->runs = 0;
    }
}

/* A summary's length is that of each replication, unless it is that of one run in batches. Batches
 * are longer than they are many, so that their means are nearly independent. */
static bool is_no_total(const struct claim *claim, const struct time_scales *scales) {
    const double events = expect_time(scales, claim->length) * scales->events;
    return !claim->total_length && events < pow(claim->df + 1, 2);
}

void evidence_count_runs(const struct claim_group *group, const struct time_scales *scales,
                         struct evidence *pooled) {
    if (pooled->time == 0 || pooled->basis == BASIS_EXACT) {
        return;
    }
    if (may_overlap(group, scales)) {
        join_rows(count_lengths(group, scales), pooled);
    } else if (group->count == 1 && pooled->runs > 1 && is_no_total(group->claims[0], scales)) {
        pooled->count = (size_t)pooled->runs;
        pooled->time *= pooled->runs;
    }
}
