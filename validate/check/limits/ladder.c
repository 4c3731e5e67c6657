/* The far limits of an error or replications that come without a length.
 *
 * The length, the warm-up and perhaps the number of replications are nuisance parameters. A value
 * fails only if it is rejected under every choice of them. It is then rejected under the true one,
 * so the level holds without a correction (an intersection-union test). One choice is rejected if
 * the errors are too small for such runs, or the value is beyond Student's limit and their start,
 * or beyond what such runs give.
 *
 * The first test, of the value's own error, needs no share of the level. Without a start to allow
 * for, it changes no limit. With one, runs hardly pass the limit on the other side, whose level
 * it takes over. */
#include "validate/check/limits/ladder.h"

/* Any split holds the level. The point's errors together take this of each value's. What such runs
 * give takes 1 / (df^2 + 1) of the rest, as it adds power only where Student's test has little. */
#define FIT_SHARE 0.0625

#define STEPS 8 /* in which the lengths from one rung to the next are tried */

/* One choice of what was not reported. It stands for the lengths next to its rung. */
struct candidate {
    const struct weighing *weighing;
    const struct ladder_subject *subject;
    enum ladder_start start;
    size_t rung;
    double past; /* how far its shortest runs are on the way to the next rung */
    double runs;
    double time;          /* of one run */
    struct sample sample; /* unwarmed repeats, */
    double part;          /* and their length over that of the rung */
    struct sample warmed;
};

static double signed_to(enum side side, double difference) {
    return side == ABOVE ? difference : -difference;
}

/* Whether the repeats have outlasted the start: by theory, and because the runs that follow them
 * are within the normal limit of the long-run value. */
static bool is_settled(const struct candidate *candidate, double z) {
    const struct sample *warmed = &candidate->warmed;
    const struct value *value = &candidate->subject->expected->value;
    return candidate->subject->ladder->settled && warmed->runs > 0 &&
           fabs(warmed->mean - value->value) <=
               z * hypot(warmed->sd / sqrt((double)warmed->runs), value->se) +
                   limits_end_share(candidate->weighing, warmed->time) *
                       expect_counted(candidate->subject->expected);
}

/* How far the start and the end may move such runs to one side, and the error of that. */
struct start {
    double bias, se;
    double shown; /* the part of it that runs are known to have */
};

/* Of the mean of such runs. It falls ever more slowly with the length, so a chord overstates it. */
static double offset_of(const struct candidate *candidate) {
    const double value = candidate->subject->expected->value.value;
    double part = 0;
    const struct sample next = ladder_sample(candidate->subject, candidate->rung + 1, &part);
    return (1 - candidate->past) * candidate->part * (candidate->sample.mean - value) +
           candidate->past * part * (next.mean - value);
}

/* Past repeats that have settled, what the start adds to a run's total is fixed. A warm-up only
 * lessens it, but a crowd that started in step comes in waves, and may then move it either way. */
static struct start start_of(const struct candidate *candidate, enum side side, double z) {
    const struct ladder_subject *subject = candidate->subject;
    const struct evidence *evidence = subject->evidence;
    const struct expectation *expected = subject->expected;
    const struct sample *sample = &candidate->sample;
    const double ends =
        limits_end_share(candidate->weighing, candidate->time) * expect_counted(expected);
    if (candidate->start == START_WARMED) {
        return (struct start){.bias = ends};
    }
    const double offset = signed_to(side, offset_of(candidate));
    const bool waves =
        subject->scales->crowd > 0 && (!evidence->has_warmup || evidence_is_warmed(evidence));
    const double seen = sample->runs == 0 ? 0 : waves ? fabs(offset) : offset;
    const bool known = sample->runs > 0 && (candidate->part == 1 || is_settled(candidate, z));
    const double bound = known ? 0 : limits_start_bias(expected, subject->scales, candidate->time);
    return (struct start){fmax(seen, bound) + ends,
                          candidate->part * sample->sd / sqrt(fmax(1, (double)sample->runs)),
                          sample->runs > 0 ? fmax(0, offset) + ends : ends};
}

