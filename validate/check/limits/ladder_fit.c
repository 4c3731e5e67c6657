/* Which lengths and numbers of replications could have given the reported errors. Only an error
 * that is too small rules a length out, since an estimator may be less precise than ours. */
#include <gsl/gsl_sf_gamma.h>
#include <gsl/gsl_sort_double.h>
#include <stdlib.h>

#include "validate/check/limits/ladder.h"

#define SURELY_MET 12 /* of so many runs that are due, none comes with chance 6e-6 */

bool ladder_serves(const struct evidence *evidence, const struct expectation *expected,
                   const struct time_scales *scales) {
    return (evidence->basis == BASIS_OWN || evidence->basis == BASIS_REPLICATIONS) &&
           evidence->time == 0 && expected->has_rate && scales->known;
}

struct sample ladder_sample(const struct ladder_subject *subject, size_t rung, double *part) {
    const struct ladder *ladder = subject->ladder;
    if (ladder->simulated == 0) {
        *part = 0;
        return (struct sample){0};
    }
    const size_t last = rung < ladder->simulated ? rung : ladder->simulated - 1;
    *part = ladder_events(last) / ladder_events(rung);
    return ladder->samples[last][subject->metric];
}

struct sample ladder_warmed(const struct ladder *ladder, size_t metric) {
    return ladder->warmed ? ladder->warmed[metric] : (struct sample){0};
}

static double least_episode(const struct sample *sample, const struct expectation *expected) {
    const bool low = limits_room(expected, BELOW) < limits_room(expected, ABOVE);
    for (size_t i = 0; i < sample->runs; i++) {
        const double distance = low ? sample->sorted[i] - expected->floor
                                    : expected->ceiling - sample->sorted[sample->runs - 1 - i];
        if (distance > (low ? 0 : EXACT_TOLERANCE * expected->ceiling)) {
            return distance;
        }
    }
    return INFINITY;
}

double ladder_least_episode(const struct ladder_subject *subject) {
    const struct ladder *ladder = subject->ladder;
    const struct sample warmed = ladder_warmed(ladder, subject->metric);
    double least = SHORTEST_RUN * least_episode(&warmed, subject->expected);
    for (size_t rung = 0; rung < ladder->simulated; rung++) {
        const struct sample *sample = &ladder->samples[rung][subject->metric];
        least = fmin(least, ladder_events(rung) * least_episode(sample, subject->expected));
    }
    return least;
}

bool ladder_is_warmed(const struct weighing *weighing) {
    return evidence_is_warmed(weighing->evidence) &&
           weighing->evidence->warmup >= expect_warm_in_any_unit(weighing->scales);
}

/* The most that the standard deviation of one run was, before it or the values were rounded. */
static double shown_sd(const struct evidence *evidence, size_t choice) {
    const double root = sqrt(ladder_runs(evidence, choice));
    const double se = evidence->se * limits_reread(evidence, ladder_runs_each(choice) - 1);
    return se * root + evidence->unit / 2 * (evidence->basis == BASIS_OWN ? root : 1);
}

struct ladder_subject ladder_subject(const struct ladder *ladder, const struct evidence *evidence,
                                     const struct expectation *expected,
                                     const struct time_scales *scales, size_t metric) {
    struct ladder_subject subject = {ladder, evidence, expected, scales, .metric = metric};
    for (size_t choice = 0; choice < LADDER_COUNTS; choice++) {
        subject.sd[choice] = shown_sd(evidence, choice);
    }
    return subject;
}

/* The chance that a sample's variance is at most this ratio of the true one. The series of the
 * incomplete gamma function is bounded by a geometric one, which is tight where that is small. */
static double chance_of_variance(double ratio, double df) {
    const double a = df / 2;
    const double x = a * ratio;
    return ratio < 1 ? fmin(1, exp(a * log(x) - x - gsl_sf_lngamma(a + 1)) / (1 - x / (a + 1))) : 1;
}

/* From repeats of `part` of the length. Past them, the spread that is due to the start falls as
 * 1 / length, and the rest as its root. */
static double scaled_core(double core, double part, double steady) {
    return part > 1 ? core * sqrt(part) : fmax(core * part, fmin(core * sqrt(part), steady));
}

/* Few runs may all lie in the densest half. But n runs all miss a share q only with chance
 * exp(-n q), so many show at least the spread of all but that share. */
static double core_of(const struct sample *sample, double runs) {
    double core = sample->core;
    for (size_t i = 0; i < TRIMS && limits_trim(i) * runs >= SURELY_MET; i++) {
        core = fmax(core, sample->trimmed[i]);
    }
    return core;
}

/* The least spread that runs of this length usually show. The warmed repeats have one length only,
 * and may overstate that of shorter runs, so the unwarmed ones count there too. */
