/* The limits that follow from the claims' own error, by Student's law. */
#include <gsl/gsl_cdf.h>

#include "validate/check/limits/limits.h"

/* Two or three replications put Student's limit hundreds of errors out. Without a length to go by,
 * a pass asks for what ten would have accepted. */
#define PASSING_DF 9

/* Runs of unknown length are taken to last ten relaxation times, which leaves this of the start. */
#define MOST_OF_REACH 0.2

/* Of the mean of the model's times. Exponential ones have this in the shortest run. */
#define MOST_SKEWNESS 0.1

/* By which the errors at a point may overstate its length. */
#define LENGTH_MARGIN 4

/* A value that is halved or doubled must not pass where a correct run has this relative error. */
#define PRECISE 0.05

/* The factor on an error that was read from an interval as a normal one, if that is Student's. */
static double reread(const struct evidence *evidence, double df) {
    return evidence->tail > 0
               ? gsl_cdf_ugaussian_Qinv(evidence->tail) / gsl_cdf_tdist_Qinv(evidence->tail, df)
               : 1;
}

/* Student's limit. Where the number of replications was not given, each claim has `df`. */
static double student(const struct evidence *evidence, double df, double tail) {
    if (evidence->runs > 0) {
        return evidence->se * limits_quantile(tail, fmax(df, evidence->df));
    }
    return evidence->se * reread(evidence, df) * limits_quantile(tail, df * evidence->df);
}

/* A run that came out d nearer to a bound has an error that is too small by 1 - d / room, as for a
 * gamma distribution. So the limit solves d (1 - d / room) = Student's, or there is none. */
static double skewed(const struct weighing *weighing, enum side side, double limit, double tail) {
    const double room = limits_room(weighing->expected, side);
    const double distance =
        4 * limit < room ? 2 * limit / (1 + sqrt(1 - 4 * limit / room)) : fmax(room, limit);
    return limits_with_our_error(weighing, side, distance, tail);
}

static bool has_variance(const struct weighing *weighing) {
    return weighing->expected->has_rate && weighing->scales->known;
}

/* The start of runs as long as their errors suggest, unless they are said to have had a warm-up. */
static double unknown_start(const struct weighing *weighing) {
    const struct evidence *evidence = weighing->evidence;
    const struct expectation *expected = weighing->expected;
    if (!has_variance(weighing) || (evidence->has_warmup && evidence->warmup > 0)) {
        return 0;
    }
    const double shown = evidence->se > 0 ? expected->variance_rate / pow(evidence->se, 2) : 0;
    const double each =
        (shown * weighing->scales->events > SHORTEST_RUN ? shown : evidence->likely_time) /
        (evidence->runs > 0 ? evidence->runs : 3);
    return fmin(limits_start_bias(expected, weighing->scales, each),
                MOST_OF_REACH * expected->reach);
}

/* Whether the error may be small only because the runs met few episodes. With m of them due, the
 * chance of just one, and so small as to leave this error, is m exp(-m) x m se / size. */
static bool may_have_missed_episodes(const struct weighing *weighing, double tail) {
    const struct evidence *evidence = weighing->evidence;
    const double size = expect_size(weighing->expected);
    const double se = sqrt(weighing->expected->variance_rate / evidence->likely_time);
    const double due = 2 * pow(size / se, 2);
    if (evidence->se == 0) {
        return !(exp(-due / LENGTH_MARGIN) < tail);
    }
    return expect_is_episodic(weighing->expected, se) &&
           (evidence->some_empty || due * evidence->se > size ||
            due * due * exp(-due) * evidence->se > tail * size);
}

/* Where the error says too little, the length that the point's errors suggest takes its place. A
 * run that met too many episodes shows them in its error, so that side needs no help. */
