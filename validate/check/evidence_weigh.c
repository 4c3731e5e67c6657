/* How far a correct value may lie from the expected one.
 *
 * The mean of a run is close to normal, but skewed away from any bound that it is near, and by the
 * long tails of the model's times. Skewness g moves a quantile z by g (z^2 - 1) / 6 (Cornish and
 * Fisher). For a sum of rare episodes that is also Bernstein's bound, so it serves far into the
 * tail. Errors from independent sources add in squares (Banerjee's bound for Student's laws). */
#include <gsl/gsl_cdf.h>
#include <math.h>

#include "solve/solver.h"
#include "validate/check/evidence.h"

/* Skewness over se / distance from the bound. It is 1.5 for exponential episodes, 2 for a gamma
 * law, and more for the area of a busy period. */
#define EPISODE_SKEWNESS 4
#define MOST_SKEWNESS 1.0   /* beyond it the expansion is not trusted */
#define MOST_OWN_SPREAD 0.3 /* se / distance, for an error that was estimated from the run */
#define EPISODIC 0.05       /* the same, from which on a few episodes may carry the mean */
#define STARTUP_MEMORIES 2
#define LEAST_MEMORIES 50 /* in a run that may pass */
#define SHORTEST_RUN 1000 /* events */
#define FAR_NARROWER 3
#define DOUBT 20         /* times the false-alarm rate: how often correct results may be doubted */
#define PASSING_SHIFT 4  /* standard errors that skewness may add to the limit of a pass */
#define SUSPECT_ERRORS 8 /* standard errors, within which a few replications are not doubted */

static const char STARTUP[] =
    "the run is short enough for its start or its skew to explain the difference; run longer";
static const char FEW_REPLICATIONS[] =
    "an error from few replications could explain the difference; give their number";
static const char MORE_REPLICATIONS[] =
    "it is far off, but so few replications cannot prove it; give more, or the runs' length";

/* Up to `near`, a difference is chance. Beyond `far`, it is a fault. */
struct limits {
    double near, far;
    double se;
    const char *between; /* why a difference between the two decides nothing */
};

struct trial {
    const struct evidence *evidence;
    const struct expectation *expected;
    const struct scales *scales;
    bool above; /* the side on which the limits lie */
};

static double quantile(double miss, double df) {
    return df > 1e5 ? gsl_cdf_ugaussian_Qinv(miss / 2) : gsl_cdf_tdist_Qinv(miss / 2, df);
}

static double room(const struct expectation *expected, double value, bool towards_ceiling) {
    return fmax(0, towards_ceiling ? expected->ceiling - value : value - expected->floor);
}

static double correct_se(const struct trial *trial) {
    return sqrt(trial->expected->variance_rate / trial->evidence->time);
}

/* The bias of runs without a warm-up. One that ends before the backlog has built up may show
 * anything. */
static double startup(const struct trial *trial, double time) {
    const struct pace *pace = &trial->scales->pace;
    const double settled = time / (double)trial->evidence->count - pace->backlog;
    return settled > 0 ? STARTUP_MEMORIES * trial->expected->reach * pace->memory / settled
                       : INFINITY;
}

static bool has_length(const struct trial *trial) {
    return trial->evidence->time > 0 && trial->expected->has_rate && trial->scales->steady;
}

/* The skewness is a cautious one, so only half of its effect goes towards a pass. */
static struct limits by_length(const struct trial *trial, double se, double miss) {
    const struct expectation *expected = trial->expected;
    const double time = trial->evidence->time;
    const double distance = room(expected, expected->value.value, !trial->above) + expected->unseen;
    const double skewness = (se > 0 ? EPISODE_SKEWNESS * se / distance : 0) +
                            2 * trial->scales->pace.skewness / sqrt(time);
    const double z = quantile(miss, expected->rate_df);
    const double shift = skewness * fmax(0, z * z - 1) / 6;
    const double chebyshev = 1 / sqrt(miss / 2);
    const double wide = skewness > MOST_SKEWNESS ? z + 3 * shift : z + shift;
    return (struct limits){
        se * (z + fmin(shift / 2, z)), se * fmin(wide, chebyshev) + startup(trial, time), se,
        skewness > MOST_SKEWNESS ? "the run saw too few of the episodes that decide it" : STARTUP};
}

