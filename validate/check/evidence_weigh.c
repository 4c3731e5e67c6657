/* How far a correct value may lie from the expected one.
 *
 * The mean of a run is close to normal, but skewed away from any bound that it is near, and by the
 * long tails of the model's times. Skewness g moves a quantile z by g (z^2 - 1) / 6 (Cornish and
 * Fisher). For a sum of rare episodes that is also Bernstein's bound, so it serves far into the
 * tail. Errors from independent sources add in squares (Banerjee's bound for Student's t). */
#include <gsl/gsl_cdf.h>
#include <math.h>

#include "solve/solver.h"
#include "validate/check/evidence.h"

/* Skewness over se / distance from the bound. It is 1.5 for exponential episodes, 2 for a gamma
 * distribution, and more for the area of a busy period. */
#define EPISODE_SKEWNESS 4
#define MOST_SKEWNESS 1.0   /* beyond it the expansion is not trusted */
#define MOST_OWN_SPREAD 0.3 /* se / distance, for an error that was estimated from the run */
#define EPISODIC 0.05       /* the same, from which on a few episodes may carry the mean */
#define STARTUP_RELAXATIONS 2
#define LEAST_RELAXATIONS 50 /* in a run that may pass */
#define SHORTEST_RUN 1000    /* events */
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
struct error_limits {
    double near, far;
    double se;
    const char *between; /* why a difference between the two decides nothing */
};

struct weighing {
    const struct evidence *evidence;
    const struct expectation *expected;
    const struct criteria *criteria;
    bool above; /* the side on which the limits lie */
};

static double quantile(double miss, double df) {
    return df > 1e5 ? gsl_cdf_ugaussian_Qinv(miss / 2) : gsl_cdf_tdist_Qinv(miss / 2, df);
}

static double room(const struct expectation *expected, double value, bool towards_ceiling) {
    return fmax(0, towards_ceiling ? expected->ceiling - value : value - expected->floor);
}

static double correct_se(const struct weighing *weighing) {
    return sqrt(weighing->expected->variance_rate / weighing->evidence->time);
}

/* The bias of runs without a warm-up. One that ends before the backlog has built up may show
 * anything. */
static double startup(const struct weighing *weighing, double time) {
    const struct time_scales *scales = &weighing->criteria->scales;
    const double settled = time / (double)weighing->evidence->count - scales->backlog;
    return settled > 0
               ? STARTUP_RELAXATIONS * weighing->expected->reach * scales->relaxation_time / settled
               : INFINITY;
}

static bool has_length(const struct weighing *weighing) {
    return weighing->evidence->time > 0 && weighing->expected->has_rate &&
           weighing->criteria->steady;
}

/* The skewness is a cautious one, so only half of its effect goes towards a pass. */
static struct error_limits by_length(const struct weighing *weighing, double se, double miss) {
    const struct expectation *expected = weighing->expected;
    const double time = weighing->evidence->time;
    const double distance =
        room(expected, expected->value.value, !weighing->above) + expected->unseen;
    const double skewness = (se > 0 ? EPISODE_SKEWNESS * se / distance : 0) +
                            2 * weighing->criteria->scales.skewness / sqrt(time);
    const double z = quantile(miss, expected->rate_df);
    const double shift = skewness * fmax(0, z * z - 1) / 6;
    const double chebyshev = 1 / sqrt(miss / 2);
    const double wide = skewness > MOST_SKEWNESS ? z + 3 * shift : z + shift;
    return (struct error_limits){
        se * (z + fmin(shift / 2, z)), se * fmin(wide, chebyshev) + startup(weighing, time), se,
        skewness > MOST_SKEWNESS ? "the run saw too few of the episodes that decide it" : STARTUP};
}

