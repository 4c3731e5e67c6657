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

/* Student's limit. Where the number of replications was not given, each claim has `df`. */
static double student(const struct evidence *evidence, double df, double tail) {
    if (evidence->runs > 0) {
        return evidence->se * limits_quantile(tail, fmax(df, evidence->df));
    }
    const double reread = evidence->tail > 0 ? gsl_cdf_ugaussian_Qinv(evidence->tail) /
                                                   gsl_cdf_tdist_Qinv(evidence->tail, df)
                                             : 1;
    return evidence->se * reread * limits_quantile(tail, df * evidence->df);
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
 * too great a length. */
static void allow_for_long_times(const struct weighing *weighing, double tail,
                                 struct limits *limits) {
    const struct evidence *evidence = weighing->evidence;
    if (weighing->scales->skewness < MOST_SKEWNESS * sqrt(evidence->likely_time)) {
        return;
    }
    const struct limits likely = limits_by_length(weighing, evidence->likely_time, tail);
    for (enum side side = BELOW; side <= ABOVE; side++) {
        limits->far[side] = fmax(limits->far[side], likely.far[side] - likely.shift[side]);
    }
}

/* An error of unknown origin may rest on two replications, but then it is small by chance while
 * the value is far off by chance. So what four would reject is a fault if even the shortest run
 * could not give it, and what three would reject if it is off by a third of its size. */
static void allow_for_shortest_run(const struct weighing *weighing, double tail,
                                   struct limits *limits) {
    const double time =
        expect_time(weighing->scales, (struct run_length){LENGTH_EVENTS, SHORTEST_RUN});
    const struct limits shortest = has_variance(weighing)
                                       ? limits_by_length(weighing, time, tail)
                                       : (struct limits){.far = {INFINITY, INFINITY}};
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const double four =
            fmax(student(weighing->evidence, 3, tail), shortest.far[side] - shortest.shift[side]);
        const double three =
            fmax(student(weighing->evidence, 2, tail), expect_size(weighing->expected) / 3);
        limits->far[side] =
            fmin(limits->far[side], limits_with_our_error(weighing, side, fmin(three, four), tail));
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
    const double far = fabs(bias) + fmin(ends, fabs(bias)) + fmax(limits->far[side], chance);
    limits->by_start[side] = far > 2 * limits->far[side];
    limits->far[side] = far;
}

struct limits limits_by_spread(const struct weighing *weighing, const struct limits *of_runs,
                               double tail) {
    const struct evidence *evidence = weighing->evidence;
    const double passing_df = of_runs && evidence->runs > 0 ? 1 : PASSING_DF;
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
    }
    if (!of_runs && evidence->runs == 0) {
        allow_for_shortest_run(weighing, tail, &limits);
    }
    if (!of_runs && has_variance(weighing)) {
        allow_for_episodes(weighing, tail, &limits);
        allow_for_long_times(weighing, tail, &limits);
    } else if (!of_runs && (evidence->se == 0 || evidence->some_empty)) {
        limits.far[BELOW] = limits.far[ABOVE] = INFINITY;
    }
    limits.far[BELOW] += limits.shift[BELOW];
    limits.far[ABOVE] += limits.shift[ABOVE];
    if (weighing->shortest.runs > 0) {
        allow_for_short_runs(weighing, tail, &limits);
    }
    return limits;
}
