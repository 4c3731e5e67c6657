/* Which limits a kind of evidence gets, and how those of a length and of an error combine. */
#include <gsl/gsl_cdf.h>

#include "validate/check/limits/limits.h"

#define FAR_NARROWER 3
#define MANY_RUNS 16 /* that may be behind an error which does not say */

bool limits_have_length(const struct weighing *weighing) {
    return weighing->sample_count > 0 ||
           (weighing->evidence->time > 0 && weighing->expected->has_rate);
}

/* A correct run's error, if the length is that of each replication behind a stated error. */
static double least_se(const struct weighing *weighing, const struct limits *of_runs) {
    const struct evidence *evidence = weighing->evidence;
    const double runs = evidence->runs > 0 ? evidence->runs : MANY_RUNS * (double)evidence->count;
    return weighing->expected->steady ? of_runs->se * sqrt((double)evidence->count / runs)
                                      : of_runs->se;
}

/* By how much the claimed error is too small for its length, or 0 if chance could explain it. */
static double narrowing(const struct weighing *weighing, const struct limits *of_runs) {
    const struct evidence *evidence = weighing->evidence;
    const struct sample *samples =
        weighing->samples; /* the runs may be the steadier of two kinds */
    const double steadier = weighing->sample_count == 2 ? fmin(samples[0].sd, samples[1].sd) /
                                                              fmax(samples[0].sd, samples[1].sd)
                                                        : 1;
    const double se = steadier * least_se(weighing, of_runs);
    const double ratio = (evidence->runs > 0 ? se : steadier * of_runs->se) / evidence->se;
    const double df = evidence->runs > 0 ? evidence->df : MANY_RUNS - 1;
    const bool comparable = weighing->expected->steady && !weighing->expected->bounded &&
                            !expect_is_episodic(weighing->expected, se) &&
                            of_runs->se > evidence->unit;
    const bool unlikely = gsl_cdf_chisq_P(df * pow(evidence->se / se, 2), df) < weighing->miss;
    return comparable && ratio > FAR_NARROWER && unlikely ? ratio : 0;
}

/* Whether the claims' own error is worth a test beside that of their length. For a metric from all
 * new, that is when each replication is plainly a mean of many runs. */
static bool spread_counts(const struct weighing *weighing, const struct limits *of_runs) {
    const struct evidence *evidence = weighing->evidence;
    if (evidence->se == 0 || evidence->some_empty) {
        return false;
    }
    return weighing->expected->steady
               ? !expect_is_episodic(weighing->expected, least_se(weighing, of_runs))
               : 4 * evidence->se * sqrt(evidence->runs) <
                     fmin(weighing->samples[0].sd, weighing->samples[0].mean);
}

/* For a short run, the limits from its length are only bounds: they do not show that a correct run
 * comes so far. So they let nothing pass that is off by half its size, unless repeats give it. */
static struct limits by_length_and_probe(const struct weighing *weighing, double tail) {
    struct limits limits = limits_by_length(weighing, weighing->evidence->time, tail);
    struct weighing probed = *weighing;
    probed.samples[0] = weighing->probe;
    probed.sample_count = weighing->probe.runs > 0;
    const struct limits seen = limits_by_repeats(&probed, tail);
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const double most =
            limits_with_our_error(weighing, side, expect_size(weighing->expected) / 2, tail);
        limits.near[side] = fmax(fmin(limits.near[side], most), seen.near[side]);
        limits.far[side] = fmax(limits.far[side], fmax(seen.near[side], seen.plain[side]));
        limits.shift[side] = fmax(limits.shift[side], seen.shift[side]);
    }
    return limits;
}

/* An end of the run may cut through a wave, or the queue that the model starts with. One estimator
 * counts its customers and another does not. They reach half as far as the last on average. */
static double wave_at_ends(const struct weighing *weighing, double time) {
    const struct time_scales *scales = weighing->scales;
    const struct evidence *evidence = weighing->evidence;
    const double warmup =
        expect_time(scales, (struct run_length){evidence->length.kind, evidence->warmup});
    const double first_end = warmup > 0 ? warmup : time;
    const double left =
        scales->lasting ? 1 : exp(-first_end / (TAU_MARGIN * scales->relaxation_time));
    const double span = fmax(scales->crowd_time, scales->pile_time);
    const double reach = fmax(weighing->expected->reach, weighing->expected->share ? 0 : span);
    return left * reach / 2 * span / time;
}

/* Repeats with and without a warm-up enclose all the others, unless a crowd that started in step
 * comes in waves. A run may then have caught any part of those, and only the start's bound holds.
 */
static struct limits by_repeats_and_waves(const struct weighing *weighing, double tail) {
    const struct evidence *evidence = weighing->evidence;
    const double time = evidence->time / (double)evidence->count;
    struct limits limits = limits_by_repeats(weighing, tail);
    if (!weighing->expected->steady ||
        (evidence->has_warmup ? weighing->expected->timed : weighing->scales->crowd == 0)) {
        return limits;
    }
    const double bound = limits_start_bias(weighing->expected, weighing->scales, time);
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const double more = evidence->has_warmup ? wave_at_ends(weighing, time)
                                                 : fmax(0, bound - limits.shift[side]);
        limits.far[side] += more;
        limits.waves[side] = more;
    }
    return limits;
}