/* The runs' length, or else a cautious guess from their error. Infinite when there is neither. */
static double likely_time(const struct weighing *weighing) {
    const struct evidence *evidence = weighing->evidence;
    if (!weighing->expected->has_rate || !weighing->criteria->scales.known ||
        !weighing->criteria->steady) {
        return INFINITY;
    }
    if (evidence->time > 0) {
        return evidence->time_implied ? evidence->time_shown / 2 : evidence->time;
    }
    const double shown = weighing->expected->variance_rate / pow(2 * evidence->se, 2);
    return shown > 0 ? shown : INFINITY;
}

/* A run that happened to see little reports a small error too, which moves Student's quantile on
 * that side by g (2 t^2 + 1) / 6 (Johnson). Far out, the shift grows only as t does. Runs that
 * missed the large episodes altogether show no sign of them, so there the error has a floor. */
static double own_limit(const struct weighing *weighing, double se, double t, double most_shift) {
    const struct expectation *expected = weighing->expected;
    const double distance = room(expected, weighing->evidence->value, weighing->above);
    const double due = sqrt(expected->variance_rate / likely_time(weighing));
    if (due > EPISODIC * room(expected, expected->value.value, weighing->above)) {
        se = fmax(se, due / 2);
    }
    const double skewness = EPISODE_SKEWNESS * se / distance +
                            2 * weighing->criteria->scales.skewness / sqrt(likely_time(weighing));
    return se * (t + fmin(skewness * (2 * fmin(t * t, 10 * t) + 1) / 6, most_shift));
}

/* A stated error claims to cover the long-run value, so the start of the runs excuses no more than
 * that error again. Beyond it, the missing warm-up is the fault. With two or three replications
 * Student's limit lies hundreds of errors out, and a value near it does not pass. */
static struct error_limits by_own_error(const struct weighing *weighing, double miss) {
    const struct evidence *evidence = weighing->evidence;
    const double student =
        own_limit(weighing, evidence->se_at_df, quantile(miss, evidence->df), INFINITY);
    const double t = evidence->df_assumed
                         ? quantile(miss, INFINITY)
                         : fmax(SUSPECT_ERRORS, quantile(fmin(DOUBT * miss, 1), evidence->df));
    const double difference = fabs(evidence->value - weighing->expected->value.value);
    const char *few = evidence->df_assumed ? FEW_REPLICATIONS : MORE_REPLICATIONS;
    return (struct error_limits){fmin(own_limit(weighing, evidence->se, t, PASSING_SHIFT), student),
                                 student + fmin(student, startup(weighing, likely_time(weighing))),
                                 evidence->se,
                                 difference < student + evidence->unit ? few : STARTUP};
}

static bool has_own_error(const struct weighing *weighing) {
    const struct evidence *evidence = weighing->evidence;
    const double towards = room(weighing->expected, evidence->value,
                                evidence->value > weighing->expected->value.value);
    return evidence->se > 0 && evidence->se <= MOST_OWN_SPREAD * towards;
}

/* By how much the claimed error is too small for its length, or 0 if chance could explain it. */
static double narrowing(const struct weighing *weighing) {
    const struct evidence *evidence = weighing->evidence;
    if (!has_length(weighing) || evidence->time_implied || weighing->expected->bounded ||
        evidence->basis == BASIS_LENGTH || evidence->basis == BASIS_EXACT) {
        return 0;
    }
    const double se = correct_se(weighing);
    const double value = weighing->expected->value.value;
    const double distance =
        fmin(room(weighing->expected, value, 0), room(weighing->expected, value, 1));
    const double ratio = se / evidence->se;
    const bool unlikely = evidence->se == 0
                              ? evidence->basis == BASIS_OWN
                              : gsl_cdf_chisq_P(evidence->df / (ratio * ratio), evidence->df) <
                                        weighing->criteria->miss ||
                                    (evidence->df_assumed && ratio > 2 * FAR_NARROWER);
    const bool comparable = fmax(se, fabs(evidence->value - value)) < 0.1 * distance;
    return ratio > FAR_NARROWER && unlikely && comparable && se > evidence->unit ? ratio : 0;
}

/* With both a length and an error of its own, a value must pass either test, each at half the
 * level. An error of unknown degrees of freedom only widens the first, unless it is far too narrow.
 */
