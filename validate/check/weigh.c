/* The verdict on one value, from its limits. */
#include "validate/check/weigh.h"

#include "validate/check/remedy.h"

/* A run with a stated warm-up is held to the mean of its repeats, where that clearly differs. */
static double centre_of(const struct weighing *weighing) {
    const struct sample *sample = weighing->samples;
    const double value = weighing->expected->value.value;
    const bool moved = weighing->expected->steady && weighing->evidence->has_warmup &&
                       weighing->sample_count == 1 && sample->sd > 0 &&
                       fabs(sample->mean - value) > 4 * sample->sd / sqrt((double)sample->runs);
    return moved ? sample->mean : value;
}

/* Measures from the centre, and adds rounding: a value may be rounded up by half a unit or cut off
 * by a whole one. No run excuses a share of 84, or gives a value below the least possible. */
static void complete(const struct weighing *weighing, double centre, struct limits *limits) {
    const struct expectation *expected = weighing->expected;
    const struct evidence *evidence = weighing->evidence;
    const double range = expected->ceiling - expected->floor;
    const double scale = fmax(fabs(centre), -expected->floor);
    /* A true 0 may be a difference of clock readings, which leaves their rounding. */
    const double residue =
        scale == 0 && evidence->basis != BASIS_EXACT ? EXACT_TOLERANCE * expected->natural : 0;
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const double part = side == ABOVE && !evidence->either_way ? 0.5 : 1;
        const double rounding = part * evidence->unit + EXACT_TOLERANCE * scale + residue;
        const double most =
            side == BELOW && range > 0
                ? limits_room(expected, side) + EXACT_TOLERANCE * fmin(range, 1) + residue
                : INFINITY;
        const double moved = (side == ABOVE ? 1 : -1) * (centre - expected->value.value);
        const double far = side == ABOVE && range > 0
                               ? fmin(limits->far[side], limits_room(expected, side) + range)
                               : limits->far[side];
        limits->near[side] =
            fmin(fmin(limits->near[side], far) + rounding - part * evidence->dropped, most) - moved;
        limits->far[side] = far - moved + rounding;
        limits->shift[side] -= moved;
    }
}

static void undecided(struct finding *finding, const char *reason) {
    finding->verdict = VERDICT_INCONCLUSIVE;
    finding->reason = reason;
}

static const char *why_not_comparable(const struct weighing *weighing) {
    const struct expectation *expected = weighing->expected;
    if (expected->undefined) {
        return "the model gives it no value";
    }
    if (expected->solver == SOLVER_COUNT) {
        return "no solver gives an exact value or an estimate of it";
    }
    if (expected->value.state == VALUE_RARE && !expected->bounded && weighing->sample_count == 0) {
        return "our own simulation has no honest interval for it";
    }
    if (weighing->evidence->basis == BASIS_NONE) {
        return "it has no length, interval or replication to judge by";
    }
    if (weighing->evidence->basis == BASIS_LENGTH && !limits_have_length(weighing)) {
        return "its error does not follow from a length";
    }
    return NULL;
}

static const char *why_between(const struct weighing *weighing) {
    const struct evidence *evidence = weighing->evidence;
    if (evidence->basis == BASIS_OWN && evidence->runs == 0) {
        return "an error from few replications could explain the difference";
    }
    if (evidence->basis != BASIS_OWN && evidence->stated_runs > (double)evidence->count) {
        return "it is too far off for a mean of that many runs, unless the length is their total";
    }
    if (limits_have_length(weighing)) {
        return "it is further off than correct runs come, but its start or skew could explain that";
    }
    return evidence->se == 0 ? "it shows too little spread to judge by"
                             : "it is far off, but so few replications cannot prove it";
}

/* Whether only the error of our own run lets a precise value be a third off. */
static bool is_beyond_us(const struct weighing *weighing, const struct finding *finding) {
    const struct evidence *evidence = weighing->evidence;
    const struct expectation *expected = weighing->expected;
    const enum side side = finding->reported > finding->expected ? ABOVE : BELOW;
    const double size = fmax(expect_size(expected), fabs(finding->reported - finding->expected));
    const double own =
        limits_quantile(weighing->miss / 2, INFINITY) * evidence->se + evidence->unit;
    const bool precise =
        evidence->se > 0 ? evidence->se < PRECISE * size
                         : evidence->basis == BASIS_EXACT || evidence->time > expected->simulated;
    return expected->solver == SOLVER_SIM && weighing->sample_count == 0 && precise &&
           limits_with_our_error(weighing, side, 0, weighing->miss / 2) >
               expect_size(expected) / 3 &&
           fabs(finding->reported - finding->expected) > expect_size(expected) / 3 + own;
}