/* One run of several may go on for long with its last customer alone. That dilutes its averages
 * over time, or pulls a share to either bound, and is independent of the rest of the run. */
static void allow_for_overrun(const struct weighing *weighing, double tail, struct limits *limits) {
    const struct evidence *evidence = weighing->evidence;
    const struct expectation *expected = weighing->expected;
    const double runs = (double)evidence->count;
    const double time = overrun_reach(&weighing->scales->overrun, tail / runs);
    const double part = time / (evidence->time + runs * time);
    for (enum side side = BELOW; side <= (expected->share ? ABOVE : BELOW); side++) {
        const double chance = fmax(0, limits->far[side] - limits->shift[side]);
        limits->far[side] +=
            isfinite(chance) ? hypot(chance, part * limits_room(expected, side)) - chance : 0;
        limits->overrun =
            fmax(limits->overrun, time / evidence->time * limits_room(expected, side));
    }
}

/* Where arrivals stop at the stated time, the clock may run on a little until all have left. */
static void allow_for_closing(const struct weighing *weighing, struct limits *limits) {
    const struct expectation *expected = weighing->expected;
    const double drain = fmax(weighing->scales->drain, weighing->scales->overrun.mean);
    const double part = fmin(drain / weighing->evidence->length.amount, MOST_OF_AREA);
    const double mean =
        weighing->sample_count > 0 ? weighing->samples[0].mean : expected->value.value;
    for (enum side side = BELOW; side <= (expected->share ? ABOVE : BELOW); side++) {
        const double more = part * (side == BELOW ? mean : 1 - mean);
        limits->shift[side] += more;
        limits->near[side] += more;
        limits->far[side] += more;
    }
}

struct limits limits_by_runs(const struct weighing *weighing, double tail) {
    struct limits limits = weighing->sample_count > 0 ? by_repeats_and_waves(weighing, tail)
                           : weighing->unrepeated
                               ? by_length_and_probe(weighing, tail)
                               : limits_by_length(weighing, weighing->evidence->time, tail);
    if (weighing->expected->timed && weighing->evidence->length.kind == LENGTH_CUSTOMERS) {
        allow_for_overrun(weighing, tail, &limits);
    } else if (weighing->expected->timed && weighing->evidence->length.kind == LENGTH_TIME) {
        allow_for_closing(weighing, &limits);
    }
    return limits;
}

/* A summary fails only as one run of its length would, since that may be the length of all its
 * replications together. To pass, it must be what that many runs give, or within its own error,
 * or without one, within a third of its size. Each is measured from where the start puts such runs.
 */
static void hold_to_replications(const struct weighing *weighing, double tail,
                                 struct limits *limits) {
    const struct evidence *evidence = weighing->evidence;
    struct evidence all = *evidence;
    struct weighing each = *weighing;
    all.count = (size_t)evidence->stated_runs;
    all.time *= evidence->stated_runs / (double)evidence->count;
    each.evidence = &all;
    const struct limits of_all = limits_by_runs(&each, tail);
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const double own = limits->shift[side] + limits_quantile(tail, INFINITY) * evidence->se;
        const double third = fmin(0, limits->shift[side]) + expect_size(weighing->expected) / 3;
        const double allowed = evidence->basis == BASIS_LENGTH ? third
                               : evidence->se > 0              ? own
                                                               : -INFINITY;
        limits->near[side] = fmin(limits->near[side], fmax(of_all.near[side], allowed));
    }
}

/* An error that rests on few episodes fails nothing, but a value that it cannot explain does not
 * pass. Where the length is known, a few replications add nothing to it. */
static void hold_to_episodes(const struct weighing *weighing, double tail, struct limits *limits) {
    const struct evidence *evidence = weighing->evidence;
    if (evidence->se == 0 || evidence->time == 0 || !weighing->expected->has_rate ||
        (evidence->runs > 0 && evidence->df < PASSING_DF)) {
        return;
    }
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const double own = limits_near_of_episodes(weighing, evidence->time, side, tail);
        const double start = fmax(0, limits->shift[side] - limits->drift);
        limits->near[side] = fmin(limits->near[side], start + hypot(own, limits->drift));
    }
}

/* Replications from all new that have no spread must suit the runs that their neighbours show. */
static void hold_to_likely_runs(const struct weighing *weighing, double tail,
                                struct limits *limits) {
    struct evidence all = *weighing->evidence;
    struct weighing each = *weighing;
    all.runs *= all.likely_each;
    each.evidence = &all;
    const struct limits of_all = limits_by_repeats(&each, tail);
    for (enum side side = BELOW; side <= ABOVE; side++) {
        limits->near[side] = fmin(limits->near[side], of_all.near[side]);
    }
}

