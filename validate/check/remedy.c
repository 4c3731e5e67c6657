#include "validate/check/remedy.h"

#include <gsl/gsl_cdf.h>

#include "base/text.h"

#define TELL(finding, ...) text_append((finding)->remedy, sizeof(finding)->remedy, __VA_ARGS__)

/* Where a limit is half the value, skewness widens it by about this much. */
#define SKEW_MARGIN 1.6
#define USUAL_REPLICATIONS 10
#define MOST_STEPS 60

/* Up, to two digits. */
static double rounded(double number) {
    const double unit = fmax(1, pow(10, floor(log10(number)) - 1));
    return ceil(number / unit) * unit;
}

/* By which the runs must grow. Chance shrinks as its root, and the effect of the ends as itself. */
static double growth(const struct weighing *weighing, const struct limits *limits, double wanted) {
    const struct evidence *evidence = weighing->evidence;
    const struct expectation *expected = weighing->expected;
    const double time = evidence->time > 0 ? evidence->time : evidence->likely_time;
    const bool by_theory =
        expected->has_rate && time > 0 && (evidence->time > 0 || limits->se == 0);
    const double se = by_theory ? sqrt(expected->variance_rate / time) : limits->se;
    const double z = gsl_cdf_ugaussian_Qinv(weighing->miss / 2);
    const double shift = fmax(limits->shift[BELOW], limits->shift[ABOVE]) +
                         (limits->overrun + limits->waves[ABOVE]) / 2;
    const double ends = isfinite(shift) || evidence->time == 0
                            ? 3 * shift / wanted
                            : USUAL_REPLICATIONS * weighing->scales->backlog / time;
    return fmax(2, fmax(pow(SKEW_MARGIN * z * se / wanted, 2), ends));
}

/* Runs from all new are alike however many there are, so their limits can be tried. */
static double runs_needed(const struct weighing *weighing, double wanted) {
    struct evidence more = *weighing->evidence;
    struct weighing tried = *weighing;
    tried.evidence = &more;
    for (int step = 0; step < MOST_STEPS; step++) {
        more.runs = rounded(1.1 * more.runs);
        const struct limits limits = limits_by_repeats(&tried, weighing->miss / 4);
        if (fmax(limits.far[BELOW], limits.far[ABOVE]) < wanted) {
            return more.runs;
        }
    }
    return 0;
}

static double replications_needed(const struct weighing *weighing, double wanted, double factor) {
    const double tried = weighing->sample_count > 0 ? runs_needed(weighing, wanted) : 0;
    return rounded(fmax(USUAL_REPLICATIONS, tried > 0 ? tried : factor * weighing->evidence->runs));
}

static void ask_for_length(const struct weighing *weighing, double factor,
                           struct finding *finding) {
    const struct evidence *evidence = weighing->evidence;
    const enum length_kind kind = evidence->length.kind;
    TELL(finding, "about %.6g %s would settle it", rounded(factor * evidence->length.amount),
         kind == LENGTH_TIME ? "units of time" : length_names[kind - 1]);
    TELL(finding, "%s", evidence->count > 1 ? ", in each run" : "");
}

static double digits_needed(const struct weighing *weighing, double wanted) {
    return ceil(log10(4 * weighing->evidence->unit / wanted));
}

void remedy_print_digits(const struct weighing *weighing, double wanted, struct finding *finding) {
    const double digits = fmax(1, digits_needed(weighing, wanted));
    TELL(finding, "print %.0f more digit%s", digits, digits > 1 ? "s" : "");
}

void remedy_allow_events(double factor, struct finding *finding) {
    TELL(finding, "allow %.0f times the --max-events", rounded(factor));
}

void remedy_give_one_length(struct finding *finding) {
    TELL(finding, "give only the length and warm-up that were set, and one kind of row to a file");
}

void remedy_tell_warmup(struct finding *finding) {
    *finding->remedy = '\0';
    TELL(finding, "give what was discarded with --warmup, 0 if nothing");
}

