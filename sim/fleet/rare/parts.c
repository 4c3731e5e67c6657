#include "sim/fleet/rare/parts.h"

#include <math.h>

/* What a visit to a class adds to a sum on average, and what it adds if it adds anything. */
struct gain {
    double mean, size;
};

static bool counts_long_waits(const struct rare_plan *plan, size_t sum) {
    const size_t first = fleet_metric_sum(plan->fleet, 0);
    return sum >= first && plan->metrics->items[sum - first].kind == METRIC_WAIT_WITHIN;
}

/* Nothing is known of what follows a class that the pilot never visited, so it is taken to add to
 * every sum. A class does not know the waits so far, so if it has a queue, the next visit is taken
 * to see a long one. */
static struct gain gain_of(const struct rare_plan *plan, const struct state_class *one,
                           size_t sum) {
    const bool long_waits = counts_long_waits(plan, sum);
    const bool counts = long_waits || sum == FLEET_DELAYED || sum == FLEET_FAILURES;
    if (one->visits == 0) {
        const double most = counts                        ? 1
                            : sum == FLEET_WAITED_SQUARES ? one->span * one->span
                                                          : one->span;
        return (struct gain){most, most};
    }
    if (long_waits && one->sums[FLEET_QUEUE] > 0) {
        return (struct gain){(one->sums[sum] + 1) / (one->visits + 1), 1};
    }
    const double mean = one->sums[sum] / one->visits;
    return (struct gain){mean, mean};
}

/* Sizes go up by factors of 4 from the mean for each event. Smaller parts are met often, or do not
 * matter. The last size is beyond any run. */
static void sort_by_size(const struct rare_plan *plan, size_t sum, struct rare_parts *parts) {
    const struct state_class *const end = plan->classes.items + plan->classes.count;
    double total = 0;
    for (const struct state_class *one = plan->classes.items; one < end; one++) {
        total += one->frequency * gain_of(plan, one, sum).mean;
    }
    for (const struct state_class *one = plan->classes.items; one < end; one++) {
        const struct gain gain = gain_of(plan, one, sum);
        const double share = one->frequency * gain.mean;
        if (share > 0) {
            const double weighted = gain.size / fmax(1, one->level);
            const double size = fmin(RARE_PART_SIZES - 1, fmax(0, log2(weighted / total) / 2));
            parts[(size_t)size].count += share / weighted;
            parts[(size_t)size].sum += share;
        }
    }
}

bool parts_find(struct rare_plan *plan, struct arena *arena) {
    plan->parts = arena_array(arena, plan->weighted, RARE_PART_SIZES * sizeof *plan->parts);
    for (size_t sum = 0; plan->parts && sum < plan->weighted; sum++) {
        if (sum != FLEET_DOWN) {
            sort_by_size(plan, sum, &plan->parts[sum * RARE_PART_SIZES]);
        }
    }
    return plan->parts != NULL;
}
