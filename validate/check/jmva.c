#include "validate/check/jmva.h"

#include <math.h>
#include <string.h>

#include "formats/table/table.h"
#include "model/jmt/jmva.h"

/* The values that are asked for at each stage. */
enum slot {
    SLOT_NUMBER,
    SLOT_THROUGHPUT,
    SLOT_OCCUPANCY, /* what tells the chance that its station is busy */
    SLOT_COUNT,
};

/* One step of the what-if analysis, solved. */
struct what_if_step {
    struct point point;
    struct model model;
    struct result result;
};

struct jmva_check {
    const struct source *source;
    const struct sweep *sweep;
    struct check *check;
    struct reader reader;
    struct what_if_step step;
    size_t shared_loads; /* utilizations that have no meaning here */
};

static struct metric occupancy_metric(const struct network *network, size_t s) {
    const size_t k = network->stages[s].station;
    if (network->stations[k].servers > 1) {
        return (struct metric){"", METRIC_STAGE_P_NUMBER, .index = s};
    }
    return network->stations[k].infinite
               ? (struct metric){"", METRIC_STAGE_NUMBER, .index = s}
               : (struct metric){"", METRIC_STATION_UTILIZATION, .index = k};
}

static void step_free(struct what_if_step *step) {
    result_free(&step->result);
    model_free(&step->model);
    *step = (struct what_if_step){0};
}

static enum status step_solve(struct jmva_check *audit, size_t row, struct error *error) {
    struct what_if_step *step = &audit->step;
    const struct network *network = &step->model.network;
    step_free(step);
    TRY(sweep_point(audit->sweep, row, &audit->check->arena, &step->point, error));
    TRY(source_build(audit->source, &step->point, &step->model, error));
    struct metric_set metrics = {.count = SLOT_COUNT * network->stage_count};
    metrics.items = arena_array(&step->model.arena, metrics.count, sizeof *metrics.items);
    if (!metrics.items) {
        return FAIL_MEMORY(error);
    }
    for (size_t s = 0; s < network->stage_count; s++) {
        struct metric *slots = metrics.items + SLOT_COUNT * s;
        slots[SLOT_NUMBER] = (struct metric){"", METRIC_STAGE_NUMBER, .index = s};
        slots[SLOT_THROUGHPUT] = (struct metric){"", METRIC_STAGE_THROUGHPUT, .index = s};
        slots[SLOT_OCCUPANCY] = occupancy_metric(network, s);
    }
    const struct solver_options options = solver_defaults();
    TRY(solver_run(SOLVER_MVA, &step->model, &metrics, &options, &step->result, NULL, error));
    return step->result.kind == RESULT_EXACT
               ? STATUS_OK
               : FAIL(error, STATUS_UNSUPPORTED, "%s: there are no exact values to judge by: %s",
                      audit->source->name, step->result.reason);
}

static double slot_value(const struct what_if_step *step, size_t stage, enum slot slot) {
    const struct value *value = &step->result.values[SLOT_COUNT * stage + slot];
    return value->state == VALUE_KNOWN ? value->value : NAN;
}

static bool has_station_to_itself(const struct network *network, size_t stage) {
    for (size_t s = 0; s < network->stage_count; s++) {
        if (s != stage && network->stages[s].station == network->stages[stage].station &&
            network->stages[s].time.kind != DIST_ZERO) {
            return false;
        }
    }
    return true;
}

static double nearer(double target, double a, double b) {
    return fabs(b - target) < fabs(a - target) ? b : a;
}

/* A file does not say which of three figures the utilization of several servers is. NaN for one
 * class's part of the time that a load-dependent station is busy. */
static double utilization(const struct what_if_step *step, size_t s, double reported) {
    const struct network *network = &step->model.network;
    const struct station *station = &network->stations[network->stages[s].station];
    const double work =
        slot_value(step, s, SLOT_THROUGHPUT) * distribution_mean(&network->stages[s].time);
    const double occupancy =
        has_station_to_itself(network, s) ? slot_value(step, s, SLOT_OCCUPANCY) : NAN;
    if (work > 0 && station->speed_count > 1) {
        return occupancy;
    }
    if (work > 0 && station->servers > 1) {
        return nearer(reported, nearer(reported, work / (double)station->servers, work),
                      1 - occupancy);
    }
    return work;
}