/* The runs' length, or else a cautious guess from their error. Infinite when there is neither. */
static double likely_time(const struct trial *trial) {
    const struct evidence *evidence = trial->evidence;
    if (!trial->expected->has_rate || !trial->scales->pace.known || !trial->scales->steady) {
        return INFINITY;
    }
    if (evidence->time > 0) {
        return evidence->time_implied ? evidence->time_shown / 2 : evidence->time;
    }
    const double shown = trial->expected->variance_rate / pow(2 * evidence->se, 2);
    return shown > 0 ? shown : INFINITY;
}

/* A run that happened to see little reports a small error too, which moves Student's quantile on
 * that side by g (2 t^2 + 1) / 6 (Johnson). Far out, the shift grows only as t does. Runs that
 * missed the large episodes altogether show no sign of them, so there the error has a floor. */
static double own_limit(const struct trial *trial, double se, double t, double most_shift) {
    const struct expectation *expected = trial->expected;
    const double distance = room(expected, trial->evidence->value, trial->above);
    const double due = sqrt(expected->variance_rate / likely_time(trial));
    if (due > EPISODIC * room(expected, expected->value.value, trial->above)) {
        se = fmax(se, due / 2);
    }
    const double skewness = EPISODE_SKEWNESS * se / distance +
                            2 * trial->scales->pace.skewness / sqrt(likely_time(trial));
    return se * (t + fmin(skewness * (2 * fmin(t * t, 10 * t) + 1) / 6, most_shift));
}

/* A stated error claims to cover the long-run value, so the start of the runs excuses no more than
 * that error again. Beyond it, the missing warm-up is the fault. With two or three replications
 * Student's limit lies hundreds of errors out, and a value near it does not pass. */
static struct limits by_own_error(const struct trial *trial, double miss) {
    const struct evidence *evidence = trial->evidence;
    const double student =
        own_limit(trial, evidence->se_at_df, quantile(miss, evidence->df), INFINITY);
    const double t = evidence->df_assumed
                         ? quantile(miss, INFINITY)
                         : fmax(SUSPECT_ERRORS, quantile(fmin(DOUBT * miss, 1), evidence->df));
    const double difference = fabs(evidence->value - trial->expected->value.value);
    const char *few = evidence->df_assumed ? FEW_REPLICATIONS : MORE_REPLICATIONS;
    return (struct limits){fmin(own_limit(trial, evidence->se, t, PASSING_SHIFT), student),
                           student + fmin(student, startup(trial, likely_time(trial))),
                           evidence->se, difference < student + evidence->unit ? few : STARTUP};
}

static bool has_own_error(const struct trial *trial) {
    const struct evidence *evidence = trial->evidence;
    const double towards =
        room(trial->expected, evidence->value, evidence->value > trial->expected->value.value);
    return evidence->se > 0 && evidence->se <= MOST_OWN_SPREAD * towards;
}

/* By how much the claimed error is too small for its length, or 0 if chance could explain it. */
static double narrowing(const struct trial *trial) {
    const struct evidence *evidence = trial->evidence;
    if (!has_length(trial) || evidence->time_implied || trial->expected->bounded ||
        evidence->basis == BASIS_LENGTH || evidence->basis == BASIS_EXACT) {
        return 0;
    }
    const double se = correct_se(trial);
    const double value = trial->expected->value.value;
    const double distance = fmin(room(trial->expected, value, 0), room(trial->expected, value, 1));
    const double ratio = se / evidence->se;
    const bool unlikely =
        evidence->se == 0
            ? evidence->basis == BASIS_OWN
            : gsl_cdf_chisq_P(evidence->df / (ratio * ratio), evidence->df) < trial->scales->miss ||
                  (evidence->df_assumed && ratio > 2 * FAR_NARROWER);
    const bool comparable = fmax(se, fabs(evidence->value - value)) < 0.1 * distance;
    return ratio > FAR_NARROWER && unlikely && comparable && se > evidence->unit ? ratio : 0;
}