static void allow_for_episodes(const struct weighing *weighing, double tail,
                               struct limits *limits) {
    const struct evidence *evidence = weighing->evidence;
    const struct expectation *expected = weighing->expected;
    const bool missed = may_have_missed_episodes(weighing, tail);
    const enum side bound =
        limits_room(expected, BELOW) < limits_room(expected, ABOVE) ? BELOW : ABOVE;
    const struct limits likely = limits_by_length(weighing, evidence->likely_time, tail);
    const struct limits least = limits_by_length(weighing, evidence->least_time, tail);
    for (enum side side = BELOW; side <= ABOVE; side++) {
        if (missed && (side == bound || evidence->se == 0)) {
            limits->near[side] = fmax(limits->near[side], likely.near[side] - likely.shift[side]);
        }
        if (evidence->se == 0 || (missed && side == bound)) {
            limits->far[side] = fmax(limits->far[side], least.far[side] - least.shift[side]);
        }
    }
}

/* Runs that missed the model's rare, long times show no sign of them in their error, and suggest
 * too great a length: if they may have met none, one that the variance cannot correct. A sum of m
 * such times has skewness 3 / sqrt(2 m), and there is none with chance exp(-m). */
static void allow_for_long_times(const struct weighing *weighing, double tail,
                                 struct limits *limits) {
    const struct evidence *evidence = weighing->evidence;
    const double skewness = weighing->scales->skewness;
    const bool none = exp(-4.5 * evidence->counted_time / (skewness * skewness)) > tail;
    if (!none && skewness < MOST_SKEWNESS * sqrt(evidence->likely_time)) {
        return;
    }
    const struct limits likely =
        limits_by_length(weighing, none ? evidence->counted_time : evidence->likely_time, tail);
    for (enum side side = BELOW; side <= ABOVE; side++) {
        limits->far[side] = fmax(limits->far[side], likely.far[side] - likely.shift[side]);
    }
}

/* The limits of replications that share the shortest run, without their start. */
static struct limits of_shortest_run(const struct weighing *weighing, double tail) {
    struct evidence runs = *weighing->evidence;
    struct weighing shortest = *weighing;
    runs.time = expect_time(weighing->scales, (struct run_length){LENGTH_EVENTS, SHORTEST_RUN});
    runs.count = (size_t)limits_least_runs(weighing->evidence);
    shortest.evidence = &runs;
    if (weighing->shortest.sd > 0 && limits_shortest_is_settled(weighing)) {
        shortest.samples[shortest.sample_count++] = weighing->shortest;
        return limits_by_repeats(&shortest, tail);
    }
    return has_variance(weighing) ? limits_by_length(&shortest, runs.time, tail)
                                  : (struct limits){.far = {INFINITY, INFINITY}};
}

/* An error from two or three replications may be small by chance, but no run is then far off. So
 * what four would reject is a fault if even the shortest run could not give it. Where their number
 * is not given, so is what three would reject if it is off by a third of its size. */
static void allow_for_shortest_run(const struct weighing *weighing, double tail,
                                   struct limits *limits) {
    const struct evidence *evidence = weighing->evidence;
    const struct limits shortest = of_shortest_run(weighing, tail);
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const double chance = shortest.far[side] - shortest.shift[side];
        const double four = fmax(student(evidence, 3, tail), isnan(chance) ? INFINITY : chance);
        const double three = evidence->runs > 0 ? INFINITY
                                                : fmax(student(evidence, 2, tail),
                                                       expect_size(weighing->expected) / 3);
        limits->far[side] =
            fmin(limits->far[side], limits_with_our_error(weighing, side, fmin(three, four), tail));
    }
}

/* An error that is wide, by chance or by the value's own fault, excuses no more than a correct run
 * of the length that the point's errors suggest. An interval without its number may be Student's
 * for two, and the runs that much more precise than they seem. If that is PRECISE, a halved value
 * is at most (1 + 4 PRECISE) / 2 of the true one, and a doubled one at least 2 (1 - 4 PRECISE). */
