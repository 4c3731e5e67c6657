#include "fit/sample/sums.h"

#include <math.h>

#include "fit/sample/sample.h"

void sums_add(struct sums *sums, const struct entry *entry) {
    sums->count++;
    sums->sum += entry->value;
    sums->squares += entry->value * entry->value;
    sums->variance += entry->unit * entry->unit / 12;
}

/* The share of `range` that is as near to `target` as the entry is, or 1 if rounding cannot explain
 * the distance. */
static double nearness(const struct entry *entry, double target, double variance, double range) {
    const double distance = fabs(entry->value - target);
    return range > 0 && distance <= entry->unit / 2 + SAMPLE_UNLIKE * sqrt(variance)
               ? fmin(1, fmax(2 * distance, entry->unit) / range)
               : 1;
}

/* To pass for the sum of n times, a time must be the largest of n + 1, and lie near the sum. */
double chance_of_sum(const struct entry *entry, const struct sums *sums) {
    const double share = nearness(entry, sums->sum, sums->variance, sums->sum);
    return share < 1 ? share / (sums->count + 1) : 1;
}

/* The density at the mean is about 0.4 / sd for normal and exponential times; 1 / sd is ample. */
double chance_of_mean(const struct entry *entry, const struct sums *sums) {
    const double n = sums->count;
    const double mean = sums->sum / n;
    return nearness(entry, mean, sums->variance / (n * n), sqrt(sums->squares / n - mean * mean));
}