/* A value that a correct run could give passes if it is evidence: an error of half its size would
 * have failed. One that was calculated to be 0 or 1 has no size, and passes as it is. */
static void conclude_near(const struct weighing *weighing, const struct limits *limits,
                          struct finding *finding) {
    const double value = finding->expected;
    const double size = weighing->expected->share ? fmin(value, 1 - value) : fabs(value);
    const double scale = fmax(fabs(value), -weighing->expected->floor);
    const bool matches =
        fabs(finding->reported - value) <= EXACT_TOLERANCE * fmax(scale, finding->unit);
    const bool cut_whole = finding->basis == BASIS_EXACT && finding->unit > 0.1 * scale &&
                           value - finding->reported > 0.999 * finding->unit;
    if (cut_whole || (finding->unit >= fmax(1, scale) &&
                      fabs(finding->reported - value) > 0.01 * finding->unit)) {
        undecided(finding, "it is printed without a digit that could be judged");
        remedy_sharpen(weighing, limits, size / 2, finding);
    } else if (weighing->tolerance > 0 && scale > 0 &&
               finding->detectable > weighing->tolerance * scale) {
        undecided(finding, "the check is too coarse for --tolerance");
        remedy_sharpen(weighing, limits, weighing->tolerance * scale, finding);
    } else if (finding->detectable < size / 2 || (finding->basis == BASIS_EXACT && matches)) {
        finding->verdict = VERDICT_PASS;
    } else if (is_beyond_us(weighing, finding)) {
        undecided(finding, "it is far off, but our own run is too short to prove it");
        remedy_allow_events(10, finding);
    } else if (weighing->too_costly > 0 && weighing->start_matters) {
        undecided(finding, "its start matters, and the run is too costly to repeat");
        remedy_allow_events(weighing->too_costly, finding);
    } else {
        undecided(finding, "a correct run could give it, but an error of half its size would not "
                           "have failed");
        finding->minor = true;
        const double if_long = fmax(limits->unless_short[BELOW], limits->unless_short[ABOVE]);
        if (if_long > 0 && if_long < size / 2) {
            remedy_tell_length(weighing, finding);
        } else {
            remedy_sharpen(weighing, limits, size / 2, finding);
        }
    }
}

/* Whether the runs would have been within their limits, had they started without a warm-up. */
static bool start_explains(const struct weighing *weighing, double beyond) {
    const struct evidence *evidence = weighing->evidence;
    return evidence_is_warmed(evidence) && evidence->time > 0 &&
           beyond <= limits_start_bias(weighing->expected, weighing->scales,
                                       evidence->time / (double)evidence->count);
}

static void describe(const struct weighing *weighing, struct finding *finding) {
    const struct evidence *evidence = weighing->evidence;
    const struct expectation *expected = weighing->expected;
    const bool valued = expected->solver != SOLVER_COUNT && !expected->undefined;
    const bool by_length =
        evidence->basis > BASIS_LENGTH && evidence->se == 0 && evidence->time > 0;
    finding->replications = evidence->rows;
    finding->reported = evidence->value;
    finding->unit = evidence->unit;
    finding->expected = valued ? centre_of(weighing) : NAN;
    finding->solver = !valued                                      ? SOLVER_COUNT
                      : finding->expected == expected->value.value ? expected->solver
                                                                   : SOLVER_SIM;
    finding->basis = by_length ? BASIS_LENGTH : evidence->basis;
    finding->se = finding->z = finding->detectable = NAN;
}

/* Whether the spread of the other replications, if they are enough, does not explain this one. */
static bool stands_out(const struct weighing *weighing, double value) {
    const struct evidence *evidence = weighing->evidence;
    const double n = (double)evidence->rows;
    const double own = pow(value - evidence->value, 2) * n / (n - 1);
    const double others = (pow(evidence->se, 2) * n * (n - 1) - own) / (n - 2);
    return evidence->basis != BASIS_REPLICATIONS || n < 4 ||
           own > others * pow(limits_quantile(weighing->miss / 2 / n, fmax(n - 2, PASSING_DF)), 2);
}

/* A mean can hide a bad replication, whose spread then excuses the mean. So each is held to the
 * limits of one run, at a hundredth of the level. A less precise estimator than ours may pass
 * those, but is not off by half the value's size. */