static void hold_to_likely_run(const struct weighing *weighing, double tail,
                               struct limits *limits) {
    const struct evidence *evidence = weighing->evidence;
    const double value = fabs(weighing->expected->value.value);
    const double scaled[] = {[BELOW] = 0.5 - 2 * PRECISE, [ABOVE] = 1 - 8 * PRECISE};
    const struct limits likely =
        has_variance(weighing) ? limits_by_length(weighing, evidence->likely_time, tail)
                               : (struct limits){.near = {INFINITY, INFINITY}, .se = evidence->se};
    const bool precise = evidence->tail > 0 && likely.se * reread(evidence, 1) < PRECISE * value;
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const double most =
            precise ? limits_with_our_error(weighing, side, scaled[side] * value, tail) : INFINITY;
        limits->near[side] = fmin(fmin(limits->near[side], most),
                                  limits_most_near(weighing->expected, likely.near[side]));
    }
}

/* A queue that has not built up yet varies little, so one spread fits both long runs and short
 * ones. Where it fits the shortest, their start is no fault. */
static void allow_for_short_runs(const struct weighing *weighing, double tail,
                                 struct limits *limits) {
    const struct evidence *evidence = weighing->evidence;
    const struct sample *sample = &weighing->shortest;
    const double ratio = LENGTH_MARGIN * evidence->runs * pow(evidence->se / sample->sd, 2);
    if (sample->sd == 0 || gsl_cdf_chisq_P(evidence->df * ratio, evidence->df) < tail) {
        return;
    }
    const double bias = sample->mean - weighing->expected->value.value;
    const enum side side = bias > 0 ? ABOVE : BELOW;
    const double chance = limits_quantile(tail, INFINITY) * sample->sd / sqrt(evidence->runs);
    const double ends =
        limits_end_share(weighing, sample->time) * expect_counted(weighing->expected);
    limits->far[side] = fabs(bias) + fmin(ends, fabs(bias)) + fmax(limits->far[side], chance);
}

struct limits limits_by_spread(const struct weighing *weighing, const struct limits *of_runs,
                               double tail) {
    const struct evidence *evidence = weighing->evidence;
    const double passing_df = of_runs && evidence->runs > 0 ? 1 : PASSING_DF;
    const bool bare = !of_runs && has_variance(weighing) && evidence->runs > 0 && evidence->se > 0;
    struct limits limits = {.se = evidence->se};
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const double normal =
            limits_with_our_error(weighing, side, student(evidence, 1e6, tail), tail);
        const double passing = skewed(weighing, side, student(evidence, passing_df, tail), tail);
        limits.shift[side] = of_runs ? of_runs->shift[side] : unknown_start(weighing);
        const double shift = of_runs ? limits.shift[side] : fmin(limits.shift[side], limits.se);
        limits.near[side] =
            fmin(passing + shift, limits_most_near(weighing->expected, normal + shift));
        limits.far[side] = skewed(weighing, side, student(evidence, 1, tail), tail);
        limits.unless_short[side] = bare ? limits.far[side] : 0;
    }
    if (!of_runs && (evidence->runs == 0 || (evidence->df < 3 && evidence->se > 0))) {
        allow_for_shortest_run(weighing, tail, &limits);
    }
    if (!of_runs && has_variance(weighing)) {
        allow_for_episodes(weighing, tail, &limits);
        allow_for_long_times(weighing, tail, &limits);
    } else if (!of_runs && (evidence->se == 0 || evidence->some_empty)) {
        limits.far[BELOW] = limits.far[ABOVE] = INFINITY;
    }
    if (!of_runs) {
        hold_to_likely_run(weighing, tail, &limits);
    }
    limits.far[BELOW] += limits.shift[BELOW];
    limits.far[ABOVE] += limits.shift[ABOVE];
    if (weighing->shortest.runs > 0 && evidence->runs > 0 &&
        !(evidence->has_warmup && evidence->warmup > 0)) {
        allow_for_short_runs(weighing, tail, &limits);
    }
    return limits;
}
