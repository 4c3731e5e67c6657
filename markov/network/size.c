/* Counts a network's states by generating functions, with one variable for each chain. The count
 * takes in arrangements that the routing or the priorities never produce. */
#include <math.h>
#include <string.h>

#include "markov/network/network.h"

static const double MOST_TERMS = 4e6;
static const double MOST_WORK = 1e8;

/* A series is an array of coefficients, one for each vector of populations up to the model's. */
struct power_series {
    const struct network_rules *rules;
    size_t terms;
    size_t *stride; /* by chain, and one more */
    double *total;
};

/* The coefficient at i with one customer of this stage's chain taken away. */
static double one_fewer(const struct power_series *series, const double *x, size_t i,
                        size_t stage) {
    const size_t chain = series->rules->network->stages[stage].chain;
    return i % series->stride[chain + 1] >= series->stride[chain] ? x[i - series->stride[chain]]
                                                                  : 0;
}

/* Times 1 / (1 - the sum of the stages' variables): any sequence of their customers. */
static void add_queue(const struct power_series *series, double *x, const size_t *stages,
                      size_t count) {
    for (size_t i = 0; i < series->terms; i++) {
        for (size_t s = 0; s < count; s++) {
            x[i] += one_fewer(series, x, i, stages[s]);
        }
    }
}

static void add_waiting(const struct power_series *series, double *x,
                        const struct station_plan *plan) {
    if (plan->service == SERVICE_ORDERED) {
        add_queue(series, x, plan->stages, plan->stage_count);
    }
    for (size_t s = 0; plan->service != SERVICE_ORDERED && s < plan->stage_count; s++) {
        add_queue(series, x, plan->stages + s, 1);
    }
}

/* Any number of customers in each phase of each stage. */
static void add_shared(const struct power_series *series, const struct station_plan *plan) {
    for (size_t s = 0; s < plan->stage_count; s++) {
        const size_t phases = series->rules->stages[plan->stages[s]].phases;
        for (size_t p = 0; p < phases && isfinite(series->total[series->terms - 1]); p++) {
            add_queue(series, series->total, plan->stages + s, 1);
        }
    }
}

/* served[j] is the total times the ways to have j customers in service. */
static void add_served(const struct power_series *series, double *served, size_t servers,
                       size_t stage, double ways) {
    for (size_t j = 1; j <= servers; j++) {
        for (size_t i = 0; i < series->terms; i++) {
            served[j * series->terms + i] +=
                ways * one_fewer(series, served + (j - 1) * series->terms, i, stage);
        }
    }
}

static void begin_served(const struct power_series *series, double *served, size_t servers) {
    memcpy(served, series->total, series->terms * sizeof *served);
    memset(served + series->terms, 0, servers * series->terms * sizeof *served);
}

static void sum_served(const struct power_series *series, const double *served, size_t servers) {
    memset(series->total, 0, series->terms * sizeof *served);
    for (size_t j = 0; j <= servers; j++) {
        dense_add(series->total, 1, served + j * series->terms, series->terms);
    }
}

/* Customers wait only when every server is busy. */
static void add_counted(const struct power_series *series, const struct station_plan *plan,
                        double *served) {
    begin_served(series, served, plan->servers);
    for (size_t s = 0; s < plan->stage_count; s++) {
        for (size_t p = 0; p < series->rules->stages[plan->stages[s]].phases; p++) {
            add_served(series, served, plan->servers, plan->stages[s], 1);
        }
    }
    add_waiting(series, served + plan->servers * series->terms, plan);
    sum_served(series, served, plan->servers);
}

/* Each stage lists up to one phase a server. Below the best rank, the list may stop short. */
static void add_preemptive(const struct power_series *series, const struct station_plan *plan,
                           double *served) {
    for (size_t s = 0; s < plan->stage_count; s++) {
        const size_t phases = series->rules->stages[plan->stages[s]].phases;
        const size_t listed = phases > 1 ? plan->servers : 0;
        begin_served(series, served, listed);
        add_served(series, served, listed, plan->stages[s], (double)phases);
        for (size_t j = s == 0 ? listed : 0; j <= listed; j++) {
            add_queue(series, served + j * series->terms, plan->stages + s, 1);
        }
        sum_served(series, served, listed);
    }
}

static double phases_at(const struct network_rules *rules, const struct station_plan *plan) {
    double phases = 0;
    for (size_t s = 0; s < plan->stage_count; s++) {
        phases += (double)rules->stages[plan->stages[s]].phases;
    }
    return phases;
}

/* With very many servers, the count lets customers wait while some are idle. */
static bool add_station(const struct power_series *series, const struct station_plan *plan) {
    const double terms = (double)series->terms * (double)(plan->servers + 1);
    const double phases = phases_at(series->rules, plan);
    if (plan->service == SERVICE_SHARED ||
        (plan->service == SERVICE_PREEMPTIVE && phases == (double)plan->stage_count)) {
        add_shared(series, plan);
        return true;
    }
    if (terms > 4 * MOST_TERMS || terms * phases > MOST_WORK) {
        add_shared(series, plan);
        add_waiting(series, series->total, plan);
        return true;
    }
    struct arena arena = {0};
    double *served = arena_array(&arena, (size_t)terms, sizeof *served);
    if (served) {
        (plan->service == SERVICE_PREEMPTIVE ? add_preemptive : add_counted)(series, plan, served);
    }
    arena_free(&arena);
    return served != NULL;
}

/* The ways to spread each chain's customers over its stages, which no count can fall below. */
static double count_spreads(const struct network_rules *rules) {
    const struct network *network = rules->network;
    double ways = 1;
    for (size_t c = 0; c < network->chain_count; c++) {
        double stages = 0;
        for (size_t s = 0; s < network->stage_count; s++) {
            if (network->stages[s].chain == c && rules->stages[s].phases > 0) {
                ways *= stages > 0 ? ((double)network->chains[c].population + stages) / stages : 1;
                stages++;
            }
        }
    }
    return ways;
}

static enum status count(struct network_rules *rules, double *states, struct error *error) {
    const struct network *network = rules->network;
    struct power_series series = {.rules = rules, .terms = 1};
    double work = 0;
    for (size_t k = 0; k < network->station_count; k++) {
        work += phases_at(rules, &rules->stations[k]);
    }
    series.stride = arena_array(&rules->arena, network->chain_count + 1, sizeof *series.stride);
    if (!series.stride) {
        return FAIL_MEMORY(error);
    }
    series.stride[0] = 1;
    for (size_t c = 0; c < network->chain_count; c++) {
        const double terms = (double)series.terms * ((double)network->chains[c].population + 1);
        if (terms > MOST_TERMS || terms * work > MOST_WORK) {
            *states = count_spreads(rules);
            return STATUS_OK;
        }
        series.stride[c + 1] = series.terms = (size_t)terms;
    }
    series.total = arena_array(&rules->arena, series.terms, sizeof *series.total);
    if (!series.total) {
        return FAIL_MEMORY(error);
    }
    series.total[0] = 1;
    for (size_t k = 0; k < network->station_count; k++) {
        if (!add_station(&series, &rules->stations[k])) {
            return FAIL_MEMORY(error);
        }
    }
    *states = series.total[series.terms - 1];
    return STATUS_OK;
}

enum status markov_network_size(const struct network *network, double *states,
                                struct error *error) {
    struct network_rules rules;
    enum status status = markov_network_plan(&rules, network, error);
    if (status == STATUS_OK) {
        status = count(&rules, states, error);
    }
    arena_free(&rules.arena);
    return status;
}
