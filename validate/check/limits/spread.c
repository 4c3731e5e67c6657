/* The limits that follow from the claims' own error. */
#include "validate/check/limits/ladder.h"

/* A value that rests on few episodes may come as far as runs of the likely length do, but no
 * further than its own error allows. */
static void allow_for_episodes(const struct weighing *weighing, double tail,
                               struct limits *limits) {
    const double time = weighing->evidence->likely_time;
    const struct limits likely = limits_by_chance(weighing, time, tail);
    for (enum side side = BELOW; side <= ABOVE; side++) {
        if (limits_error_may_mislead(weighing, time, side, tail) ||
            (weighing->evidence->se > 0 && expect_is_episodic(weighing->expected, likely.se))) {
            const double own = limits_near_of_episodes(weighing, time, side, tail);
            limits->near[side] = fmax(limits->near[side], fmin(likely.near[side], own));
        }
    }
}

/* An error that is wide, by chance or by the value's own fault, excuses no more than a correct run
 * of the length that the point's errors suggest. An interval without its number may be Student's
 * for two, and the runs that much more precise than they seem. */
static void hold_to_likely_run(const struct weighing *weighing, double tail,
                               struct limits *limits) {
    const struct evidence *evidence = weighing->evidence;
    const struct expectation *expected = weighing->expected;
    const double value = fabs(expected->value.value);
    const struct limits likely =
        weighing->ladder ? limits_by_length(weighing, evidence->likely_time, tail)
                         : (struct limits){.near = {INFINITY, INFINITY}, .se = evidence->se};
    const bool precise =
        evidence->tail > 0 && likely.se * limits_reread(evidence, 1) < PRECISE * value;
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const double scaled = limits_short_of_scaled(value, side);
        const double most =
            precise ? limits_with_our_error(weighing, side, scaled, tail) : INFINITY;
        limits->near[side] =
            fmin(fmin(limits->near[side], most), limits_most_near(expected, likely.near[side]));
    }
}

/* Short runs may have the spread of long ones, so their start takes a pass no further than a third
 * of the value. */
static void allow_for_no_length(const struct weighing *weighing, double tail,
                                struct limits *limits) {
    const struct evidence *evidence = weighing->evidence;
    const double third = fabs(weighing->expected->value.value) / 3;
    /* Where our own runs could not measure its scatter, it rests on episodes that theirs may lack.
     */
    const bool unmeasured = weighing->expected->steady && weighing->scales->known;
    if (weighing->ladder) {
        allow_for_episodes(weighing, tail, limits);
        const bool bare = evidence->runs > 0 && evidence->se > 0 && !ladder_is_warmed(weighing);
        limits->unless_short[BELOW] = bare ? limits->far[BELOW] : 0;
        limits->unless_short[ABOVE] = bare ? limits->far[ABOVE] : 0;
        ladder_set_limits(weighing, tail, limits);
    } else if (evidence->se == 0 || evidence->some_empty || unmeasured) {
        limits->far[BELOW] = limits->far[ABOVE] = INFINITY;
    }
    hold_to_likely_run(weighing, tail, limits);
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const double near = limits->near[side];
        limits->near[side] = fmax(near, fmin(near + limits->shift[side], third));
    }
}

/* An error that may have been rounded down widens only the far limit. */
struct limits limits_by_spread(const struct weighing *weighing, const struct limits *of_runs,
                               double tail) {
    const struct evidence *evidence = weighing->evidence;
    const double passing_df = of_runs && evidence->runs > 0 ? 1 : PASSING_DF;
    struct limits limits = {.se = evidence->se};
    struct evidence printed = *evidence;
    struct weighing as_printed = *weighing;
    printed.most_se = printed.se;
    as_printed.evidence = &printed;
    for (enum side side = BELOW; side <= ABOVE; side++) {
        const double normal =
            limits_with_our_error(weighing, side, limits_plain_student(&printed, 1e6, tail), tail);
        const double shift = of_runs ? of_runs->shift[side] : 0;
        limits.shift[side] = shift;
        limits.near[side] = fmin(limits_student(&as_printed, side, passing_df, tail) + shift,
                                 limits_most_near(weighing->expected, normal + shift));
        limits.far[side] = limits_student(weighing, side, 1, tail) + shift;
    }
    if (!of_runs) {
        allow_for_no_length(weighing, tail, &limits);
    }
    return limits;
}
