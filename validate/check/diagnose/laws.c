/* Conservation laws among the reported values themselves (Denning and Buzen's operational laws).
 * They hold under any discipline, so a broken one points at the bookkeeping. Each value stands for
 * the range that its error allows, and a law is broken when its two sides cannot meet. */
#include <math.h>
#include <stdio.h>

#include "model/metric.h"
#include "validate/check/diagnose/search.h"

enum {
    MOST_LAWS = 6
};

/* NaN when a value behind it was not reported. */
struct value_range {
    double low, high;
};

struct broken_law {
    const char *law;
    const struct point *point; /* where it first broke */
    const char *subject;
    double left, right;
    size_t count;
};

struct law_check {
    const struct model *model;
    const struct finding *findings; /* of one point */
    struct metric *metrics;
    size_t count;
    struct broken_law breaches[MOST_LAWS];
    size_t breach_count;
    struct arena *arena;
};

static struct value_range just(double value) {
    return (struct value_range){value, value};
}

static struct value_range plus(struct value_range a, struct value_range b) {
    return (struct value_range){a.low + b.low, a.high + b.high};
}

/* For quantities that are not negative. */
static struct value_range times(struct value_range a, struct value_range b) {
    return (struct value_range){a.low < 0 || b.low < 0 ? 0 * a.low * b.low : a.low * b.low,
                                a.high * b.high};
}

static struct value_range reported(const struct law_check *laws, enum metric_kind kind,
                                   size_t index, size_t count) {
    for (size_t i = 0; i < laws->count; i++) {
        const struct metric *metric = &laws->metrics[i];
        const struct finding *found = &laws->findings[i];
        if (metric->kind == kind && metric->index == index && metric->count == count) {
            const double error = found->detectable + 1e-9 * fabs(found->reported);
            return (struct value_range){found->reported - error, found->reported + error};
        }
    }
    return just(NAN);
}

static void require(struct law_check *laws, const char *law, const char *subject,
                    struct value_range left, struct value_range right) {
    if (!(left.low > right.high || right.low > left.high)) {
        return;
    }
    size_t i = 0;
    while (i < laws->breach_count && laws->breaches[i].law != law) {
        i++;
    }
    if (i == laws->breach_count && i < MOST_LAWS) {
        laws->breaches[laws->breach_count++] =
            (struct broken_law){law,
                                &laws->findings->point,
                                subject ? arena_printf(laws->arena, "for %s, ", subject) : NULL,
                                (left.low + left.high) / 2,
                                (right.low + right.high) / 2,
                                0};
    }
    if (i < MOST_LAWS) {
        laws->breaches[i].count++;
    }
}

/* What one running machine brings in a unit of time. A warm spare adds to it only while it waits,
 * hence the range. */
struct demand {
    struct value_range failures, work;
    struct value_range repair; /* the mean of a failed unit */
    bool spares;
};

static struct demand demand_of(const struct fleet *fleet) {
    struct demand demand = {.spares = fleet->pool > 0};
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        const double life = distribution_mean(&module->failure);
        const double needed = (double)module->needed;
        const struct value_range rate = {
            needed / life, (needed + module->dormancy * (double)module->spares) / life};
        const bool redone =
            fleet->preempt == PREEMPT_RESTART && module->repair.kind != DIST_EXPONENTIAL;
        demand.failures = plus(demand.failures, rate);
        demand.work =
            plus(demand.work, times(rate, just(redone ? NAN : distribution_mean(&module->repair))));
        demand.spares = demand.spares || module->spares > 0;
    }
    demand.repair = (struct value_range){demand.work.low / demand.failures.high,
                                         demand.work.high / demand.failures.low};
    return demand;
}

static void p_down_laws(struct law_check *laws, struct value_range down) {
    const size_t machines = laws->model->fleet.machines;
    struct value_range total = just(machines < laws->count ? 0 : NAN);
    struct value_range mean = total;
    for (size_t k = 0; !isnan(total.low) && k <= machines; k++) {
        total = plus(total, reported(laws, METRIC_P_DOWN, 0, k));
        mean = plus(mean, times(just((double)k), reported(laws, METRIC_P_DOWN, 0, k)));
    }
    require(laws, "sum of p_down = 1", NULL, total, just(1));
    require(laws, "mean of p_down = machines down", NULL, mean, down);
}