static double core_at(const struct ladder_subject *subject, enum ladder_start start, size_t rung) {
    const struct expectation *expected = subject->expected;
    const double time = ladder_events(rung) / subject->scales->events;
    const double steady = expected->bounded ? 0 : sqrt(expected->variance_rate / time);
    const struct sample warmed = ladder_warmed(subject->ladder, subject->metric);
    double part = 0;
    const double runs = subject->evidence->runs;
    const struct sample cold = ladder_sample(subject, rung, &part);
    return fmin(
        scaled_core(core_of(&cold, runs), part, steady),
        start == START_WARMED && warmed.runs > 0
            ? scaled_core(core_of(&warmed, runs), SHORTEST_RUN / ladder_events(rung), steady)
            : INFINITY);
}

double ladder_core(const struct ladder_subject *subject, enum ladder_start start, size_t rung,
                   double past) {
    const double core = core_at(subject, start, rung);
    return fmin(fmin(core_at(subject, start, rung - (rung > 0)), core),
                pow(core, 1 - past) * pow(core_at(subject, start, rung + 1), past));
}

double ladder_own_fit(const struct ladder_subject *subject, enum ladder_start start, size_t choice,
                      size_t rung, double past) {
    const struct evidence *evidence = subject->evidence;
    const double core = ladder_core(subject, start, rung, past);
    if (evidence->se == 0 || evidence->some_empty || !(core > 0)) {
        return NAN;
    }
    const double ratio = subject->sd[choice] / core;
    return chance_of_variance(ratio * ratio, ladder_df(evidence, choice));
}

/* Of m p-values, m / k times the kth smallest is one too, however they depend on one another
 * (Rueger). The median is not misled by one estimator that is more precise than ours. The one test
 * serves all m values, and has the sum of their levels. */
static double joint_fit(const struct ladder_subject *subjects, size_t count,
                        enum ladder_start start, size_t choice, size_t rung, double *scratch) {
    size_t m = 0;
    for (size_t i = 0; i < count; i++) {
        scratch[m] = ladder_own_fit(&subjects[i], start, choice, rung, 1);
        m += isnan(scratch[m]) ? 0 : 1;
    }
    gsl_sort(scratch, 1, m);
    const size_t k = (m + 1) / 2;
    return m > 0 ? scratch[k - 1] / (double)k : 1;
}

/* Whether most of the counted errors are wider than those of unwarmed runs of this length. */
static bool most_are_wider(const struct ladder_subject *subjects, size_t count, size_t rung) {
    int votes = 0;
    for (const struct ladder_subject *one = subjects; one < subjects + count; one++) {
        double part = 0;
        const struct sample sample = ladder_sample(one, rung, &part);
        const double sd = fmax(sample.sd * part, core_at(one, START_COLD, rung));
        if (one->evidence->runs > 0 && one->evidence->se > 0 && sd > 0) {
            votes += one->evidence->se * sqrt(one->evidence->runs) > sd ? 1 : -1;
        }
    }
    return votes > 0;
}

/* Past the repeats, the spread only falls. So the climb ends where every error fits. */
static bool all_fit(const struct ladder_subject *subjects, size_t count, size_t rung) {
    for (size_t i = 0; i < count; i++) {
        if (ladder_own_fit(&subjects[i], START_COLD, 0, rung, 1) < 0.5) {
            return false;
        }
    }
    return rung > LADDER_BELOW && (count == 0 || rung >= subjects->ladder->simulated);
}

static void fit_rungs(struct ladder *ladder, const struct ladder_subject *subjects, size_t count,
                      double *scratch) {
    bool counted = true;
    for (size_t i = 0; i < count; i++) {
        counted = counted && subjects[i].evidence->runs > 0;
    }
    bool wider = most_are_wider(subjects, count, 0);
    bool done = false;
    ladder->likely[0] = false;
    for (size_t rung = 0; rung + 1 < LADDER_RUNGS && !done; rung++) {
        for (enum ladder_start start = START_COLD; start < START_COUNT; start++) {
            for (size_t choice = 0; choice < LADDER_COUNTS; choice++) {
                ladder->fit[start][choice][rung] =
                    counted && choice > 0
                        ? ladder->fit[start][0][rung]
                        : joint_fit(subjects, count, start, choice, rung, scratch);
            }
        }
        done = (wider || !counted) && all_fit(subjects, count, rung);
        const bool crosses = wider != most_are_wider(subjects, count, rung + 1);
        wider = wider != crosses;
        ladder->likely[rung] |= crosses;
        ladder->likely[rung + 1] = crosses;
        ladder->longest = rung;
    }
}

enum status ladder_fit(struct ladder *ladder, const struct evidence *evidence,
                       const size_t *metrics, size_t count, const struct expectations *expected,
                       struct error *error) {
    struct ladder_subject *subjects = calloc(count, sizeof *subjects);
    double *scratch = calloc(count, sizeof *scratch);
    const bool allocated = subjects && scratch;
    size_t served = 0;
    for (size_t i = 0; allocated && i < count; i++) {
        subjects[served] = ladder_subject(ladder, &evidence[i], &expected->items[metrics[i]],
                                          &expected->scales, metrics[i]);
        served += ladder_serves(&evidence[i], subjects[served].expected, &expected->scales);
    }
    if (allocated) {
        fit_rungs(ladder, subjects, served, scratch);
    }
    free(subjects);
    free(scratch);
    return allocated ? STATUS_OK : FAIL_MEMORY(error);
}
