/* Conservation laws among the reported values themselves (Denning and Buzen's operational laws).
 * They hold under any discipline, so a broken one points at the bookkeeping. Each value stands for
 * the range that its error allows, and a law is broken when its two sides cannot meet. */
#include <math.h>
#include <stdio.h>

#include "model/metric.h"
#include "validate/check/diagnose/diagnose.h"

enum {
    MOST_LAWS = 6
};

/* NaN when a value behind it was not reported. */
struct range {
    double low, high;
};

struct breach {
    const char *law;
    const struct point *point; /* where it first broke */
    const char *subject;
    double left, right;
    size_t count;
};

struct ledger {
    const struct model *model;
    const struct finding *findings; /* of one point */
    struct metric *metrics;
    size_t count;
    struct breach breaches[MOST_LAWS];
    size_t breach_count;
    struct arena *arena;
};

static struct range just(double value) {
    return (struct range){value, value};
}

static struct range plus(struct range a, struct range b) {
    return (struct range){a.low + b.low, a.high + b.high};
}

/* For quantities that are not negative. */
static struct range times(struct range a, struct range b) {
    return (struct range){a.low < 0 || b.low < 0 ? 0 * a.low * b.low : a.low * b.low,
                          a.high * b.high};
}

static struct range reported(const struct ledger *ledger, enum metric_kind kind, size_t index,
                             size_t count) {
    for (size_t i = 0; i < ledger->count; i++) {
        const struct metric *metric = &ledger->metrics[i];
        const struct finding *found = &ledger->findings[i];
        if (metric->kind == kind && metric->index == index && metric->count == count) {
            const double error = found->detectable + 1e-9 * fabs(found->reported);
            return (struct range){found->reported - error, found->reported + error};
        }
    }
    return just(NAN);
}

static void require(struct ledger *ledger, const char *law, const char *subject, struct range left,
                    struct range right) {
    if (!(left.low > right.high || right.low > left.high)) {
        return;
    }
    size_t i = 0;
    while (i < ledger->breach_count && ledger->breaches[i].law != law) {
        i++;
    }
    if (i == ledger->breach_count && i < MOST_LAWS) {
        ledger->breaches[ledger->breach_count++] =
            (struct breach){law,
                            &ledger->findings->point,
                            subject ? arena_printf(ledger->arena, "for %s, ", subject) : NULL,
                            (left.low + left.high) / 2,
                            (right.low + right.high) / 2,
                            0};
    }
    if (i < MOST_LAWS) {
        ledger->breaches[i].count++;
    }
}

/* What one running machine brings in a unit of time. A warm spare adds to it only while it waits,
 * hence the range. */
struct demand {
    struct range failures, work;
    struct range repair; /* the mean of a failed unit */
    bool spares;
};

static struct demand demand_of(const struct fleet *fleet) {
    struct demand demand = {.spares = fleet->pool > 0};
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        const double life = distribution_mean(&module->failure);
        const double needed = (double)module->needed;
        const struct range rate = {needed / life,
                                   (needed + module->dormancy * (double)module->spares) / life};
        const bool redone =
            fleet->preempt == PREEMPT_RESTART && module->repair.kind != DIST_EXPONENTIAL;
        demand.failures = plus(demand.failures, rate);
        demand.work =
            plus(demand.work, times(rate, just(redone ? NAN : distribution_mean(&module->repair))));
        demand.spares = demand.spares || module->spares > 0;
    }
    demand.repair = (struct range){demand.work.low / demand.failures.high,
                                   demand.work.high / demand.failures.low};
    return demand;
}

static void p_down_laws(struct ledger *ledger, struct range down) {
    const size_t machines = ledger->model->fleet.machines;
    struct range total = just(machines < ledger->count ? 0 : NAN);
    struct range mean = total;
    for (size_t k = 0; !isnan(total.low) && k <= machines; k++) {
        total = plus(total, reported(ledger, METRIC_P_DOWN, 0, k));
        mean = plus(mean, times(just((double)k), reported(ledger, METRIC_P_DOWN, 0, k)));
    }
    require(ledger, "sum of p_down = 1", NULL, total, just(1));
    require(ledger, "mean of p_down = machines down", NULL, mean, down);
}

