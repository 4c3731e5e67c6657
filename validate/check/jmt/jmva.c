#include "validate/check/jmt/jmva.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "formats/table/table.h"
#include "validate/check/jmt/jmva_expect.h"

/* A value is taken as rounded, or its demands as cut, only if that leaves it this accurate. */
#define COARSEST 1e-3

struct jmva_check {
    const struct source *source;
    const struct sweep *sweep;
    struct check *check;
    struct reader reader;
    size_t shared_loads; /* utilizations that have no meaning here */
};

/* The values that one algorithm stored at one step. */
struct solution {
    struct point point;
    const struct jmva_value *values;
    size_t count;
    struct jmva_figure *exact;
    struct jmva_figure *as_jmva; /* by `method` */
    struct jmva_method method;   /* that gives every value; zeroed if none or no change does */
};

/* Java writes a double in its shortest form, so 2.5 is no rounded 2.55. A longer one may have been
 * rounded by whoever wrote the file. */
static enum status read_reported(const struct jmva_check *audit, const struct node *number,
                                 struct jmva_figure *figure) {
    struct input_number read;
    if (text_same(number->text, "NaN") ||
        text_same(number->text + (*number->text == '-'), "Infinity")) {
        figure->reported = *number->text == '-'             ? -INFINITY
                           : text_same(number->text, "NaN") ? NAN
                                                            : INFINITY;
        return STATUS_OK;
    }
    if (input_scan(number->text, (struct input_marks){.point = true}, &read) != INPUT_NUMBER ||
        read.percent) {
        return FIELD_FAIL(&audit->reader, number, "expected a number, found '%.80s'", number->text);
    }
    figure->reported = read.value;
    figure->unit = read.unit <= COARSEST * fabs(read.value) ? read.unit : 0;
    return STATUS_OK;
}

static struct finding weigh_figure(const struct jmva_figure *figure) {
    struct finding finding = {.reported =
                                  isfinite(figure->reported) ? figure->reported : figure->expected,
                              .unit = figure->unit,
                              .expected = figure->expected,
                              .solver = SOLVER_MVA};
    finding_weigh_exact(&finding);
    finding.reported = figure->reported;
    finding.verdict = isfinite(figure->reported) ? finding.verdict : VERDICT_FAIL;
    return finding;
}

static bool all_fit(const struct jmva_figure *figures, size_t count) {
    for (const struct jmva_figure *figure = figures; figure < figures + count; figure++) {
        if (!figure->undefined && !isnan(figure->expected) &&
            weigh_figure(figure).verdict == VERDICT_FAIL) {
            return false;
        }
    }
    return true;
}

static bool has_closed_class(const struct jmva *jmva) {
    for (size_t r = 0; r < jmva->class_count; r++) {
        if (!jmva->classes[r].open) {
            return true;
        }
    }
    return false;
}

/* JMVA splits several servers unless the model is open (its ModelFESCApproximator), and the
 * algorithms that work in whole numbers first multiply the demands by a million. */
static enum status find_method(const struct jmva_check *audit, struct solution *solution) {
    static const struct jmva_method methods[] = {{false, 1e6}, {true, 0}, {true, 1e6}};
    const char *algorithm = solution->values->algorithm;
    const bool cuts = text_same(algorithm, "RECAL") || text_same(algorithm, "CoMoM") ||
                      text_same(algorithm, "MoM");
    for (size_t i = 0; i < COUNT_OF(methods) && has_closed_class(audit->source->jmva); i++) {
        if (methods[i].scale > 0 && !cuts) {
            continue;
        }
        TRY(jmva_expect(audit->source, &solution->point, methods[i], solution->values,
                        solution->count, solution->as_jmva, audit->reader.error));
        if (all_fit(solution->as_jmva, solution->count)) {
            solution->method = methods[i];
            break;
        }
    }
    return STATUS_OK;
}

/* A value that JMVA's own method gives is not stale, but neither need it be right. */
static void excuse(struct check *check, const struct solution *solution, size_t i,
                   struct finding *finding) {
    if (solution->method.splits) {
        finding->verdict = VERDICT_INCONCLUSIVE;
        finding->reason = "JMVA stores an approximation at several servers under the name of an "
                          "exact algorithm, and this is its value: m servers with a time S become "
                          "a queue of S/m and a delay of S(m-1)/m. The expected values are exact";
    } else if (fabs(finding->reported - finding->expected) > COARSEST * finding->expected) {
        finding->verdict = VERDICT_INCONCLUSIVE;
        finding->reason = "the algorithm cuts demands to six decimals, which spoils these; use a "
                          "smaller unit of time, or MVA";
    } else {
        *finding = weigh_figure(&solution->as_jmva[i]);
        notes_add(&check->warnings, &check->arena,
                  "%s cuts demands to six decimals, so its values are held to the model with such "
                  "demands.",
                  solution->values->algorithm);
    }
}

static enum status judge_value(struct jmva_check *audit, const struct solution *solution,
                               size_t i) {
    static const char *const measures[] = {"number", "throughput", "residence_time", "utilization"};
    const struct jmva *jmva = audit->source->jmva;
    const struct jmva_value *value = &solution->values[i];
    if (solution->exact[i].undefined || isnan(solution->exact[i].expected)) {
        audit->shared_loads += !solution->exact[i].undefined;
        return STATUS_OK;
    }
    struct finding finding = weigh_figure(&solution->exact[i]);
    if (finding.verdict == VERDICT_FAIL &&
        (solution->method.splits || solution->method.scale > 0)) {
        excuse(audit->check, solution, i, &finding);
    }
    finding.point = solution->point;
    finding.metric =
        arena_printf(&audit->check->arena, "%s@%s.%s", jmva->classes[value->class].name,
                     jmva->stations[value->station].name, measures[value->measure]);
    if (finding.metric && !isfinite(finding.reported)) {
        notes_add(&audit->check->hints, &audit->check->arena, "JMVA stored %s for %s.",
                  value->number->text, finding.metric);
    }
    return finding.metric ? check_add(audit->check, &finding, audit->reader.error)
                          : FAIL_MEMORY(audit->reader.error);
}