static void weigh_one(const struct weighing *weighing, double value, struct run_length length,
                      struct finding *finding) {
    struct evidence one = *weighing->evidence;
    struct weighing single = *weighing;
    one.length = length;
    one.time = expect_time(weighing->scales, length);
    one.count = 1;
    single.evidence = &one;
    if (one.unlike.count > 0) {
        single.sample_count = single.probe.runs = 0; /* those are of the mean length */
    }
    struct limits limits = limits_by_runs(&single, weighing->miss / 200 / (double)one.rows);
    complete(&single, finding->expected, &limits);
    const double beyond =
        fabs(value - finding->expected) - limits.far[value > finding->expected ? ABOVE : BELOW];
    if (!(beyond > 0) || finding->verdict == VERDICT_FAIL) {
        return;
    }
    const bool gross = beyond > expect_size(weighing->expected) / 2 && stands_out(weighing, value);
    finding->has_stray = true;
    finding->stray = value;
    finding->minor = false;
    finding->remedy[0] = '\0';
    finding->verdict = gross ? VERDICT_FAIL : VERDICT_INCONCLUSIVE;
    finding->reason = gross ? NULL : "its replications scatter more than correct runs do";
    if (!gross) {
        remedy_leave_out_length(finding);
    }
}

static void weigh_each(const struct weighing *weighing, struct finding *finding) {
    const struct evidence *evidence = weighing->evidence;
    if (evidence->lowest < evidence->highest) {
        weigh_one(weighing, evidence->lowest, evidence->length, finding);
        weigh_one(weighing, evidence->highest, evidence->length, finding);
    }
    for (size_t i = 0; weighing->expected->has_rate && i < evidence->unlike.count; i++) {
        const struct claim *claim = evidence->unlike.claims[i];
        weigh_one(weighing, claim->value, claim->length, finding);
    }
}

void weigh(const struct weighing *weighing, struct finding *finding) {
    describe(weighing, finding);
    if (why_not_comparable(weighing)) {
        undecided(finding, why_not_comparable(weighing));
        remedy_make_comparable(weighing, finding);
        return;
    }
    struct limits limits = limits_by_evidence(weighing, &finding->narrowing);
    complete(weighing, finding->expected, &limits);
    const double difference = fabs(finding->reported - finding->expected);
    const enum side side = finding->reported > finding->expected ? ABOVE : BELOW;
    const enum side other = side == ABOVE ? BELOW : ABOVE;
    const double uncut = side == BELOW && weighing->evidence->stripped ? finding->unit / 2 : 0;
    finding->se = hypot(limits.se, weighing->sample_count > 0 ? 0 : weighing->expected->value.se);
    finding->z = finding->se > 0 ? (finding->reported - finding->expected) / finding->se : NAN;
    finding->detectable = fmax(limits.far[BELOW], limits.far[ABOVE]);
    if (difference > limits.far[side] &&
        difference <= limits.far[side] + weighing->evidence->padding) {
        undecided(finding, "only rounding explains it, if its last zeros are no digits");
        remedy_print_digits(weighing, difference, finding);
    } else if (difference > limits.far[side] || -difference > limits.far[other]) {
        finding->verdict = VERDICT_FAIL;
        finding->startup = start_explains(weighing, difference - limits.far[side]);
        finding->assumes_length =
            limits.if_shorter[side] > 0 && difference < limits.if_shorter[side] + limits.far[side];
    } else if (difference > limits.near[side] - uncut &&
               difference <= limits.near[side] + weighing->evidence->dropped) {
        undecided(finding, "only rounding explains it, but the values beside it have more digits");
        remedy_print_digits(weighing, difference, finding);
    } else if (limits.unless_short[side] > 0 &&
               difference > fmax(limits.near[side], limits.unless_short[side])) {
        undecided(finding, "short runs without a warm-up could explain the difference");
        remedy_tell_length(weighing, finding);
    } else if (weighing->too_costly > 0 && difference > limits.near[side]) {
        undecided(finding, "the run is short for this model, and too costly to repeat");
        remedy_allow_events(weighing->too_costly, finding);
    } else if (difference > limits.near[side] || -difference > limits.near[other]) {
        undecided(finding, why_between(weighing));
        remedy_sharpen(weighing, &limits, difference, finding);
    } else {
        const double size = fabs(finding->expected);
        finding->unwarmed = weighing->evidence->time > 0 && !weighing->evidence->has_warmup &&
                            10 * limits.se < size &&
                            difference > fmax(size / 3, limits.near[side] - limits.shift[side]);
        conclude_near(weighing, &limits, finding);
    }
    if (limits_have_length(weighing)) {
        weigh_each(weighing, finding);
    }
}