static void fleet_laws(struct law_check *laws) {
    const struct fleet *fleet = &laws->model->fleet;
    const struct demand demand = demand_of(fleet);
    const double machines = (double)fleet->machines;
    const struct value_range throughput = reported(laws, METRIC_THROUGHPUT, 0, 0);
    const struct value_range busy =
        times(just((double)fleet->repairers), reported(laws, METRIC_UTILIZATION, 0, 0));
    struct value_range running = times(just(machines), reported(laws, METRIC_AVAILABILITY, 0, 0));
    struct value_range down = reported(laws, METRIC_DOWN, 0, 0);
    require(laws, "machines x availability + down = machines", NULL, plus(running, down),
            just(machines));
    down = isnan(down.low) ? (struct value_range){machines - running.high, machines - running.low}
                           : down;
    running = isnan(running.low) ? (struct value_range){machines - down.high, machines - down.low}
                                 : running;
    p_down_laws(laws, down);
    require(laws, "throughput = running machines x failure rate", NULL, throughput,
            times(running, demand.failures));
    require(laws, "busy repairers = running machines x failure rate x mean repair", NULL, busy,
            times(running, demand.work));
    require(laws, "busy repairers = throughput x mean repair", NULL, busy,
            times(throughput, demand.repair));
    if (!demand.spares) {
        require(laws, "down = throughput x (waiting_time + mean repair), by Little's law", NULL,
                down,
                times(throughput, plus(reported(laws, METRIC_WAITING_TIME, 0, 0), demand.repair)));
    }
}

static struct value_range inflow(const struct law_check *laws, size_t to) {
    const struct network *network = &laws->model->network;
    const struct stage *target = &network->stages[to];
    struct value_range flow =
        just(target->has_arrivals ? 1 / distribution_mean(&target->arrivals) : 0);
    for (size_t i = 0; !isnan(flow.low) && i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        for (size_t r = 0; r < stage->route_count; r++) {
            if (stage->routes[r].to == to) {
                flow = plus(flow, times(just(stage->routes[r].probability),
                                        reported(laws, METRIC_STAGE_THROUGHPUT, i, 0)));
            }
        }
    }
    return flow;
}

static void station_law(struct law_check *laws, size_t index) {
    const struct network *network = &laws->model->network;
    const struct station *station = &network->stations[index];
    struct value_range work =
        just(station->speed_count || station->preempt == PREEMPT_RESTART ? NAN : 0);
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].station == index) {
            work = plus(work, times(just(distribution_mean(&network->stages[i].time)),
                                    reported(laws, METRIC_STAGE_THROUGHPUT, i, 0)));
        }
    }
    require(
        laws, "busy servers = throughput x mean time", network->single_queue ? NULL : station->name,
        times(just((double)station->servers), reported(laws, METRIC_STATION_UTILIZATION, index, 0)),
        work);
}

/* The share that is left after a loss, which need not be reported where there can be none. */
static struct value_range kept(const struct law_check *laws, enum metric_kind loss, size_t stage,
                               bool possible) {
    const struct value_range lost = possible ? reported(laws, loss, stage, 0) : just(0);
    return (struct value_range){1 - lost.high, 1 - lost.low};
}