static void fleet_laws(struct ledger *ledger) {
    const struct fleet *fleet = &ledger->model->fleet;
    const struct demand demand = demand_of(fleet);
    const double machines = (double)fleet->machines;
    const struct range throughput = reported(ledger, METRIC_THROUGHPUT, 0, 0);
    const struct range busy =
        times(just((double)fleet->repairers), reported(ledger, METRIC_UTILIZATION, 0, 0));
    struct range running = times(just(machines), reported(ledger, METRIC_AVAILABILITY, 0, 0));
    struct range down = reported(ledger, METRIC_DOWN, 0, 0);
    require(ledger, "machines x availability + down = machines", NULL, plus(running, down),
            just(machines));
    down = isnan(down.low) ? (struct range){machines - running.high, machines - running.low} : down;
    running =
        isnan(running.low) ? (struct range){machines - down.high, machines - down.low} : running;
    p_down_laws(ledger, down);
    require(ledger, "throughput = running machines x failure rate", NULL, throughput,
            times(running, demand.failures));
    require(ledger, "busy repairers = running machines x failure rate x mean repair", NULL, busy,
            times(running, demand.work));
    require(ledger, "busy repairers = throughput x mean repair", NULL, busy,
            times(throughput, demand.repair));
    if (!demand.spares) {
        require(
            ledger, "down = throughput x (waiting_time + mean repair), by Little's law", NULL, down,
            times(throughput, plus(reported(ledger, METRIC_WAITING_TIME, 0, 0), demand.repair)));
    }
}

static struct range inflow(const struct ledger *ledger, size_t to) {
    const struct network *network = &ledger->model->network;
    struct range flow = just(0);
    for (size_t i = 0; !isnan(flow.low) && i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        for (size_t r = 0; r < stage->route_count; r++) {
            if (stage->routes[r].to == to) {
                flow = plus(flow, times(just(stage->routes[r].probability),
                                        reported(ledger, METRIC_STAGE_THROUGHPUT, i, 0)));
            }
        }
    }
    return flow;
}

static void station_law(struct ledger *ledger, size_t index) {
    const struct network *network = &ledger->model->network;
    const struct station *station = &network->stations[index];
    struct range work = just(station->speed_count || station->preempt == PREEMPT_RESTART ? NAN : 0);
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].station == index) {
            work = plus(work, times(just(distribution_mean(&network->stages[i].time)),
                                    reported(ledger, METRIC_STAGE_THROUGHPUT, i, 0)));
        }
    }
    require(ledger, "busy servers = throughput x mean time", station->name,
            times(just((double)station->servers),
                  reported(ledger, METRIC_STATION_UTILIZATION, index, 0)),
            work);
}

static void network_laws(struct ledger *ledger) {
    const struct network *network = &ledger->model->network;
    for (size_t c = 0; c < network->chain_count; c++) {
        struct range total = just(0);
        for (size_t i = 0; i < network->stage_count; i++) {
            if (network->stages[i].chain == c) {
                total = plus(total, reported(ledger, METRIC_STAGE_NUMBER, i, 0));
            }
        }
        require(ledger, "sum of the numbers = population", network->chains[c].name, total,
                just((double)network->chains[c].population));
    }
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct range flow = reported(ledger, METRIC_STAGE_THROUGHPUT, i, 0);
        require(ledger, "number = throughput x response_time, by Little's law",
                network->stages[i].name, reported(ledger, METRIC_STAGE_NUMBER, i, 0),
                times(flow, reported(ledger, METRIC_STAGE_RESPONSE_TIME, i, 0)));
        require(ledger, "flow out = flow in", network->stages[i].name, flow, inflow(ledger, i));
    }
    for (size_t i = 0; i < network->station_count; i++) {
        station_law(ledger, i);
    }
}

static enum status audit(const struct diagnosis *diagnosis, struct ledger *ledger) {
    struct model model;
    bool failed = false;
    for (size_t i = 0; i < ledger->count; i++) {
        failed = failed || ledger->findings[i].verdict == VERDICT_FAIL;
    }
    if (!failed) {
        return STATUS_OK;
    }
    TRY(source_build(diagnosis->source, &ledger->findings->point, &model, diagnosis->error));
    ledger->metrics = arena_array(&model.arena, ledger->count, sizeof(struct metric));
    enum status status = ledger->metrics ? STATUS_OK : FAIL_MEMORY(diagnosis->error);
    for (size_t i = 0; status == STATUS_OK && i < ledger->count; i++) {
        status =
            metric_parse(&model, ledger->findings[i].metric, &ledger->metrics[i], diagnosis->error);
    }
    ledger->model = &model;
    if (status == STATUS_OK) {
        (model.kind == MODEL_FLEET ? fleet_laws : network_laws)(ledger);
    }
    ledger->model = NULL;
    model_free(&model);
    return status;
}

static void tell(const struct breach *breach, struct check *check) {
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
    struct ledger ledger = {.findings = check->findings, .arena = &check->arena};
    for (; ledger.findings < end; ledger.findings += ledger.count) {
        ledger.count = 1;
        while (
            ledger.findings + ledger.count < end &&
            !claims_compare_points(&ledger.findings->point, &ledger.findings[ledger.count].point)) {
            ledger.count++;
        }
        TRY(audit(diagnosis, &ledger));
    }
    for (size_t i = 0; i < ledger.breach_count; i++) {
        tell(&ledger.breaches[i], check);
    }
    return STATUS_OK;
}
