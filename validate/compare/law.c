#include "validate/compare/law.h"

#include <math.h>

/* The simulator's clock resolves about 1e-8 of the shortest mean time. */
static const double ROUNDING = 1e-6;

struct law law_of_identity(double observed, double expected, double rounding) {
    return (struct law){.observed = observed,
                        .expected = expected,
                        .allowed = rounding,
                        .holds = fabs(observed - expected) <= rounding};
}

struct law law_of_areas(double observed, double expected, double time) {
    return law_of_identity(observed, expected, ROUNDING * fabs(expected) + 1e-12 * time);
}

/* How far a sum of `draws` times may lie from its mean, for any distribution and any number of
 * draws.
 *
 * Half of alpha goes to some draw being longer than c. Times cut off at c obey Bernstein's
 * inequality, here for the largest of the first n partial sums: the deviation is at most
 * sqrt(2 n variance L) + 2 c L / 3, with L = ln(4 / alpha) (the argument of Fuk and Nagaev).
 * The run itself decides the number of draws, so n is the next power k of 1.25, and that power
 * gets the share 1 / ((k + 1)(k + 2)) of alpha. */
static double sum_deviation(const struct distribution *dist, double draws, double alpha) {
    const double power = ceil(log(draws) / log(1.25));
    const double most = pow(1.25, power);
    const double share = alpha / ((power + 1) * (power + 2));
    const double level = log(4 / share);
    const double mean = distribution_mean(dist);
    const double reach = fmax(distribution_longest(dist, share / 2 / most) - mean, mean);
    const double variance = distribution_variance(dist);
    return variance == 0 ? 0 : sqrt(2 * most * variance * level) + 2 * reach * level / 3;
}

/* An engine that races exponential clocks counts only the times that ended, so one more may be
 * under way. */
struct law law_of_mean(struct time_account account, const struct distribution *dist, double alpha) {
    const double mean = distribution_mean(dist);
    const double allowed =
        sum_deviation(dist, account.draws + 1, alpha) + mean * (1 + ROUNDING * account.draws);
    const double count = fmax(account.draws, 1);
    return law_of_identity(account.spent / count, mean * account.draws / count, allowed / count);
}

bool laws_add(struct law_list *laws, struct law law, const char *title, const char *subject,
              struct arena *arena) {
    struct law *items = arena_grow(arena, laws->items, laws->count, sizeof *items);
    law.name = subject ? arena_printf(arena, "%s of %s", title, subject) : title;
    if (!items || !law.name) {
        return false;
    }
    items[laws->count++] = law;
    laws->items = items;
    return true;
}
