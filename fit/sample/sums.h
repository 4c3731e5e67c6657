/* Whether a figure is the sum or the mean of others, as far as their rounding lets one tell. */
#ifndef FIT_SAMPLE_SUMS_H
#define FIT_SAMPLE_SUMS_H

#include <stddef.h>

struct entry {
    size_t row;
    double value; /* NaN if there is none */
    double unit;  /* of its last digit */
};

/* Sums over some rows. Rounding to a unit adds a twelfth of its square to the variance. */
struct sums {
    double count, sum, squares, variance;
};

void sums_add(struct sums *sums, const struct entry *entry);

/* How often a recorded time would come as near as the entry does, or 1 if it is not near. */
double chance_of_sum(const struct entry *entry, const struct sums *sums);
double chance_of_mean(const struct entry *entry, const struct sums *sums);

#endif