static struct error_limits by_both(const struct weighing *weighing) {
    const double miss = weighing->criteria->miss;
    const double se = fmax(correct_se(weighing), weighing->evidence->se);
    struct error_limits limits = by_length(weighing, se, miss);
    if (!weighing->evidence->df_assumed || narrowing(weighing) > 0) {
        const struct error_limits own = by_own_error(weighing, miss / 2);
        limits = by_length(weighing, se, miss / 2);
        limits = own.far < limits.far ? own : limits;
    }
    limits.se = weighing->evidence->se;
    return limits;
}

/* A value without a usable error or a length can still be too far off for any run at all. */
static double far_for_any_run(const struct weighing *weighing) {
    struct evidence shortest = *weighing->evidence;
    struct weighing assumed = *weighing;
    shortest.count = 1;
    shortest.time =
        expect_time(&weighing->criteria->scales, (struct run_length){LENGTH_EVENTS, SHORTEST_RUN});
    assumed.evidence = &shortest;
    return has_length(&assumed) ? by_length(&assumed, fmax(correct_se(&assumed), shortest.se),
                                            weighing->criteria->miss)
                                      .far
                                : INFINITY;
}

static struct error_limits claim_limits(const struct weighing *weighing) {
    const struct evidence *evidence = weighing->evidence;
    if (evidence->basis == BASIS_EXACT) {
        return (struct error_limits){0};
    }
    if (has_own_error(weighing)) {
        return has_length(weighing) && !evidence->time_implied
                   ? by_both(weighing)
                   : by_own_error(weighing, weighing->criteria->miss);
    }
    if (has_length(weighing)) {
        return by_length(weighing, fmax(correct_se(weighing), evidence->se),
                         weighing->criteria->miss);
    }
    return (struct error_limits){
        0, far_for_any_run(weighing), evidence->basis > BASIS_LENGTH ? evidence->se : NAN,
        "it shows too little spread to judge by; give the run's length, or "
        "--exact if it was calculated"};
}

/* Adds our own error, and the rounding of the reported value. */
static struct error_limits all_limits(const struct weighing *weighing) {
    const struct expectation *expected = weighing->expected;
    const struct value *value = &expected->value;
    struct error_limits limits = claim_limits(weighing);
    double ours = expected->unseen;
    if (value->state == VALUE_KNOWN && value->se > 0) {
        double low = 0;
        double high = 0;
        solver_interval(value, weighing->criteria->miss, &low, &high);
        ours = weighing->above ? high - value->value : value->value - low;
        limits.se = hypot(limits.se, value->se);
    }
    const double size = fmax(fabs(value->value), -expected->floor);
    const double rounding = fmax(weighing->evidence->unit, EXACT_TOLERANCE * size) + 1e-15 * size;
    limits.far = hypot(limits.far, ours) + rounding;
    limits.near = fmin(hypot(limits.near, ours) + rounding, limits.far);
    return limits;
}