/* What chance gives the mean of such runs, with a warm-up or without: by theory, or by repeats that
 * outlast the start. It is at least the normal limit of the repeats, whose start adds to it. */
static struct limits chance_of(const struct candidate *candidate, double tail) {
    const struct sample *sample = &candidate->sample;
    const struct time_scales *scales = candidate->subject->scales;
    const double rung_time = ladder_events(candidate->rung) / scales->events;
    struct evidence told = *candidate->subject->evidence;
    struct weighing repeated = *candidate->weighing;
    told.count = (size_t)candidate->runs;
    told.time = candidate->runs * candidate->time;
    repeated.evidence = &told;
    repeated.samples[0] = *sample;
    repeated.sample_count = candidate->part == 1 && sample->runs >= LEAST_RUNS &&
                            sample->core > 0 && rung_time > expect_warm_time(scales);
    const double scale = sqrt(rung_time / candidate->time);
    const double se = scale * candidate->part * sample->sd / sqrt(candidate->runs);
    const struct limits seen = limits_by_repeats(&repeated, tail);
    struct limits limits = limits_by_chance(candidate->weighing, told.time, tail);
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const double most =
            repeated.sample_count > 0 ? scale * (seen.far[side] - seen.shift[side]) : INFINITY;
        limits.far[side] = fmax(fmin(limits.far[side], most), limits_quantile(tail, INFINITY) * se);
    }
    return limits;
}

/* Whether such runs may all have missed the model's episodes. Warmed repeats that tie show a kind
 * that no bound of the metric tells of, as when a server with a fixed time is seldom idle. */
static bool may_be_blind(const struct candidate *candidate, enum side side, double tail) {
    const double time = candidate->runs * candidate->time;
    return candidate->subject->evidence->se == 0 ||
           limits_error_may_mislead(candidate->weighing, time, side, tail) ||
           (candidate->warmed.tied > 0 &&
            pow(candidate->warmed.tied, time / candidate->warmed.time) > tail);
}

/* The distance beyond which a share q of the runs lies, or infinity if they are too few to say. */
static double reached_by(const struct sample *sample, double q, enum side side, double value) {
    const size_t ranks = (size_t)(q * (double)sample->runs);
    if (ranks == 0) {
        return INFINITY;
    }
    const double edge = sample->sorted[side == ABOVE ? sample->runs - ranks : ranks - 1];
    return fmax(signed_to(side, edge - value), signed_to(side, edge - sample->mean));
}

/* Runs that all missed the episodes agree with one another, and their error shows nothing of it.
 * But n runs all lie beyond a share q of their repeats only with chance q^n. */
static double missed_by(const struct candidate *candidate, enum side side, double tail) {
    const double q = pow(tail, 1 / candidate->runs);
    const double value = candidate->subject->expected->value.value;
    if (candidate->subject->evidence->se == 0) {
        return INFINITY;
    }
    return fmax(reached_by(&candidate->sample, q, side, value),
                candidate->warmed.tied > 0 ? reached_by(&candidate->warmed, q, side, value) : 0);
}

/* The level of each test under one number of replications, and Student's limits. */
struct tests {
    double tail, z, df;
    double of_chance, of_student;
    double student[2];
    bool trusted; /* the error has met its episodes, or comes from importance sampling */
    double least_episode;
};

static struct tests tests_for(const struct weighing *weighing, const struct ladder_subject *subject,
                              size_t choice, double tail) {
    const double rest = (1 - FIT_SHARE / 2) * tail;
    const double df = weighing->evidence->runs > 0 ? 1 : ladder_runs_each(choice) - 1;
    const double all_df = ladder_df(weighing->evidence, choice);
    struct tests tests = {tail, .df = all_df, .of_chance = rest / (all_df * all_df + 1)};
    tests.z = limits_quantile(tail, INFINITY);
    tests.trusted = limits_error_is_trusted(weighing, tail);
    tests.least_episode = ladder_least_episode(subject);
    tests.of_student = rest - tests.of_chance;
    for (enum side side = BELOW; side <= ABOVE; side++) {
        tests.student[side] = limits_student(weighing, side, df, tests.of_student);
    }
    return tests;
}