/* Student's limit needs runs that have met their episodes. A summary's have, if its length is each
 * one's. If it is their total, they must at least not have missed them all. */
static bool student_holds(const struct weighing *weighing, const struct limits *of_runs,
                          double tail) {
    const struct evidence *evidence = weighing->evidence;
    const struct expectation *expected = weighing->expected;
    if (!expected->steady || !expect_is_episodic(expected, of_runs->se)) {
        return true;
    }
    return evidence->basis == BASIS_OWN && evidence->stated_runs > (double)evidence->count &&
           !limits_error_may_mislead(weighing, evidence->time, BELOW, tail) &&
           !limits_error_may_mislead(weighing, evidence->time, ABOVE, tail);
}

/* The error of batches of length b is too small by the root of 1 - (1 - exp(-x)) / x, where x is b
 * over the relaxation time. That counts where the run rests on few episodes, and so is short. */
static struct limits by_own_error(const struct weighing *weighing, const struct limits *of_runs,
                                  double tail) {
    struct evidence told = *weighing->evidence;
    struct weighing batched = *weighing;
    batched.evidence = &told;
    if (told.basis == BASIS_OWN && told.stated_runs > (double)told.count &&
        expect_is_episodic(weighing->expected, of_runs->se)) {
        const double x = told.time / told.runs / (TAU_MARGIN * weighing->scales->relaxation_time);
        told.most_se = limits_most_se(&told) / sqrt(1 + expm1(-x) / x);
    }
    return limits_by_spread(&batched, of_runs, tail);
}

/* Whether the error is wider than 99 % of those that our estimator gives, as that of a monitor or
 * of a value that was derived from others is. Then it is only an estimate, and Student's t applies.
 */
static bool is_noisier(const struct weighing *weighing, const struct limits *of_runs) {
    const struct evidence *evidence = weighing->evidence;
    const double df = fmin(evidence->df, MANY_RUNS);
    return weighing->expected->steady && evidence->runs > 0 && of_runs->se > 0 &&
           gsl_cdf_chisq_Q(df * pow(evidence->se / of_runs->se, 2), df) < 0.01;
}

/* With both a length and an error, a value must meet both tests, each at half the level. An
 * estimator may be less precise than ours, so its own error is never a fault. */
static struct limits by_both(const struct weighing *weighing, double tail, double *too_narrow) {
    const struct evidence *evidence = weighing->evidence;
    struct limits limits = limits_by_runs(weighing, tail / 2);
    const struct limits own = by_own_error(weighing, &limits, tail / 2);
    const bool counts = spread_counts(weighing, &limits);
    const bool sure = student_holds(weighing, &limits, tail / 2);
    const double df = is_noisier(weighing, &limits) ? fmax(evidence->df, PASSING_DF) : INFINITY;
    *too_narrow = limits.se > 0 ? narrowing(weighing, &limits) : 0;
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const double stated = limits.shift[side] + limits_quantile(tail / 2, df) * evidence->se;
        limits.far[side] = fmax(limits.far[side], stated);
        if (counts && sure) {
            limits.far[side] = fmin(limits.far[side], own.far[side] + limits.waves[side]);
        }
        if (counts && evidence->runs == 0 && *too_narrow == 0) {
            limits.near[side] =
                fmin(limits.near[side], limits_most_near(weighing->expected, own.near[side]));
        } else if (counts) {
            limits.near[side] = fmin(limits.near[side], own.near[side]);
        }
    }
    if (!counts) {
        hold_to_episodes(weighing, tail, &limits);
    }
    if (evidence->stated_runs > (double)evidence->count) {
        hold_to_replications(weighing, tail, &limits);
    }
    if (!weighing->expected->steady && evidence->se == 0 && evidence->likely_each > 1) {
        hold_to_likely_runs(weighing, tail, &limits);
    }
    limits.se = evidence->se > 0 ? evidence->se : limits.se;
    return limits;
}

struct limits limits_by_evidence(const struct weighing *weighing, double *too_narrow) {
    const double tail = weighing->miss / 2;
    struct limits limits = {0};
    switch (weighing->evidence->basis) {
    case BASIS_NONE:
    case BASIS_EXACT:
        for (enum side side = BELOW; side <= ABOVE; side++) {
            limits.near[side] = limits.far[side] = limits_with_our_error(weighing, side, 0, tail);
        }
        return limits;
    case BASIS_LENGTH:
        limits = limits_by_runs(weighing, tail);
        if (weighing->evidence->runs > (double)weighing->evidence->count) {
            hold_to_replications(weighing, tail, &limits);
        }
        return limits;
    case BASIS_OWN:
    case BASIS_REPLICATIONS:
        return limits_have_length(weighing) ? by_both(weighing, tail, too_narrow)
                                            : limits_by_spread(weighing, NULL, tail);
    }
    UNREACHABLE();
}