static enum status judge_solution(struct jmva_check *audit, const struct jmva_value *values,
                                  size_t count) {
    struct error *error = audit->reader.error;
    struct jmva_figure *figures = arena_array(audit->reader.arena, 2 * count, sizeof *figures);
    if (!figures) {
        return FAIL_MEMORY(error);
    }
    struct solution solution = {
        .values = values, .count = count, .exact = figures, .as_jmva = figures + count};
    for (size_t i = 0; i < count; i++) {
        TRY(read_reported(audit, values[i].number, &solution.exact[i]));
        solution.as_jmva[i] = solution.exact[i];
    }
    TRY(sweep_point(audit->sweep, values->row, &audit->check->arena, &solution.point, error));
    TRY(jmva_expect(audit->source, &solution.point, solution.method, values, count, solution.exact,
                    error));
    TRY(all_fit(solution.exact, count) ? STATUS_OK : find_method(audit, &solution));
    for (size_t i = 0; i < count; i++) {
        TRY(judge_value(audit, &solution, i));
    }
    return STATUS_OK;
}

/* JMVA stores its values as the visits give them, and rescales them only on the screen. */
static void note_references(const struct jmva *jmva, struct check *check) {
    for (size_t k = 0; k < jmva->station_count; k++) {
        for (size_t r = 0; r < jmva->class_count; r++) {
            const struct jmva_service *service = &jmva->stations[k].services[r];
            if (service->stage && service->visits != 1 &&
                strcmp(jmva->classes[r].reference, jmva->stations[k].name) == 0) {
                notes_add(
                    &check->warnings, &check->arena,
                    "The reference station of '%s' is '%s', so JMVA shows the class's stored "
                    "residence times divided by %g, and %s.throughput as its system throughput.",
                    jmva->classes[r].name, jmva->stations[k].name, service->visits, service->stage);
            }
        }
    }
}

static enum status note_omissions(const struct jmva_check *audit,
                                  const struct jmva_solutions *solutions, struct error *error) {
    struct check *check = audit->check;
    if (solutions->approximation) {
        notes_add(&check->warnings, &check->arena,
                  "The values of %s were not judged: it is not known as an exact algorithm.",
                  solutions->approximation);
    }
    if (solutions->unknown > 0) {
        notes_add(&check->warnings, &check->arena,
                  "Not judged, being unsuccessful or of another measure: %zu of the stored values.",
                  solutions->unknown);
    }
    if (audit->shared_loads > 0) {
        notes_add(
            &check->warnings, &check->arena,
            "A class's utilization of a load-dependent station that it shares was not judged.");
    }
    note_references(audit->source->jmva, check);
    if (check->verdict == VERDICT_FAIL) {
        notes_add(&check->hints, &check->arena,
                  "The solution may be stale: if the model changed after it was stored, solve it "
                  "again in JMVA.");
    }
    return check->warnings.out_of_memory || check->hints.out_of_memory ? FAIL_MEMORY(error)
                                                                       : STATUS_OK;
}

static size_t count_what_ifs(const struct jmva *jmva) {
    size_t count = 0;
    for (size_t i = 0; i < jmva->document->count; i++) {
        count += text_same(jmva->document->children[i]->key, "whatIf");
    }
    return count;
}

static enum status run(struct jmva_check *audit, struct error *error) {
    const struct source *source = audit->source;
    struct jmva_solutions solutions;
    TRY(jmva_solutions(&audit->reader, source->jmva, source->what_if.count, &solutions));
    if (solutions.count > 0 && count_what_ifs(source->jmva) > 1) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "%s: with several what-if analyses the file does not say which point a stored "
                    "solution belongs to; keep one, or use `trivet solve`",
                    source->name);
    }
    for (size_t first = 0, i = 1; i <= solutions.count; i++) {
        const struct jmva_value *values = solutions.values;
        if (i == solutions.count || values[i].row != values[first].row ||
            strcmp(values[i].algorithm, values[first].algorithm) != 0) {
            TRY(judge_solution(audit, values + first, i - first));
            first = i;
        }
    }
    if (audit->check->count > 0) {
        return note_omissions(audit, &solutions, error);
    }
    if (solutions.approximation) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "%s: it holds only values of %s, which is not known as an exact algorithm; "
                    "`trivet solve` gives the exact ones",
                    source->name, solutions.approximation);
    }
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: there is no stored solution to judge; solve and save the model in JMVA, or "
                "name a results file",
                source->name);
}

enum status check_jmva(const struct source *source, const struct sweep *sweep, struct check *check,
                       struct error *error) {
    if (sweep_size(sweep) > 1 && sweep_size(sweep) != source->what_if.count) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "the solutions in %s choose the points, so --set cannot sweep here",
                    source->name);
    }
    struct arena scratch = {0};
    struct jmva_check audit = {source, sweep, check, .reader = {source->name, &scratch, error}};
    const enum status status = run(&audit, error);
    arena_free(&scratch);
    return status;
}