/* Runs that would rest on few episodes say nothing of a trusted error, and leave it to Student. But
 * the trust rests on the episodes that are due in the long run, and runs that do not outlast their
 * start meet far fewer. One episode x among n runs leaves an error of x / n, so such runs count if
 * the least episode fits the error. */
static bool is_left_to_student(const struct candidate *candidate, const struct tests *tests) {
    const struct expectation *expected = candidate->subject->expected;
    const double se = sqrt(expected->variance_rate / (candidate->runs * candidate->time));
    const double least_se =
        tests->least_episode / (ladder_events(candidate->rung + 1) * candidate->runs);
    const bool unsettled = candidate->start == START_COLD &&
                           candidate->time < expect_warm_time(candidate->subject->scales);
    if (unsettled && least_se <= candidate->subject->evidence->se) {
        return false;
    }
    return tests->trusted && candidate->sample.core == 0 && expect_is_episodic(expected, se);
}

/* Widens the limits to take in the candidate. One that only this value's error fits adds chance
 * alone, as its estimator may be a less precise one.
 *
 * The mean and the spread of normal runs are independent. So where the spread has the p-value
 * `own`, the mean may be tested at the level over 2 sqrt(own), which averages to the level. */
static void take_in(const struct candidate *candidate, const struct tests *tests, bool fits,
                    double own, struct limits *limits) {
    const double z = tests->z;
    const bool blind[] = {may_be_blind(candidate, BELOW, tests->tail),
                          may_be_blind(candidate, ABOVE, tests->tail)};
    const bool normal = !isnan(own) && !blind[BELOW] && !blind[ABOVE];
    const double gain = normal ? 0.5 / sqrt(own) : 1;
    const double se = normal ? ladder_core(candidate->subject, candidate->start, candidate->rung,
                                           candidate->past + 1.0 / STEPS) /
                                   sqrt(candidate->runs)
                             : 0;
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const struct start start = fits ? start_of(candidate, side, z) : (struct start){0};
        const double missed =
            fits && blind[side] ? missed_by(candidate, side, tests->of_student) - start.bias : 0;
        const double by_student = limits_bias_allowance(start.bias, se, tests->tail, tests->df) +
                                  hypot(tests->student[side] + fmax(0, missed), z * start.se);
        if (by_student > limits->far[side]) {
            const double level = fmin(gain * tests->of_chance, 0.25);
            const double chance = fmax(chance_of(candidate, level).far[side],
                                       z * limits_most_se(candidate->subject->evidence));
            const double by_chance = limits_bias_allowance(start.bias, se, level, INFINITY) +
                                     hypot(chance, z * start.se);
            limits->far[side] = fmax(limits->far[side], fmin(by_student, by_chance));
        }
    }
}

/* The fewest events that one of these runs is taken to have. */
static double shortest_of(const struct candidate *candidate) {
    const bool counted = candidate->subject->evidence->runs > 0;
    return SHORTEST_RUN / (counted ? candidate->runs : fmin(candidate->runs, SHORTEST_PARTS));
}

/* False if the runs of that rung are too short. */
static bool move_to(struct candidate *candidate, size_t rung, double past) {
    const double shortest = shortest_of(candidate);
    candidate->rung = rung;
    candidate->past = past;
    candidate->time =
        fmax(ladder_events(rung) * exp2(past), shortest) / candidate->subject->scales->events;
    candidate->sample = ladder_sample(candidate->subject, rung, &candidate->part);
    return ladder_events(rung + 1) > shortest;
}

