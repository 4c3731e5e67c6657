/* What happens while one general time runs, by uniformization. Time is measured on that clock, so a
 * speed divides the rates of all else. */
#ifndef MARKOV_REGENERATIVE_PERIOD_H
#define MARKOV_REGENERATIVE_PERIOD_H

#include "markov/linear/generator.h"
#include "markov/regenerative/weights.h"

/* Where the series of uniformization is cut. */
enum series_cut {
    CUT_EXACT,     /* once the rest is proved to be below the rounding of every entry */
    CUT_ROUGH,     /* once the terms are small */
    CUT_AS_BEFORE, /* where the last rough one was: a linear map, for vectors of either sign */
};

struct period {
    const struct distribution *time;
    const struct stop *stop; /* may be NULL */
    struct generator q; /* among the states with this clock; it leaks where the time is given up */
    double rate;        /* of uniformization */
    double *stay;       /* the chance that a step changes nothing */
    uint32_t *lowest, *highest; /* of the states within one step */
    struct poisson_weights weights;
    size_t rough_steps, exact_steps; /* of the last series of each kind */

    double *start;   /* how often the time starts in each state; used up */
    double *spent;   /* the mean time then spent in each */
    double *expires; /* and how often it runs out there */
    double *next;
    struct arena arena;
};

/* The period is zeroed but for its first three fields. */
enum status markov_period_prepare(struct period *period, struct error *error) MUST_CHECK;

/* Finds `spent` and `expires`, and takes the operations from `allowance`. STATUS_LIMIT when that is
 * used up. */
enum status markov_period_follow(struct period *period, enum series_cut cut, double *allowance,
                                 struct error *error) MUST_CHECK;

/* Finds more weights. */
enum status markov_period_extend(struct period *period, double *allowance,
                                 struct error *error) MUST_CHECK;

void markov_period_free(struct period *period);

#endif