void remedy_look_at_stray(double stray, struct finding *finding) {
    *finding->remedy = '\0';
    TELL(finding, "look at the run that gave %.6g, or give the runs' length", stray);
}

void remedy_leave_out_length(struct finding *finding) {
    TELL(finding,
         "if the estimator is a less precise one, give %d or more replications without "
         "their length",
         USUAL_REPLICATIONS);
}

void remedy_sharpen(const struct weighing *weighing, const struct limits *limits, double wanted,
                    struct finding *finding) {
    const struct evidence *evidence = weighing->evidence;
    if (!(wanted > 0)) {
        TELL(finding, "it is %g in the long run, so report another metric too", finding->expected);
        return;
    }
    const double factor = growth(weighing, limits, wanted);
    const double digits = digits_needed(weighing, wanted);
    if (evidence->basis == BASIS_EXACT && digits < 1) {
        remedy_allow_events(factor, finding);
    } else if (evidence->basis == BASIS_EXACT || (digits >= 1 && factor <= 2)) {
        remedy_print_digits(weighing, wanted, finding);
    } else if (evidence->basis == BASIS_OWN && evidence->runs == 0 &&
               (evidence->time == 0 || !finding->minor)) {
        TELL(finding, "give the number of replications (--replications); ");
        TELL(finding,
             factor > 2 ? "%.6g times the data would settle it" : "%.6g or more would settle it",
             factor > 2 ? rounded(factor) : USUAL_REPLICATIONS);
    } else if (evidence->basis != BASIS_OWN && evidence->stated_runs > (double)evidence->count) {
        TELL(finding, "give its standard error, or the %.6g replications as rows",
             evidence->stated_runs);
    } else if (evidence->time > 0 && evidence->runs > (double)evidence->count) {
        TELL(finding, "give the %.6g replications as rows, or else ", evidence->runs);
        ask_for_length(weighing, factor, finding);
    } else if (evidence->time > 0) {
        const bool waves =
            !evidence->has_warmup && (limits->waves[BELOW] > 0 || limits->waves[ABOVE] > 0);
        ask_for_length(weighing, factor, finding);
        TELL(finding, "%s", waves ? ", or --warmup may" : "");
    } else if (evidence->se == 0 && evidence->count == 1) {
        TELL(finding, "give the run's length, %d runs that differ, or --exact if it was calculated",
             USUAL_REPLICATIONS);
    } else {
        TELL(finding, "about %.6g replications would settle it%s",
             replications_needed(weighing, wanted, factor),
             weighing->expected->steady ? ", or the runs' length may" : "");
    }
}

void remedy_tell_length(const struct weighing *weighing, struct finding *finding) {
    TELL(finding, "give the runs' length, or discard %.6g %s and say so with --warmup",
         rounded(expect_warm_in_any_unit(weighing->scales)),
         weighing->scales->events > 1 ? "events" : "units of time");
}

void remedy_make_comparable(const struct weighing *weighing, struct finding *finding) {
    const struct expectation *expected = weighing->expected;
    if (expected->no_long_run) {
        TELL(finding, "%s%s",
             expected->undecided ? "" : "there is no long run: ", expected->no_long_run);
    } else if (expected->undefined && expected->tour_stage) {
        TELL(finding, "nobody enters the region, and one tour is %.60s.cycle_time, %.6g",
             expected->tour_stage, expected->tour_time);
    } else if (expected->undefined || expected->solver == SOLVER_COUNT) {
        TELL(finding, "`trivet solve` says why, and --metrics leaves it out");
    } else if (expected->value.state == VALUE_RARE) {
        TELL(finding, "try %d times the --max-events, unless `trivet solve` finds two regimes",
             USUAL_REPLICATIONS);
    } else {
        TELL(finding, "give its interval or standard error, or %d or more runs as rows",
             USUAL_REPLICATIONS);
    }
}
