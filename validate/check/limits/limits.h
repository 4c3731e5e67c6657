/* Where a correct value may lie. docs/methods/check.md derives the three ways of finding out. None
 * of them reads the reported value, so moving that away cannot improve its verdict. */
#ifndef VALIDATE_CHECK_LIMITS_LIMITS_H
#define VALIDATE_CHECK_LIMITS_LIMITS_H

#include <math.h>

#include "validate/check/evidence/evidence.h"

/* The repeats that it takes to set the limits of a run. */
#define LEAST_RUNS 400

/* Two or three replications put Student's limit hundreds of errors out. Without a length to go by,
 * a pass asks for what ten would have accepted. */
#define PASSING_DF 9

/* Our relaxation time is an estimate that may be half the true one. */
#define TAU_MARGIN 2

/* An area can be had exactly. Adding it up stay by stay is a fair way only while it loses little.
 */
#define MOST_OF_AREA 0.1

enum side {
    BELOW,
    ABOVE,
};

/* Correct runs give values within `near`, and a value beyond `far` is a fault. Each is a pair of
 * distances from the expected value, by side. One is negative where the runs do not reach it. */
struct limits {
    double near[2], far[2];
    double plain[2]; /* of repeats: `near`, with the doubt about their tail */
    double shift[2]; /* the part of either that is due to the start and the end of a run */
    double drift;    /* the part of `shift` that is only the error of its estimate */
    double waves[2]; /* the part of `far` that is due to a start in step */
    double overrun;  /* what a long last service may add to `far`, which falls as 1 / length */
    double se;       /* of a correct value */

    /* Student's limit, for counted replications without a length; otherwise 0. What lies between it
     * and `far` is excused only because the runs may have been short. */
    double unless_short[2];

    /* How much further runs may come that are shorter than those without a length are taken to be.
     */
    double if_shorter[2];
};

enum {
    TRIMS = 8
};

static inline double limits_trim(size_t index) {
    return exp2(-1.5 - 0.5 * (double)index);
}

/* One metric's values in the repeats of one experiment. */
struct sample {
    size_t runs;
    const double *sorted;
    double mean, sd, skewness;
    double core; /* the sd of a normal law whose densest half is as wide, and at most `sd` */
    double trimmed[TRIMS]; /* the least sd of all but `limits_trim` of the runs, or 0 if too few */
    double tied; /* the largest share of the runs that have one value, or 0 if all differ */
    double time; /* that a run lasted, on average */
    double pooled, pooled_sd; /* the ratio of the runs' totals, and one run's part in its error */
};

struct weighing {
    const struct evidence *evidence;
    const struct expectation *expected;
    const struct time_scales *scales;
    double miss; /* the chance that this value may have of failing when it is right */
    double tolerance;

    /* Of the experiments that the claims may come from: none if the runs are long or too costly to
     * repeat, and two if they may or may not have had a warm-up. */
    size_t sample_count;
    struct sample samples[2];

    /* Of a short run whose repeats do not all fit the budget: those that do, or none. */
    bool unrepeated;
    struct sample probe;

    /* For an error or replications without a length, or NULL; and this metric's place in it. */
    const struct ladder *ladder;
    size_t metric;

    /* If not even those fit: by what factor they cost too much. Otherwise 0. */
    double too_costly;
    bool start_matters; /* more than chance, so that only repeats can judge the runs */
};

/* A value that is halved or doubled must not pass where a correct run has this relative error. */
#define PRECISE 0.05

/* The limits of the weighing's evidence, at its level. `too_narrow` becomes a correct run's error
 * over the claimed one, where chance cannot explain that. */
struct limits limits_by_evidence(const struct weighing *weighing, double *too_narrow);

/* Whether the claims have a length that says what their error is, and the limits from it alone. */
bool limits_have_length(const struct weighing *weighing);
struct limits limits_by_runs(const struct weighing *weighing, double tail);

/* For runs that last `time` together. `tail` is the chance of passing `far` on one side. */
struct limits limits_by_length(const struct weighing *weighing, double time, double tail);
struct limits limits_by_repeats(const struct weighing *weighing, double tail);

/* As by length, but without the start and the end. */
struct limits limits_by_chance(const struct weighing *weighing, double time, double tail);

/* By the claims' own error. `of_runs` is from one of the above, or NULL without a length. */
struct limits limits_by_spread(const struct weighing *weighing, const struct limits *of_runs,
                               double tail);

/* The most by which the start moves the mean of a run of this time, without a warm-up. */
double limits_start_bias(const struct expectation *expected, const struct time_scales *scales,
                         double time);

/* The share of a value by which correct estimators differ in how they treat the ends of a run. */
double limits_end_share(const struct weighing *weighing, double time);

/* Whether the normal law serves for one run of this time. */
bool limits_run_is_long(const struct expectations *expected, double time);

/* Adds the error of a simulated expected value to a distance. */
double limits_with_our_error(const struct weighing *weighing, enum side side, double distance,
                             double tail);

double limits_quantile(double tail, double df);

/* Student's limit with at least `df`, or with that for each claim that does not give its number. */
double limits_student(const struct weighing *weighing, enum side side, double df, double tail);

/* The same without regard to the metric's bounds or to our own error. */
double limits_plain_student(const struct evidence *evidence, double df, double tail);

/* What a limit must add for a mean with this bias and true error, or the whole bias if that is 0.
 */
double limits_bias_allowance(double bias, double se, double tail, double df);

/* The factor on an error that was read from an interval as a normal one, if that is Student's. */
double limits_reread(const struct evidence *evidence, double df);

/* Whether runs that last `time` together may have met none of the episodes or long times behind the
 * variance, so that their own error is no guide to this side. */
bool limits_error_may_mislead(const struct weighing *weighing, double time, enum side side,
                              double tail);

/* Whether an error without a length is too precise to come from few episodes, in runs of the length
 * that the point's errors suggest. */
bool limits_error_is_trusted(const struct weighing *weighing, double tail);

/* The near limit that its own error gives a value that rests on few episodes, or infinity. */
double limits_near_of_episodes(const struct weighing *weighing, double time, enum side side,
                               double tail);

/* The claims' own error before it was rounded, at most. */
static inline double limits_most_se(const struct evidence *evidence) {
    return fmax(evidence->se, evidence->most_se);
}

/* From the expected value to the metric's bound on this side. */
static inline double limits_room(const struct expectation *expected, enum side side) {
    const double value = expected->value.value;
    return fmax(0, side == ABOVE ? expected->ceiling - value : value - expected->floor);
}

/* At an error of PRECISE, a halved value is at most (1 + 4 PRECISE) / 2 of the true one, and a
 * doubled one at least 2 (1 - 4 PRECISE). This is the distance to either. */
static inline double limits_short_of_scaled(double value, enum side side) {
    return fabs(value) * (side == BELOW ? 0.5 - 2 * PRECISE : 1 - 8 * PRECISE);
}

/* Unless the value rests on few episodes, a third of its size is over three standard errors, and
 * only the normal limit can pass more. */
static inline double limits_most_near(const struct expectation *expected, double normal_limit) {
    return fmax(normal_limit, expect_size(expected) / 3);
}

#endif