/* The part of the way to the next rung for which the value's error is too small. */
static double ruled_out(const struct candidate *candidate, size_t choice, size_t rung,
                        double tail) {
    int step = 0;
    while (step + 1 < STEPS && ladder_own_fit(candidate->subject, candidate->start, choice, rung,
                                              (step + 1.0) / STEPS) <= tail) {
        step++;
    }
    return (double)step / STEPS;
}

/* Past the repeats, the first length that fits excuses more than all the longer ones. */
static void take_in_lengths(struct candidate candidate, size_t choice, const struct tests *tests,
                            struct limits *limits) {
    const struct ladder *ladder = candidate.subject->ladder;
    bool done = false;
    for (size_t rung = 0; rung <= ladder->longest && !done; rung++) {
        const bool fits = ladder->fit[candidate.start][choice][rung] > FIT_SHARE * tests->tail;
        const double own = ladder_own_fit(candidate.subject, candidate.start, choice, rung, 1);
        if (!(isnan(own) ? fits : own > tests->tail) ||
            !move_to(&candidate, rung, ruled_out(&candidate, choice, rung, tests->tail))) {
            continue;
        }
        if (is_left_to_student(&candidate, tests)) {
            limits->far[BELOW] = fmax(limits->far[BELOW], tests->student[BELOW]);
            limits->far[ABOVE] = fmax(limits->far[ABOVE], tests->student[ABOVE]);
        } else {
            take_in(&candidate, tests, fits, own, limits);
            done = fits && candidate.part < 1;
        }
    }
}

/* The shifts are those of the unwarmed runs that have the spread of counted replications. */
static void shift_to_likely(struct candidate candidate, const struct tests *tests,
                            struct limits *limits) {
    const struct ladder *ladder = candidate.subject->ladder;
    for (size_t rung = 0; rung <= ladder->longest; rung++) {
        const bool likely = ladder->likely[rung] &&
                            ladder->fit[START_COLD][0][rung] > FIT_SHARE * tests->tail &&
                            move_to(&candidate, rung, 0) && !is_left_to_student(&candidate, tests);
        for (enum side side = BELOW; likely && side <= ABOVE; side++) {
            limits->shift[side] =
                fmax(limits->shift[side], start_of(&candidate, side, tests->z).shown);
        }
    }
}

static double start_of_shorter(const struct ladder_subject *subject, enum side side) {
    double most = 0;
    for (size_t rung = 0; rung < LADDER_BELOW && rung < subject->ladder->simulated; rung++) {
        const double mean = subject->ladder->samples[rung][subject->metric].mean;
        most = fmax(most, signed_to(side, mean - subject->expected->value.value));
    }
    return most;
}

void ladder_set_limits(const struct weighing *weighing, double tail, struct limits *limits) {
    const struct evidence *evidence = weighing->evidence;
    const struct ladder_subject subject = ladder_subject(
        weighing->ladder, evidence, weighing->expected, weighing->scales, weighing->metric);
    const double normal = limits_quantile(tail, INFINITY) * limits_most_se(evidence);
    for (enum side side = BELOW; side <= ABOVE; side++) {
        limits->far[side] = limits_with_our_error(weighing, side, normal, tail);
        limits->shift[side] = 0;
        limits->if_shorter[side] = start_of_shorter(&subject, side);
    }
    for (size_t choice = 0; choice < (evidence->runs > 0 ? 1 : LADDER_COUNTS); choice++) {
        const struct tests tests = tests_for(weighing, &subject, choice, tail);
        struct candidate candidate = {weighing, &subject, START_WARMED,
                                      .runs = ladder_runs(evidence, choice),
                                      .warmed = ladder_warmed(weighing->ladder, weighing->metric)};
        take_in_lengths(candidate, choice, &tests, limits);
        if (!ladder_is_warmed(weighing)) {
            candidate.start = START_COLD;
            take_in_lengths(candidate, choice, &tests, limits);
        }
        if (candidate.start == START_COLD && evidence->runs > 0) {
            shift_to_likely(candidate, &tests, limits);
        }
    }
}
