/* Counts a network's states by generating functions, with one variable for each chain. The count
 * takes in arrangements that the routing or the priorities never produce. */
#include <math.h>
#include <string.h>

#include "markov/network/network.h"
#include "markov/phases.h"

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

/* The ways to put n customers into so many kinds. */
static double spreads(double n, double kinds) {
    double ways = kinds > 0 || n == 0;
    for (size_t i = 1; (double)i < kinds && (double)i <= n && isfinite(ways); i++) {
        ways *= (fmax(n, kinds - 1) + (double)i) / (double)i;
    }
    return round(ways);
}

/* At least the arrangements of n customers who are not blocked, at so many servers. */
static double arrangements(const struct network_rules *rules, const struct station_plan *plan,
                           double n, double servers) {
    const double phases = phases_at(rules, plan);
    const double stages = (double)plan->stage_count;
    const double served = fmin(n, servers);
    double ways = spreads(n, stages);
    switch (plan->service) {
    case SERVICE_SHARED:
        return spreads(n, phases);
    case SERVICE_RANKED:
        return spreads(served, phases) * spreads(n - served, stages);
    case SERVICE_ORDERED:
        return spreads(served, phases) * pow(stages, n - served);
    case SERVICE_PREEMPTIVE:
        for (size_t i = 0; i < plan->stage_count; i++) {
            const struct stage_plan *stage = &rules->stages[plan->stages[i]];
            const double listed = fmin(n, (double)plan->servers);
            ways *= stage->phases > 1 ? pow((double)stage->phases + 1, listed) : 1;
            ways *= stage->patience > 0 ? listed + 1 : 1;
        }
        return ways;
    }
    UNREACHABLE();
}

/* What a customer blocked at station k may be waiting for, times its choices of a turn among the
 * customers of other stations. */
static double ways_to_block(const struct network_rules *rules, size_t k) {
    const struct stage *stages = rules->network->stages;
    const struct hops *hops = &rules->hops;
    double ways = 0;
    for (size_t h = 0; h < hops->count; h++) {
        if (!markov_network_hop_blocks(rules, h) || stages[hops->from[h]].station != k) {
            continue;
        }
        for (size_t g = 0; g < hops->count; g++) {
            ways += g == h ||
                    (markov_network_hop_blocks(rules, g) && stages[hops->from[g]].station != k &&
                     stages[hops->items[g].to].station == stages[hops->items[h].to].station);
        }
    }
    return ways;
}

/* ways[n] for n customers present, up to `most`. */
static void count_station(const struct network_rules *rules, size_t k, size_t most, double *ways) {
    const struct station_plan *plan = &rules->stations[k];
    const double blocks = plan->blockable ? ways_to_block(rules, k) : 0;
    for (size_t n = 0; n <= most; n++) {
        ways[n] = 0;
        for (size_t held = 0;
             held <= n && held <= (plan->blockable ? plan->servers : 0) && ways[n] < 1e30; held++) {
            ways[n] += pow(blocks, (double)held) * arrangements(rules, plan, (double)(n - held),
                                                                (double)(plan->servers - held));
        }
    }
}

/* Stations share a limit on their customers: those of closed chains alone, or the unbounded ones.
 * Each finite open station has its own. */
static size_t group_of(const struct network_rules *rules, size_t k) {
    return rules->stations[k].unbounded ? 1 : rules->stations[k].open ? 2 + k : 0;
}

/* Leaves in total[n] the ways for a group to hold n customers. Returns how many it can hold. */
static size_t count_group(const struct network_rules *rules, size_t group, size_t most,
                          double *total, double *ways) {
    size_t reach = 0;
    total[0] = 1;
    for (size_t k = 0; k < rules->network->station_count; k++) {
        const size_t own =
            rules->stations[k].customers < most ? rules->stations[k].customers : most;
        if (group_of(rules, k) != group) {
            continue;
        }
        count_station(rules, k, own, ways);
        const size_t before = reach;
        reach = reach + own < most ? reach + own : most;
        for (size_t n = reach + 1; n-- > 0;) {
            double sum = 0;
            for (size_t rest = n > own ? n - own : 0; rest <= n && rest <= before; rest++) {
                sum += total[rest] * ways[n - rest];
            }
            total[n] = sum;
        }
    }
    return reach;
}

/* With arrivals or capacities, the count does not tell chains apart, and lets a customer be blocked
 * while there is room. */
enum status markov_network_bound(struct network_rules *rules, double *states, struct error *error) {
    const size_t stations = rules->network->station_count;
    bool mixed = false;
    double all = 0;
    double largest = 0;
    for (size_t k = 0; k < stations; k++) {
        const struct station_plan *plan = &rules->stations[k];
        all += (double)plan->customers;
        largest = fmax(largest, (double)plan->customers);
        mixed = mixed || (plan->open && plan->stage_count > 1);
    }
    *states = largest * fmax(all - largest, 1);
    if (largest > MOST_TERMS || *states > MOST_WORK) {
        return STATUS_OK;
    }
    double *total = arena_array(&rules->arena, (size_t)(all + largest) + 2, sizeof *total);
    if (!total) {
        return FAIL_MEMORY(error);
    }
    *states = 1;
    for (size_t group = 0; group < stations + 2; group++) {
        const size_t limit = group == 0 ? rules->population
                             : group == 1 && rules->extent == EXTENT_TRUNCATED
                                 ? rules->bound + rules->population
                                 : SIZE_MAX;
        const size_t reach = count_group(rules, group, limit, total, total + (size_t)all + 1);
        double sum = 0;
        for (size_t n = group == 0 && !mixed ? reach : 0; n <= reach; n++) {
            sum += total[n];
        }
        *states *= sum;
    }
    for (size_t i = 0; i < rules->source_count; i++) {
        *states *= (double)phase_count(rules->sources[i].time);
    }
    *states = isnan(*states) ? INFINITY : *states;
    return STATUS_OK;
}

enum status markov_network_size(const struct network *network, double *states,
                                struct error *error) {
    struct network_rules rules;
    enum status status = markov_network_plan(&rules, network, NULL, 0, error);
    if (status == STATUS_OK) {
        status = network_is_plain_closed(network) ? count(&rules, states, error)
                                                  : markov_network_bound(&rules, states, error);
    }
    arena_free(&rules.arena);
    return status;
}