/* With both a length and an error of its own, a value must pass either test, each at half the
 * level. An error of unknown degrees of freedom only widens the first, unless it is far too narrow.
 */
static struct limits by_both(const struct trial *trial) {
    const double miss = trial->scales->miss;
    const double se = fmax(correct_se(trial), trial->evidence->se);
    struct limits limits = by_length(trial, se, miss);
    if (!trial->evidence->df_assumed || narrowing(trial) > 0) {
        const struct limits own = by_own_error(trial, miss / 2);
        limits = by_length(trial, se, miss / 2);
        limits = own.far < limits.far ? own : limits;
    }
    limits.se = trial->evidence->se;
    return limits;
}

/* A value without a usable error or a length can still be too far off for any run at all. */
static double far_for_any_run(const struct trial *trial) {
    struct evidence shortest = *trial->evidence;
    struct trial assumed = *trial;
    shortest.count = 1;
    shortest.time =
        expect_time(&trial->scales->pace, (struct run_length){LENGTH_EVENTS, SHORTEST_RUN});
    assumed.evidence = &shortest;
    return has_length(&assumed)
               ? by_length(&assumed, fmax(correct_se(&assumed), shortest.se), trial->scales->miss)
                     .far
               : INFINITY;
}

static struct limits claim_limits(const struct trial *trial) {
    const struct evidence *evidence = trial->evidence;
    if (evidence->basis == BASIS_EXACT) {
        return (struct limits){0};
    }
    if (has_own_error(trial)) {
        return has_length(trial) && !evidence->time_implied
                   ? by_both(trial)
                   : by_own_error(trial, trial->scales->miss);
    }
    if (has_length(trial)) {
        return by_length(trial, fmax(correct_se(trial), evidence->se), trial->scales->miss);
    }
    return (struct limits){0, far_for_any_run(trial),
                           evidence->basis > BASIS_LENGTH ? evidence->se : NAN,
                           "it shows too little spread to judge by; give the run's length, or "
                           "--exact if it was calculated"};
}

/* Adds our own error, and the rounding of the reported value. */
static struct limits all_limits(const struct trial *trial) {
    const struct expectation *expected = trial->expected;
    const struct value *value = &expected->value;
    struct limits limits = claim_limits(trial);
    double ours = expected->unseen;
    if (value->state == VALUE_KNOWN && value->se > 0) {
        double low = 0;
        double high = 0;
        solver_interval(value, trial->scales->miss, &low, &high);
        ours = trial->above ? high - value->value : value->value - low;
        limits.se = hypot(limits.se, value->se);
    }
    const double size = fmax(fabs(value->value), -expected->floor);
    const double rounding = fmax(trial->evidence->unit, EXACT_TOLERANCE * size) + 1e-15 * size;
    limits.far = hypot(limits.far, ours) + rounding;
    limits.near = fmin(hypot(limits.near, ours) + rounding, limits.far);
    return limits;
}

static const char *why_not_comparable(const struct trial *trial) {
    const struct expectation *expected = trial->expected;
    if (expected->undefined) {
        return "the model gives it no value";
    }
    if (expected->solver == SOLVER_COUNT) {
        return "no solver gives an exact value or an estimate of it";
    }
    if (expected->value.state == VALUE_RARE && !expected->bounded) {
        return "our own simulation has no honest interval for it; try a larger --max-events";
    }
    if (trial->evidence->basis == BASIS_NONE) {
        return "it has no length, interval or replication to judge by";
    }
    if (trial->evidence->basis == BASIS_LENGTH && !has_length(trial)) {
        return "its error does not follow from a length; give an interval or replications";
    }
    return NULL;
}

static void conclude(struct finding *finding, const char *reason, bool minor) {
    finding->verdict = reason ? VERDICT_INCONCLUSIVE : VERDICT_PASS;
    finding->reason = reason;
    finding->minor = minor;
}

