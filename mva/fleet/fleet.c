/* Decides which theorem covers a fleet, and turns its answer into metrics. */
#include "mva/fleet/fleet.h"

#include <math.h>
#include <stdio.h>

#include "mva/assumptions.h"
#include "mva/doubt.h"

enum fleet_case {
    CASE_NOBODY_WAITS,
    CASE_PRODUCT_FORM,
    CASE_TAKACS,
    CASE_APPROXIMATE,
};

/* The properties that the theorems ask about. */
struct traits {
    bool exponential_repairs; /* all with one mean */
    bool alike_repairs;
    bool nobody_waits;
    bool first_come;     /* by rule, or because no two ever wait together */
    bool ignores_module; /* the order of repairs does not depend on which module failed */
    bool drifting;       /* machines that start together lose step with one another */
};

static struct fleet_load describe_load(const struct fleet *fleet,
                                       const struct metric_set *metrics) {
    struct fleet_load load = {.fleet = fleet,
                              .crew = {fleet->machines, fleet->pool, fleet->repairers, 0},
                              .poisson = true};
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        load.failure_rate += module_failure_rate(module);
        load.crew.load += module_failure_rate(module) * distribution_mean(&module->repair);
        load.poisson &= module->failure.kind == DIST_EXPONENTIAL;
        load.has_spares |= module->spares > 0;
    }
    load.mean_repair = load.crew.load / load.failure_rate;
    for (size_t i = 0; i < metrics->count; i++) {
        load.wants_states |= metrics->items[i].kind == METRIC_P_DOWN;
    }
    return load;
}

/* One fixed failure time among fixed repairs can keep machines in step for good, even beside random
 * ones: every stop then shifts a machine's cycle by a multiple of one length. */
static struct traits find_traits(const struct fleet *fleet) {
    const struct module *first = &fleet->modules[0];
    const size_t size = fleet->machines + fleet->pool;
    bool alike = true;
    bool one_rank = true;
    bool fixed_failures = false;
    bool fixed_repairs = true;
    for (const struct module *module = first; module < first + fleet->module_count; module++) {
        alike &= distribution_equal(&module->repair, &first->repair);
        one_rank &= module->rank == first->rank;
        fixed_failures |= is_fixed_time(&module->failure);
        fixed_repairs &= is_fixed_time(&module->repair);
    }
    const bool first_come = repairs_in_arrival_order(fleet) || size <= fleet->repairers + 1;
    return (struct traits){.exponential_repairs = alike && first->repair.kind == DIST_EXPONENTIAL,
                           .alike_repairs = alike,
                           .nobody_waits = size <= fleet->repairers,
                           .first_come = first_come,
                           .ignores_module = first_come || one_rank,
                           .drifting = size == 1 || !(fixed_failures && fixed_repairs)};
}

/* Why no theorem applies, or NULL. Without spares every failed unit is urgent, so nothing is ever
 * pre-empted and `stopped-first` is `random`. */
static const char *obstacle(const struct fleet_load *load, const struct traits *traits) {
    if (load->has_spares) {
        return "machines with spares have no product form";
    }
    if (load->crew.pool > 0 && !load->poisson) {
        return "a pool has product form only with exponential failure times";
    }
    if (traits->nobody_waits) {
        return NULL;
    }
    if (!traits->ignores_module && !traits->alike_repairs) {
        return "priority among modules with different repair times has no product form";
    }
    if (!traits->ignores_module && !load->poisson) {
        return "priority among modules has product form only with exponential failure times";
    }
    if (traits->exponential_repairs) {
        return NULL;
    }
    if (load->crew.repairers > 1) {
        return "several repairers have product form only with exponential repairs of one mean";
    }
    if (load->crew.pool > 0) {
        return "a pool has product form only with exponential repairs of one mean";
    }
    return load->poisson ? NULL
                         : "Takács' formula needs exponential failure times, and product form "
                           "needs exponential repairs of one mean";
}

struct fleet_solution {
    struct fleet_load load;
    struct traits traits;
    enum fleet_case which;
    struct fleet_answer answer;
};

static enum status solve_case(struct fleet_solution *solution, struct result *result,
                              struct arena *arena, struct error *error) {
    const char *reason = obstacle(&solution->load, &solution->traits);
    if (!reason && (solution->traits.nobody_waits || solution->traits.exponential_repairs)) {
        solution->which = solution->traits.nobody_waits ? CASE_NOBODY_WAITS : CASE_PRODUCT_FORM;
        return fleet_product_form(&solution->load, &solution->answer, arena, error);
    }
    if (!reason) {
        solution->which = CASE_TAKACS;
        const enum status status = fleet_takacs(&solution->load, &solution->answer, arena, error);
        if (status != STATUS_NUMERIC) {
            return status;
        }
        reason = error->message;
    }
    solution->which = CASE_APPROXIMATE;
    snprintf(result->reason, sizeof result->reason, "%s", reason);
    return fleet_approximate(&solution->load, &solution->answer, arena, error);
}

static struct value p_down(const struct fleet_solution *solution, size_t count) {
    const struct crew *crew = &solution->load.crew;
    if (count > crew->machines) {
        return value_known(0);
    }
    if (!solution->answer.failed) {
        return value_absent(solution->answer.no_states);
    }
    if (solution->which == CASE_NOBODY_WAITS && !solution->traits.drifting) {
        return value_absent("fixed times can keep the machines in step");
    }
    double sum = 0;
    for (size_t n = count == 0 ? 0 : crew->pool + count; n <= crew->pool + count; n++) {
        sum += solution->answer.failed[n];
    }
    return value_share(sum);
}

