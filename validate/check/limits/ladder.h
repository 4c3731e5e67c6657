/* Runs of doubling lengths, which stand in for a length that was not reported. */
#ifndef VALIDATE_CHECK_LIMITS_LADDER_H
#define VALIDATE_CHECK_LIMITS_LADDER_H

#include "validate/check/limits/limits.h"

enum {
    LADDER_RUNGS = 51,
    LADDER_BELOW = 10, /* rungs that are shorter than SHORTEST_RUN, from one event on */
    LADDER_COUNTS = 7, /* an error without its number is tried with 2, 4, ... 128 replications */
};

enum ladder_start {
    START_COLD,   /* no warm-up, or one that leaves part of the start */
    START_WARMED, /* one that leaves nothing of it */
    START_COUNT,
};

/* Its samples are by metric. */
struct ladder {
    size_t simulated;                     /* the lowest rungs; theory continues from them */
    bool settled;                         /* the last of those should outlast the start */
    struct sample *samples[LADDER_RUNGS]; /* of runs from the model's start */
    struct sample *warmed;                /* of SHORTEST_RUN after the last of those, or NULL */

    /* The p-value of the point's errors, by start, number of replications and rung. Runs beyond
     * `longest` fit too, and excuse less. */
    double fit[START_COUNT][LADDER_COUNTS][LADDER_RUNGS];
    size_t longest;

    bool likely[LADDER_RUNGS]; /* the spread of counted replications is met next to this rung */
};

/* What was reported of one metric, and what is known of it. */
struct ladder_subject {
    const struct ladder *ladder;
    const struct evidence *evidence;
    const struct expectation *expected;
    const struct time_scales *scales;
    size_t metric;
    double sd[LADDER_COUNTS]; /* the most that of one run was, by number of replications */
};

static inline double ladder_events(size_t rung) {
    return ceil(ldexp(SHORTEST_RUN, (int)rung - LADDER_BELOW));
}

/* The replications behind each claim, under this choice of their number. */
static inline double ladder_runs_each(size_t choice) {
    return ldexp(2, (int)choice);
}

static inline double ladder_runs(const struct evidence *evidence, size_t choice) {
    return evidence->runs > 0 ? evidence->runs : ladder_runs_each(choice) * (double)evidence->count;
}

static inline double ladder_df(const struct evidence *evidence, size_t choice) {
    return evidence->runs > 0 ? evidence->df : (ladder_runs_each(choice) - 1) * evidence->df;
}

/* Whether the ladder is what judges this value. */
bool ladder_serves(const struct evidence *evidence, const struct expectation *expected,
                   const struct time_scales *scales);

struct ladder_subject ladder_subject(const struct ladder *ladder, const struct evidence *evidence,
                                     const struct expectation *expected,
                                     const struct time_scales *scales, size_t metric);

/* The repeats at this rung or the last below it, and their length over the rung's. Like the warmed
 * ones, they have no runs where none could be made. */
struct sample ladder_sample(const struct ladder_subject *subject, size_t rung, double *part);
struct sample ladder_warmed(const struct ladder *ladder, size_t metric);

/* The least that any repeat which left the metric's nearer bound added up, over its events. */
double ladder_least_episode(const struct ladder_subject *subject);

/* Whether a stated warm-up outlasts the start, in whichever unit it may be. */
bool ladder_is_warmed(const struct weighing *weighing);

/* The least spread that runs usually show, from the rung below to this far towards the next. */
double ladder_core(const struct ladder_subject *subject, enum ladder_start start, size_t rung,
                   double past);

/* The chance of so small an error in those runs. NaN where the error tells nothing. */
double ladder_own_fit(const struct ladder_subject *subject, enum ladder_start start, size_t choice,
                      size_t rung, double past);

/* Fills in `fit`, `longest` and `likely`. `metrics` gives each one's position in `expected`. */
enum status ladder_fit(struct ladder *ladder, const struct evidence *evidence,
                       const size_t *metrics, size_t count, const struct expectations *expected,
                       struct error *error) MUST_CHECK;

/* Sets the far limits, and the shifts to the start of the likely runs. */
void ladder_set_limits(const struct weighing *weighing, double tail, struct limits *limits);

#endif
