#include "validate/check/jmt/jmva_expect.h"

#include <math.h>
#include <string.h>

#include "solve/solver.h"
#include "validate/check/jmt/stages.h"

/* The values that are asked for at each stage. */
enum slot {
    SLOT_NUMBER,
    SLOT_THROUGHPUT,
    SLOT_OCCUPANCY, /* what tells the chance that its station is busy */
    SLOT_COUNT,
};

/* One step of the what-if analysis, solved. */
struct what_if_step {
    struct model model;
    struct jmva_method method;
    double *delays; /* by stage: the part of a visit that the method has moved to a delay */
    struct result result;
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

static double cut_time(double time, double visits, double scale) {
    const double demand = floor(time * scale * visits);
    return demand > 0 ? demand / scale / visits : time;
}

/* In a product-form network delays add up, so all those of a class go to its stage without time,
 * which moves to a new, last station. */
static void alter_service(struct what_if_step *step, const struct jmva_service *service,
                          struct network *altered) {
    const struct network *network = &step->model.network;
    const size_t s = stages_find(network, service->stage);
    if (s == network->stage_count || network->stages[s].time.kind == DIST_ZERO) {
        return;
    }
    const size_t k = network->stages[s].station;
    const double time = distribution_mean(&network->stages[s].time);
    const bool split = step->method.splits && network->stations[k].servers > 1;
    const double servers = split ? (double)network->stations[k].servers : 1;
    altered->stages[s].time = (struct distribution){
        DIST_EXPONENTIAL, .mean = cut_time(time / servers, service->visits, step->method.scale)};
    if (split) {
        struct stage *cycle = &altered->stages[network->chains[network->stages[s].chain].reference];
        step->delays[s] =
            cut_time(time * (servers - 1) / servers, service->visits, step->method.scale);
        altered->stations[k].servers = 1;
        cycle->station = network->station_count;
        cycle->time =
            (struct distribution){DIST_EXPONENTIAL, .mean = distribution_mean(&cycle->time) +
                                                            service->visits * step->delays[s]};
    }
}

static enum status alter(const struct jmva *jmva, struct what_if_step *step,
                         struct network *altered, struct error *error) {
    const struct network *network = &step->model.network;
    struct arena *arena = &step->model.arena;
    altered->stages =
        arena_copy(arena, network->stages, network->stage_count, sizeof(struct stage));
    altered->stations = arena_array(arena, ++altered->station_count, sizeof(struct station));
    if (!altered->stages || !altered->stations) {
        return FAIL_MEMORY(error);
    }
    memcpy(altered->stations, network->stations, network->station_count * sizeof(struct station));
    altered->stations[network->station_count] = (struct station){"", .infinite = true};
    for (size_t k = 0; k < jmva->station_count; k++) {
        for (size_t r = 0; r < jmva->class_count; r++) {
            alter_service(step, &jmva->stations[k].services[r], altered);
        }
    }
    return STATUS_OK;
}

static enum status step_solve(const struct source *source, const struct point *point,
                              struct what_if_step *step, struct error *error) {
    TRY(source_build(source, point, &step->model, error));
    struct model solved = step->model;
    const struct network *network = &solved.network;
    struct metric_set metrics = {.count = SLOT_COUNT * network->stage_count};
    metrics.items = arena_array(&step->model.arena, metrics.count, sizeof *metrics.items);
    step->delays = arena_array(&step->model.arena, network->stage_count, sizeof(double));
    if (!metrics.items || !step->delays) {
        return FAIL_MEMORY(error);
    }
    if (step->method.splits || step->method.scale > 0) {
        TRY(alter(source->jmva, step, &solved.network, error));
    }
    for (size_t s = 0; s < network->stage_count; s++) {
        struct metric *slots = metrics.items + SLOT_COUNT * s;
        slots[SLOT_NUMBER] = (struct metric){"", METRIC_STAGE_NUMBER, .index = s};
        slots[SLOT_THROUGHPUT] = (struct metric){"", METRIC_STAGE_THROUGHPUT, .index = s};
        slots[SLOT_OCCUPANCY] = occupancy_metric(network, s);
    }
    const struct solver_options options = solver_defaults();
    TRY(solver_run(SOLVER_MVA, &solved, &metrics, &options, &step->result, NULL, error));
    return step->result.kind == RESULT_EXACT
               ? STATUS_OK
               : FAIL(error, STATUS_UNSUPPORTED, "%s: there are no exact values to judge by: %s",
                      source->name, step->result.reason);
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
    if (work > 0 && station->servers > 1 && !step->method.splits) {
        return nearer(reported, nearer(reported, work / (double)station->servers, work),
                      1 - occupancy);
    }
    return work;
}

static double expected_value(const struct what_if_step *step, size_t s, enum jmva_measure measure,
                             double reported) {
    const struct network *network = &step->model.network;
    const size_t cycle = network->chains[network->stages[s].chain].reference;
    const double number =
        slot_value(step, s, SLOT_NUMBER) + slot_value(step, s, SLOT_THROUGHPUT) * step->delays[s];
    switch (measure) {
    case JMVA_NUMBER:
        return number;
    case JMVA_THROUGHPUT:
        return slot_value(step, s, SLOT_THROUGHPUT);
    case JMVA_RESIDENCE_TIME:
        return number / slot_value(step, cycle, SLOT_THROUGHPUT);
    case JMVA_UTILIZATION:
        return utilization(step, s, reported);
    }
    UNREACHABLE();
}

static void expect_figure(const struct jmva *jmva, const struct what_if_step *step,
                          const struct jmva_value *value, struct jmva_figure *figure) {
    const struct network *network = &step->model.network;
    const size_t s =
        stages_find(network, jmva->stations[value->station].services[value->class].stage);
    const bool unvisited = s == network->stage_count;
    const bool no_class =
        stages_find(network, jmva->classes[value->class].name) == network->stage_count;
    figure->undefined = (unvisited && isnan(figure->reported)) ||
                        (no_class && value->measure == JMVA_RESIDENCE_TIME);
    figure->expected = unvisited ? 0 : expected_value(step, s, value->measure, figure->reported);
}

enum status jmva_expect(const struct source *source, const struct point *point,
                        struct jmva_method method, const struct jmva_value *values, size_t count,
                        struct jmva_figure *figures, struct error *error) {
    struct what_if_step step = {.method = method};
    const enum status status = step_solve(source, point, &step, error);
    for (size_t i = 0; status == STATUS_OK && i < count; i++) {
        expect_figure(source->jmva, &step, &values[i], &figures[i]);
    }
    result_free(&step.result);
    model_free(&step.model);
    return status;
}