static struct value waiting_distribution(const struct fleet_solution *solution,
                                         const struct metric *metric) {
    if (!solution->answer.found || !solution->traits.first_come) {
        return value_absent("the distribution of the wait needs product form and first-come order");
    }
    return metric->kind == METRIC_WAITING_VARIANCE
               ? value_known(fleet_waiting_variance(&solution->load, solution->answer.found))
               : value_share(
                     fleet_wait_within(&solution->load, solution->answer.found, metric->time));
}

static struct value time_to_stop(const struct fleet_solution *solution) {
    const struct fleet_load *load = &solution->load;
    if (load->has_spares || !load->poisson ||
        (load->crew.pool > 0 && !solution->traits.exponential_repairs)) {
        return value_absent("it has a closed form only with exponential times and no spares");
    }
    return value_known(fleet_time_to_stop(load));
}

/* Each machine is then a two-state chain on its own. */
static struct value availability_at(const struct fleet_solution *solution, double time) {
    const struct fleet_load *load = &solution->load;
    if (solution->which != CASE_NOBODY_WAITS || !load->poisson || load->crew.pool > 0 ||
        !solution->traits.exponential_repairs) {
        return value_absent("it has a closed form only with exponential times and no waiting");
    }
    const double decay = exp(-(load->failure_rate + 1 / load->mean_repair) * time);
    return value_share((1 + load->crew.load * decay) / (1 + load->crew.load));
}

static struct value repairer_utilization(const struct fleet_solution *solution, size_t index) {
    const struct fleet_load *load = &solution->load;
    const size_t size = load->crew.machines + load->crew.pool;
    if (!load->has_spares && index >= size) {
        return value_known(0);
    }
    if (load->crew.repairers == 1 || (!load->has_spares && size == 1)) {
        return value_share(solution->answer.busy);
    }
    return value_absent("mean values do not tell the repairers apart");
}

static struct value evaluate(const struct fleet_solution *solution, const struct metric *metric) {
    const struct fleet *fleet = solution->load.fleet;
    const struct fleet_answer *answer = &solution->answer;
    switch (metric->kind) {
    case METRIC_AVAILABILITY:
    case METRIC_MACHINE_AVAILABILITY:
        return value_share(answer->running / (double)fleet->machines);
    case METRIC_DOWN:
        return value_known(fmin(answer->down, (double)fleet->machines));
    case METRIC_UTILIZATION:
        return value_share(answer->busy / (double)fleet->repairers);
    case METRIC_THROUGHPUT:
        return value_known(answer->throughput);
    case METRIC_WAITING_TIME:
        return value_known(answer->waiting_time);
    case METRIC_P_DOWN:
        return p_down(solution, metric->count);
    case METRIC_PROFIT:
        return value_known(fleet->revenue * answer->running -
                           fleet->repairer_cost * (double)fleet->repairers);
    case METRIC_P_WAIT:
        return answer->p_wait.state == VALUE_KNOWN ? value_share(answer->p_wait.value)
                                                   : answer->p_wait;
    case METRIC_WAITING_VARIANCE:
    case METRIC_WAIT_WITHIN:
        return waiting_distribution(solution, metric);
    case METRIC_TIME_TO_STOP:
        return time_to_stop(solution);
    case METRIC_AVAILABILITY_AT:
        return availability_at(solution, metric->time);
    case METRIC_RELIABILITY_AT:
        return (struct value){.note = "the formulas do not give it"};
    case METRIC_REPAIRER_UTILIZATION:
        return repairer_utilization(solution, metric->index);
    case METRIC_RUNNING:
        return value_known(fmin(answer->running, (double)fleet->machines));
    case METRIC_QUEUE_LENGTH:
        return value_known(answer->throughput * answer->waiting_time);
    case METRIC_FAILED:
        return value_known(answer->throughput * answer->waiting_time + answer->busy);
    case METRIC_RESPONSE_TIME:
        return value_known(answer->waiting_time + answer->busy / answer->throughput);
        CASES_OF_NETWORK_METRICS
        break;
    }
    UNREACHABLE();
}

/* The approximation knows only the mean of a life, and with standby units `down` is a tail. */
static enum doubt find_doubt(const struct fleet_load *load) {
    if (load->has_spares || load->crew.pool > 0) {
        return DOUBT_NUMBERS;
    }
    return load->poisson ? DOUBT_NONE : DOUBT_WAITS;
}

enum status mva_solve_fleet(const struct fleet *fleet, const struct metric_set *metrics,
                            struct result *result, struct arena *arena, struct error *error) {
    static const char *const methods[] = {
        [CASE_NOBODY_WAITS] = "nobody waits",
        [CASE_PRODUCT_FORM] = "product form",
        [CASE_TAKACS] = "Takács' formula",
        [CASE_APPROXIMATE] = "mean-value approximation",
    };
    struct fleet_solution solution = {.load = describe_load(fleet, metrics),
                                      .traits = find_traits(fleet)};
    if (!(solution.load.crew.load > 1e-150 && solution.load.crew.load < 1e150)) {
        return FAIL(error, STATUS_LIMIT, "failure and repair times differ by more than 1e150");
    }
    TRY(solve_case(&solution, result, arena, error));
    result->kind = solution.which == CASE_APPROXIMATE ? RESULT_APPROXIMATE : RESULT_EXACT;
    snprintf(result->method, sizeof result->method, "%s", methods[solution.which]);
    for (size_t i = 0; i < metrics->count; i++) {
        result->values[i] = evaluate(&solution, &metrics->items[i]);
    }
    doubt_mark(metrics, find_doubt(&solution.load), result);
    return STATUS_OK;
}