static double expected_value(const struct what_if_step *step, size_t s, enum jmva_measure measure,
                             double reported) {
    const struct network *network = &step->model.network;
    const size_t cycle = network->chains[network->stages[s].chain].reference;
    switch (measure) {
    case JMVA_NUMBER:
        return slot_value(step, s, SLOT_NUMBER);
    case JMVA_THROUGHPUT:
        return slot_value(step, s, SLOT_THROUGHPUT);
    case JMVA_RESIDENCE_TIME:
        return slot_value(step, s, SLOT_NUMBER) / slot_value(step, cycle, SLOT_THROUGHPUT);
    case JMVA_UTILIZATION:
        return utilization(step, s, reported);
    }
    UNREACHABLE();
}

/* The stage of that name, or stage_count. */
static size_t find_stage(const struct network *network, const char *name) {
    size_t s = 0;
    while (s < network->stage_count && (!name || strcmp(network->stages[s].name, name) != 0)) {
        s++;
    }
    return s;
}

/* Java writes a double in its shortest form, so 2.5 is no rounded 2.55. A longer one may have been
 * rounded by whoever wrote the file. */
static enum status read_reported(const struct jmva_check *audit, const struct node *number,
                                 struct finding *finding) {
    struct input_number read;
    if (input_scan(number->text, (struct input_marks){.point = true}, &read) != INPUT_NUMBER ||
        read.percent) {
        return FIELD_FAIL(&audit->reader, number, "expected a number, found '%.80s'", number->text);
    }
    finding->reported = read.value;
    finding->unit = read.unit <= 1e-3 * fabs(read.value) ? read.unit : 0;
    return STATUS_OK;
}

static enum status judge_value(struct jmva_check *audit, const struct jmva_value *value,
                               struct error *error) {
    static const char *const measures[] = {"number", "throughput", "residence_time", "utilization"};
    const struct network *network = &audit->step.model.network;
    const struct jmva_station *station = &audit->source->jmva->stations[value->station];
    const char *class = audit->source->jmva->classes[value->class].name;
    const size_t s = find_stage(network, station->services[value->class].stage);
    const bool unvisited = s == network->stage_count;
    const bool no_class = find_stage(network, class) == network->stage_count;
    if ((unvisited && strcmp(value->number->text, "NaN") == 0) ||
        (no_class && value->measure == JMVA_RESIDENCE_TIME)) {
        return STATUS_OK; /* a ratio of two zeros */
    }
    struct finding finding = {.point = audit->step.point, .solver = SOLVER_MVA};
    TRY(read_reported(audit, value->number, &finding));
    finding.expected =
        unvisited ? 0 : expected_value(&audit->step, s, value->measure, finding.reported);
    if (isnan(finding.expected)) {
        audit->shared_loads++;
        return STATUS_OK;
    }
    finding.metric = arena_printf(&audit->check->arena, "%s@%s.%s", class, station->name,
                                  measures[value->measure]);
    return finding.metric ? check_add_exact(audit->check, finding, error) : FAIL_MEMORY(error);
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
    if (check->verdict == VERDICT_FAIL) {
        notes_add(&check->hints, &check->arena,
                  "The solution may be stale: if the model changed after it was stored, solve it "
                  "again in JMVA.");
    }
    return check->warnings.out_of_memory || check->hints.out_of_memory ? FAIL_MEMORY(error)
                                                                       : STATUS_OK;
}

static enum status run(struct jmva_check *audit, struct error *error) {
    const struct source *source = audit->source;
    struct jmva_solutions solutions;
    TRY(jmva_solutions(&audit->reader, source->jmva, source->what_if.count, &solutions));
    for (size_t i = 0; i < solutions.count; i++) {
        const struct jmva_value *value = &solutions.values[i];
        TRY(i > 0 && value[-1].row == value->row ? STATUS_OK
                                                 : step_solve(audit, value->row, error));
        TRY(judge_value(audit, value, error));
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
    step_free(&audit.step);
    arena_free(&scratch);
    return status;
}