/* Customers who give up count in the numbers and times, but not in the throughput. */
static void stage_laws(struct law_check *laws, size_t i) {
    const struct network *network = &laws->model->network;
    const struct stage *stage = &network->stages[i];
    const char *name = network->single_queue ? NULL : stage->name;
    const bool may_lose =
        network->stations[stage->station].capacity > 0 && network->chains[stage->chain].open;
    const struct value_range admitted = kept(laws, METRIC_STAGE_P_LOSS, i, may_lose);
    const struct value_range served = kept(laws, METRIC_STAGE_P_ABANDON, i, stage->has_patience);
    const struct value_range flow = reported(laws, METRIC_STAGE_THROUGHPUT, i, 0);
    require(laws, "number = throughput x response_time, by Little's law", name,
            times(served, reported(laws, METRIC_STAGE_NUMBER, i, 0)),
            times(flow, reported(laws, METRIC_STAGE_RESPONSE_TIME, i, 0)));
    require(laws, "queue_length = throughput x waiting_time, by Little's law", name,
            times(served, reported(laws, METRIC_STAGE_QUEUE_LENGTH, i, 0)),
            times(flow, reported(laws, METRIC_STAGE_WAITING_TIME, i, 0)));
    require(laws, "flow out = flow in", name, flow,
            times(inflow(laws, i), times(admitted, served)));
}

static void network_laws(struct law_check *laws) {
    const struct network *network = &laws->model->network;
    for (size_t c = 0; c < network->chain_count && !network->chains[c].open; c++) {
        struct value_range total = just(0);
        for (size_t i = 0; i < network->stage_count; i++) {
            if (network->stages[i].chain == c) {
                total = plus(total, reported(laws, METRIC_STAGE_NUMBER, i, 0));
            }
        }
        require(laws, "sum of the numbers = population", network->chains[c].name, total,
                just((double)network->chains[c].population));
    }
    for (size_t i = 0; i < network->stage_count; i++) {
        stage_laws(laws, i);
    }
    for (size_t i = 0; i < network->station_count; i++) {
        station_law(laws, i);
    }
}

static enum status check_point(const struct diagnosis *diagnosis, struct law_check *laws) {
    struct model model;
    bool failed = false;
    for (size_t i = 0; i < laws->count; i++) {
        failed = failed || laws->findings[i].verdict == VERDICT_FAIL;
    }
    if (!failed) {
        return STATUS_OK;
    }
    TRY(source_build(diagnosis->source, &laws->findings->point, &model, diagnosis->error));
    laws->metrics = arena_array(&model.arena, laws->count, sizeof(struct metric));
    enum status status = laws->metrics ? STATUS_OK : FAIL_MEMORY(diagnosis->error);
    for (size_t i = 0; status == STATUS_OK && i < laws->count; i++) {
        status =
            metric_parse(&model, laws->findings[i].metric, &laws->metrics[i], diagnosis->error);
    }
    laws->model = &model;
    if (status == STATUS_OK) {
        switch (model.kind) {
        case MODEL_FLEET:
            fleet_laws(laws);
            break;
        case MODEL_NETWORK:
            network_laws(laws);
            break;
        }
    }
    laws->model = NULL;
    model_free(&model);
    return status;
}

static void add_hint(const struct broken_law *breach, struct check *check) {
    char where[MESSAGE_SIZE / 2];
    char often[64] = "";
    point_describe(breach->point, where, sizeof where);
    if (breach->count > 1) {
        snprintf(often, sizeof often, ", and %zu more like it", breach->count - 1);
    }
    notes_add(&check->hints, &check->arena,
              "The reported values break a conservation law among themselves: %s%s (%.6g against "
              "%.6g%s%s%s).",
              breach->subject ? breach->subject : "", breach->law, breach->left, breach->right,
              *where ? " at " : "", where, often);
}

enum status diagnose_laws(const struct diagnosis *diagnosis) {
    struct check *check = diagnosis->check;
    const struct finding *end = check->findings + check->count;
    struct law_check laws = {.findings = check->findings, .arena = &check->arena};
    for (; laws.findings < end; laws.findings += laws.count) {
        laws.count = 1;
        while (laws.findings + laws.count < end &&
               !claims_compare_points(&laws.findings->point, &laws.findings[laws.count].point)) {
            laws.count++;
        }
        TRY(check_point(diagnosis, &laws));
    }
    for (size_t i = 0; i < laws.breach_count; i++) {
        add_hint(&laws.breaches[i], check);
    }
    return STATUS_OK;
}