static const char *why_not_comparable(const struct weighing *weighing) {
    const struct expectation *expected = weighing->expected;
    if (expected->undefined) {
        return "the model gives it no value";
    }
    if (expected->solver == SOLVER_COUNT) {
        return "no solver gives an exact value or an estimate of it";
    }
    if (expected->value.state == VALUE_RARE && !expected->bounded) {
        return "our own simulation has no honest interval for it; try a larger --max-events";
    }
    if (weighing->evidence->basis == BASIS_NONE) {
        return "it has no length, interval or replication to judge by";
    }
    if (weighing->evidence->basis == BASIS_LENGTH && !has_length(weighing)) {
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
static void conclude_near(const struct weighing *weighing, struct finding *finding) {
    const struct evidence *evidence = weighing->evidence;
    const struct criteria *criteria = weighing->criteria;
    const double size = fmax(fabs(finding->expected), -weighing->expected->floor);
    const bool simulated = finding->se > 0 || weighing->expected->bounded;
    const bool brief = finding->basis == BASIS_LENGTH && !evidence->time_implied && simulated &&
                       evidence->time < criteria->scales.backlog +
                                            LEAST_RELAXATIONS * criteria->scales.relaxation_time;
    const bool digitless = evidence->unit >= fmax(1, size) &&
                           fabs(finding->reported - finding->expected) > 0.01 * evidence->unit;
    if (digitless) {
        conclude(finding, "it is printed without a digit that could be judged", false);
    } else if (brief) {
        conclude(finding, "the run is too short to have forgotten its start", false);
    } else if (criteria->tolerance > 0 && size > 0 &&
               finding->detectable > criteria->tolerance * size) {
        conclude(finding,
                 "the check is too coarse for --tolerance; run longer, or print more digits",
                 false);
    } else if (simulated && finding->detectable - evidence->unit > size) {
        conclude(finding, "too little data to tell it from zero", !criteria->main);
    } else {
        conclude(finding, NULL, false);
    }
}

static bool startup_explains(const struct weighing *weighing, const struct error_limits *limits,
                             double difference) {
    return has_own_error(weighing) &&
           difference <= limits->near + startup(weighing, likely_time(weighing));
}

/* Like a share of 84, which no length of run excuses. */
static bool is_impossible(const struct weighing *weighing) {
    const double range = weighing->expected->ceiling - weighing->expected->floor;
    return range > 0 && weighing->evidence->value >
                            weighing->expected->ceiling + range + weighing->evidence->unit;
}

static void describe(const struct weighing *weighing, struct finding *finding) {
    const struct evidence *evidence = weighing->evidence;
    const bool valued =
        weighing->expected->solver != SOLVER_COUNT && !weighing->expected->undefined;
    const bool fallen_back =
        evidence->basis > BASIS_LENGTH && !has_own_error(weighing) && has_length(weighing);
    finding->replications = evidence->count;
    finding->reported = evidence->value;
    finding->unit = evidence->unit;
    finding->expected = valued ? weighing->expected->value.value : NAN;
    finding->solver = valued ? weighing->expected->solver : SOLVER_COUNT;
    finding->basis = fallen_back ? BASIS_LENGTH : evidence->basis;
    finding->se = finding->z = finding->detectable = NAN;
    finding->identical = evidence->basis == BASIS_REPLICATIONS && evidence->se == 0;
}

void evidence_weigh(const struct evidence *evidence, const struct expectation *expected,
                    const struct criteria *criteria, struct finding *finding) {
    const double signed_difference = evidence->value - expected->value.value;
    const double difference = fabs(signed_difference);
    const struct weighing weighing = {evidence, expected, criteria, signed_difference > 0};
    const struct weighing opposite = {evidence, expected, criteria, !weighing.above};
    describe(&weighing, finding);
    if (why_not_comparable(&weighing)) {
        conclude(finding, why_not_comparable(&weighing),
                 expected->undefined || (expected->value.state == VALUE_RARE && !criteria->main));
        return;
    }
    const struct error_limits limits = all_limits(&weighing);
    const double far = fmax(limits.far, all_limits(&opposite).far);
    finding->se = limits.se;
    finding->z = limits.se > 0 ? signed_difference / limits.se : NAN;
    finding->detectable = isfinite(far) ? far : isfinite(limits.far) ? limits.far : limits.near;
    finding->narrowing = narrowing(&weighing);
    if (difference > limits.far || is_impossible(&weighing)) {
        finding->verdict = VERDICT_FAIL;
        finding->startup = startup_explains(&weighing, &limits, difference);
    } else if (difference <= limits.near) {
        conclude_near(&weighing, finding);
    } else {
        const double size = fmax(fabs(finding->expected), -expected->floor);
        const bool rare = has_length(&weighing) && limits.far - evidence->unit > size;
        finding->detectable = isfinite(limits.far) ? finding->detectable : NAN;
        conclude(finding, limits.between, rare && !criteria->main && criteria->tolerance == 0);
    }
}