/* A value that is near enough passes only if the test could have told. */
static void conclude_near(const struct trial *trial, struct finding *finding) {
    const struct evidence *evidence = trial->evidence;
    const struct scales *scales = trial->scales;
    const double size = fmax(fabs(finding->expected), -trial->expected->floor);
    const bool simulated = finding->se > 0 || trial->expected->bounded;
    const bool brief = finding->basis == BASIS_LENGTH && !evidence->time_implied && simulated &&
                       evidence->time < scales->pace.backlog + LEAST_MEMORIES * scales->pace.memory;
    const bool digitless = evidence->unit >= fmax(1, size) &&
                           fabs(finding->reported - finding->expected) > 0.01 * evidence->unit;
    if (digitless) {
        conclude(finding, "it is printed without a digit that could be judged", false);
    } else if (brief) {
        conclude(finding, "the run is too short to have forgotten its start", false);
    } else if (scales->tolerance > 0 && size > 0 &&
               finding->detectable > scales->tolerance * size) {
        conclude(finding,
                 "the check is too coarse for --tolerance; run longer, or print more digits",
                 false);
    } else if (simulated && finding->detectable - evidence->unit > size) {
        conclude(finding, "too little data to tell it from zero", !scales->main);
    } else {
        conclude(finding, NULL, false);
    }
}

static bool startup_explains(const struct trial *trial, const struct limits *limits,
                             double difference) {
    return has_own_error(trial) && difference <= limits->near + startup(trial, likely_time(trial));
}

/* Like a share of 84, which no length of run excuses. */
static bool is_impossible(const struct trial *trial) {
    const double range = trial->expected->ceiling - trial->expected->floor;
    return range > 0 &&
           trial->evidence->value > trial->expected->ceiling + range + trial->evidence->unit;
}

static void describe(const struct trial *trial, struct finding *finding) {
    const struct evidence *evidence = trial->evidence;
    const bool valued = trial->expected->solver != SOLVER_COUNT && !trial->expected->undefined;
    const bool fallen_back =
        evidence->basis > BASIS_LENGTH && !has_own_error(trial) && has_length(trial);
    finding->replications = evidence->count;
    finding->reported = evidence->value;
    finding->unit = evidence->unit;
    finding->expected = valued ? trial->expected->value.value : NAN;
    finding->solver = valued ? trial->expected->solver : SOLVER_COUNT;
    finding->basis = fallen_back ? BASIS_LENGTH : evidence->basis;
    finding->se = finding->z = finding->detectable = NAN;
    finding->identical = evidence->basis == BASIS_REPLICATIONS && evidence->se == 0;
}

void evidence_weigh(const struct evidence *evidence, const struct expectation *expected,
                    const struct scales *scales, struct finding *finding) {
    const double signed_difference = evidence->value - expected->value.value;
    const double difference = fabs(signed_difference);
    const struct trial trial = {evidence, expected, scales, signed_difference > 0};
    const struct trial opposite = {evidence, expected, scales, !trial.above};
    describe(&trial, finding);
    if (why_not_comparable(&trial)) {
        conclude(finding, why_not_comparable(&trial),
                 expected->undefined || (expected->value.state == VALUE_RARE && !scales->main));
        return;
    }
    const struct limits limits = all_limits(&trial);
    const double far = fmax(limits.far, all_limits(&opposite).far);
    finding->se = limits.se;
    finding->z = limits.se > 0 ? signed_difference / limits.se : NAN;
    finding->detectable = isfinite(far) ? far : isfinite(limits.far) ? limits.far : limits.near;
    finding->narrowing = narrowing(&trial);
    if (difference > limits.far || is_impossible(&trial)) {
        finding->verdict = VERDICT_FAIL;
        finding->startup = startup_explains(&trial, &limits, difference);
    } else if (difference <= limits.near) {
        conclude_near(&trial, finding);
    } else {
        const double size = fmax(fabs(finding->expected), -expected->floor);
        const bool rare = has_length(&trial) && limits.far - evidence->unit > size;
        finding->detectable = isfinite(limits.far) ? finding->detectable : NAN;
        conclude(finding, limits.between, rare && !scales->main && scales->tolerance == 0);
    }
}
