#include "validate/check/jmt/jsim.h"

#include <gsl/gsl_cdf.h>
#include <string.h>

#include "base/text.h"
#include "validate/check/jmt/jsim_expect.h"
#include "validate/check/weigh.h"

/* JSIM's interval is Student's, around a spectral estimate of the variance (Heidelberger and
 * Welch). A file does not hold its degrees of freedom, which are 2 / (exp(0.645 v) - 1), where v is
 * the variance factor of the intercept of a polynomial fitted to K points. This is what a parabola
 * gives at K = 25, the smaller of the two values that JMT's source calls typical. */
#define SPECTRAL_DF 7

struct jsim_check {
    const struct source *source;
    const struct sweep *sweep;
    const struct check_options *options;
    struct check *check;
    double miss;
    struct error *error;
};

static void decline(struct finding *finding, const char *reason, const char *remedy) {
    finding->verdict = VERDICT_INCONCLUSIVE;
    finding->reason = reason;
    *finding->remedy = '\0';
    text_append(finding->remedy, sizeof finding->remedy, "%s", remedy);
}

/* JSIM gives no interval to a value that never varied, which may then be the exact one. */
static struct evidence as_evidence(const struct jsim_value *value,
                                   const struct expectation *expected) {
    const double exact = expected->value.value;
    struct evidence evidence = {1, value->mean, .basis = BASIS_NONE, .rows = 1};
    if (expected->value.state == VALUE_KNOWN && expected->value.se == 0 &&
        value->half_width <= EXACT_TOLERANCE * exact &&
        fabs(value->mean - exact) <= EXACT_TOLERANCE * exact) {
        evidence.basis = BASIS_EXACT;
    } else if (value->half_width > EXACT_TOLERANCE * value->mean) {
        evidence.basis = BASIS_OWN;
        evidence.se =
            value->half_width / gsl_cdf_tdist_Qinv((1 - value->confidence) / 2, SPECTRAL_DF);
        evidence.df = SPECTRAL_DF;
        evidence.runs = SPECTRAL_DF + 1;
    }
    return evidence;
}

static void weigh_value(const struct jsim_check *audit, const struct jsim_step *step,
                        const struct jsim_value *value, struct finding *finding) {
    static const char again[] = "let JSIM run longer";
    const char *obstacle = jsim_obstacle(step, value);
    const struct expectation expected =
        obstacle ? (struct expectation){.solver = SOLVER_COUNT} : jsim_expect(step, value);
    const struct evidence evidence = as_evidence(value, &expected);
    finding->share = expected.share;
    weigh(&(struct weighing){&evidence, &expected, &(struct time_scales){0}, .miss = audit->miss,
                             .tolerance = audit->options->tolerance},
          finding);
    if (obstacle) {
        decline(finding, obstacle, "--metrics chooses the values to judge");
    } else if (!isfinite(finding->expected) || expected.value.state != VALUE_KNOWN) {
        return;
    } else if (evidence.basis == BASIS_NONE) {
        decline(finding, "JSIM stored no interval for it", again);
    } else if (finding->verdict == VERDICT_FAIL && !value->finished) {
        decline(finding, "it is far off, but JSIM had not finished this measure", again);
    } else if (finding->verdict == VERDICT_INCONCLUSIVE) {
        decline(finding, finding->reason, "ask JSIM for a smaller relative error");
    }
}

/* Results of one run belong to the file as it is, even if it has a what-if analysis. */
static enum status find_point(const struct jsim_check *audit, size_t row, struct point *point) {
    struct sweep sweep = *audit->sweep;
    if (row == JSIM_ALL && audit->source->what_if.count > 0) {
        sweep.axes++;
        sweep.axis_count--;
    }
    return sweep_point(&sweep, row == JSIM_ALL ? 0 : row, &audit->check->arena, point,
                       audit->error);
}

static enum status judge_row(const struct jsim_check *audit, const struct jsim_value *values,
                             size_t count) {
    struct solver_options options = audit->options->solver;
    struct jsim_step step;
    struct point point;
    bool queue_times = false;
    for (size_t i = 0; i < count; i++) {
        queue_times |= values[i].measure == JSIM_QUEUE_TIME;
    }
    options.run.tolerance = solver_defaults().run.tolerance;
    options.run.confidence = solver_defaults().run.confidence;
    TRY(find_point(audit, values->row, &point));
    enum status status =
        jsim_step_solve(audit->source, &point, queue_times, &options, &step, audit->error);
    for (size_t i = 0; status == STATUS_OK && i < count; i++) {
        struct finding finding = {
            .point = point, .metric = arena_printf(&audit->check->arena, "%s", values[i].name)};
        weigh_value(audit, &step, &values[i], &finding);
        status = finding.metric ? check_add(audit->check, &finding, audit->error)
                                : FAIL_MEMORY(audit->error);
    }
    jsim_step_free(&step);
    return status;
}

static enum status keep_named(const struct reader *reader, const char *names,
                              struct jsim_results *results) {
    char *rest = arena_text(reader->arena, names, strlen(names));
    bool *named = arena_array(reader->arena, results->count, sizeof *named);
    size_t kept = 0;
    if (!rest || !named) {
        return FAIL_MEMORY(reader->error);
    }
    while (rest) {
        const char *name = text_trim(strsep(&rest, ","));
        bool found = false;
        for (size_t i = 0; i < results->count; i++) {
            found |= text_same(results->values[i].name, name);
            named[i] |= text_same(results->values[i].name, name);
        }
        if (!found) {
            return FAIL(reader->error, STATUS_BAD_INPUT,
                        "%s: no stored value is called '%.200s'; the first is '%.200s'",
                        reader->file, name, results->values->name);
        }
    }
    for (size_t i = 0; i < results->count; i++) {
        results->values[kept] = results->values[i];
        kept += named[i];
    }
    results->count = kept;
    return STATUS_OK;
}

static enum status run(struct jsim_check *audit, const struct reader *reader, const char *names) {
    const struct source *source = audit->source;
    struct check *check = audit->check;
    struct jsim_results results;
    TRY(jsim_results(reader, source->jsim, source->what_if.count, &results));
    if (results.count == 0) {
        return FAIL(audit->error, STATUS_BAD_INPUT,
                    "%s: there are no stored results to judge; simulate and save the model in "
                    "JSIM, or name a results file",
                    source->name);
    }
    TRY(names ? keep_named(reader, names, &results) : STATUS_OK);
    audit->miss = audit->options->solver.alpha / (double)results.count;
    for (size_t first = 0, i = 1; i <= results.count; i++) {
        if (i == results.count || results.values[i].row != results.values[first].row) {
            TRY(judge_row(audit, results.values + first, i - first));
            first = i;
        }
    }
    if (check->verdict == VERDICT_FAIL) {
        notes_add(&check->hints, &check->arena,
                  "The results may be stale: if the model changed after they were stored, "
                  "simulate it again in JSIM.");
    }
    return check->hints.out_of_memory ? FAIL_MEMORY(audit->error) : STATUS_OK;
}

enum status check_jsim(const struct source *source, const struct sweep *sweep, const char *names,
                       const struct check_options *options, struct check *check,
                       struct error *error) {
    if (sweep_size(sweep) > 1 && sweep_size(sweep) != source->what_if.count) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "the results in %s choose the points, so --set cannot sweep here",
                    source->name);
    }
    struct arena scratch = {0};
    struct jsim_check audit = {source, sweep, options, check, .error = error};
    const enum status status = run(&audit, &(struct reader){source->name, &scratch, error}, names);
    arena_free(&scratch);
    return status;
}
