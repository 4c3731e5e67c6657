/* The chain embedded at the instants at which the process forgets its past: when a general time
 * starts, and at every move while none runs. Its matrix P is applied, and not stored. */
#ifndef MARKOV_REGENERATIVE_EMBEDDED_H
#define MARKOV_REGENERATIVE_EMBEDDED_H

#include "markov/regenerative/period.h"

struct embedded {
    const struct stop *stop; /* may be NULL */
    size_t size;
    struct moves *moves;
    uint8_t *mark;  /* by move. Whatever is not CLOCK_RUNS_ON leads to a fresh start. */
    double *chance; /* by move: its rate, or its chance when the time expires */
    bool renewed;   /* the last state only stands for the end of the process, and its next start */
    bool *entry;    /* by state: whether a fresh start can be made there */

    size_t period_count;
    struct period *periods;
    uint32_t *period; /* by state, from 1; 0 without a clock */
    uint32_t *place;  /* in its period */
    double *speed;    /* of its clock; without one, its total rate */

    double *spent, *expires; /* by state, after the starts that were last followed */
    double allowance;        /* operations that may still be spent */
    struct arena arena;
};

/* `embedded` is zeroed but for `stop` and `renewed`. The moves have marked events and never end the
 * process. There is a clock for each of their states. */
enum status markov_embedded_open(struct embedded *embedded, struct moves *moves,
                                 const struct clock *clocks, struct error *error) MUST_CHECK;

/* Finds `spent` and `expires` after so many starts in each state, and if `next` is not NULL, adds
 * starts P to it. */
enum status markov_embedded_follow(struct embedded *embedded, const double *starts,
                                   enum series_cut cut, double *next,
                                   struct error *error) MUST_CHECK;

/* Gives each expiry the rate at which it happens per time spent in its state, though no less than
 * `least`. With the stationary starts, the Markov chain of these rates has the process's own time
 * averages and flows. */
void markov_embedded_set_rates(const struct embedded *embedded, double least);

void markov_embedded_free(struct embedded *embedded);

#endif
