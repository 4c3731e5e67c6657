#include "sim/fleet/sums.h"

bool fleet_needs_detail(enum metric_kind kind) {
    switch (kind) {
    case METRIC_WAITING_VARIANCE:
    case METRIC_WAIT_WITHIN:
    case METRIC_MACHINE_AVAILABILITY:
    case METRIC_REPAIRER_UTILIZATION:
        return true;
    case METRIC_AVAILABILITY:
    case METRIC_DOWN:
    case METRIC_UTILIZATION:
    case METRIC_THROUGHPUT:
    case METRIC_WAITING_TIME:
    case METRIC_PROFIT:
    case METRIC_P_DOWN:
    case METRIC_P_WAIT:
    case METRIC_TIME_TO_STOP:
    case METRIC_AVAILABILITY_AT:
    case METRIC_RELIABILITY_AT:
    case METRIC_RUNNING:
    case METRIC_QUEUE_LENGTH:
    case METRIC_FAILED:
    case METRIC_RESPONSE_TIME:
        CASES_OF_NETWORK_METRICS
        return false;
    }
    UNREACHABLE();
}

bool fleet_asks_for_detail(const struct metric_set *metrics) {
    for (size_t i = 0; i < metrics->count; i++) {
        if (fleet_needs_detail(metrics->items[i].kind)) {
            return true;
        }
    }
    return false;
}

size_t fleet_histogram_size(const struct fleet *fleet, const struct metric_set *metrics) {
    size_t size = 0;
    for (size_t i = 0; i < metrics->count; i++) {
        const struct metric *metric = &metrics->items[i];
        if (metric->kind == METRIC_P_DOWN && metric->count <= fleet->machines &&
            metric->count + 2 > size) {
            size = metric->count + 2;
        }
    }
    return size;
}

void fleet_read_histogram(const struct fleet *fleet, const struct metric_set *metrics,
                          const double *histogram, size_t stride, double *sums) {
    for (size_t i = 0; i < metrics->count; i++) {
        const struct metric *metric = &metrics->items[i];
        if (metric->kind == METRIC_P_DOWN && metric->count <= fleet->machines) {
            sums[fleet_metric_sum(fleet, i)] = histogram[metric->count * stride];
        }
    }
}

static struct module_counters count_module(const struct module *module, const double *sums,
                                           double running) {
    const double ageing =
        (double)module->needed * running + module->dormancy * sums[MODULE_SPARE_TIME];
    return (struct module_counters){
        .failures = sums[MODULE_FAILURES],
        .repairs = sums[MODULE_REPAIRS],
        .backlog_change = sums[MODULE_BACKLOG_CHANGE],
        .lives = {sums[MODULE_LIVES], ageing + sums[MODULE_LIFE_CHANGE]},
        .work = {sums[MODULE_JOBS], sums[MODULE_WORK] + sums[MODULE_WORK_UNDONE]},
    };
}

bool fleet_count(const struct engine *engine, const double *sums, struct sim_counters *counters) {
    const struct fleet *fleet = &engine->model->fleet;
    struct fleet_counters *counted = &counters->fleet;
    counted->modules = arena_array(&counters->arena, fleet->module_count, sizeof *counted->modules);
    if (!counted->modules) {
        return false;
    }
    counters->time = sums[SUM_TIME];
    counted->timed = true;
    counted->module_count = fleet->module_count;
    counted->busy_area = sums[FLEET_BUSY];
    counted->queue_area = sums[FLEET_QUEUE];
    counted->queue_time = sums[FLEET_QUEUE_TIME];
    for (size_t m = 0; m < fleet->module_count; m++) {
        const double *own = &sums[fleet_module_sums(m)];
        counted->modules[m] = count_module(&fleet->modules[m], own, sums[FLEET_RUNNING]);
        counted->busy_time += own[MODULE_WORK];
    }
    return true;
}
