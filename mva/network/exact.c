/* Exact mean value analysis for several chains (Reiser and Lavenberg). At each population n,
 *
 *     R(k, r) = D(k, r) (1 + Q(k; n - e_r)),   X(r) = n_r / (Z(r) + sum of R(k, r) over k),
 *     Q(k; n) = sum of X(r) R(k, r) over r.
 *
 * With the largest chain as the slowest digit of n, a ring of one layer holds every Q still needed.
 */
#include <string.h>

#include "mva/network/network.h"

static const double MAX_STEPS = 4e9;
static const double MAX_RING_BYTES = 512e6;

struct digit {
    size_t chain;
    size_t population;
    size_t count;  /* at the current point */
    size_t stride; /* back to the point with one customer fewer */
    double delay;
    double throughput;
    double *demand;    /* by queue */
    double *residence; /* by queue */
    const double *found;
};

struct recursion {
    size_t chains, queues;
    struct digit *digits;
    size_t slots;
    double *ring; /* Q, by slot and queue */
};

static size_t count_queues(const struct demands *demands) {
    size_t queues = 0;
    for (size_t k = 0; k < demands->network->station_count; k++) {
        queues += !demands->centres[k].delay;
    }
    return queues;
}

static size_t largest_chain(const struct network *network) {
    size_t largest = 0;
    for (size_t r = 1; r < network->chain_count; r++) {
        largest = network->chains[r].population > network->chains[largest].population ? r : largest;
    }
    return largest;
}

static void gather_demands(const struct demands *demands, struct digit *digit) {
    size_t queue = 0;
    for (size_t k = 0; k < demands->network->station_count; k++) {
        if (!demands->centres[k].delay) {
            digit->demand[queue++] = demands->centres[k].demand[digit->chain];
        }
    }
}

static bool prepare(const struct demands *demands, struct recursion *recursion,
                    struct arena *arena) {
    const size_t queues = recursion->queues;
    const size_t largest = largest_chain(demands->network);
    recursion->digits = arena_array(arena, recursion->chains, sizeof *recursion->digits);
    double *rows = arena_array(arena, 2 * recursion->chains, queues * sizeof *rows);
    if (!recursion->digits || !rows) {
        return false;
    }
    size_t stride = 1;
    for (size_t i = 0; i < recursion->chains; i++) {
        const size_t chain = (largest + 1 + i) % recursion->chains;
        struct digit *digit = &recursion->digits[i];
        *digit = (struct digit){.chain = chain,
                                .population = demands->network->chains[chain].population,
                                .stride = stride,
                                .delay = demands->delay[chain],
                                .demand = rows + 2 * i * queues,
                                .residence = rows + (2 * i + 1) * queues};
        gather_demands(demands, digit);
        recursion->slots = stride + 1;
        stride *= digit->population + 1;
    }
    recursion->ring = arena_array(arena, recursion->slots, queues * sizeof(double));
    return recursion->ring != NULL;
}

static bool next_point(struct recursion *recursion) {
    for (size_t i = 0; i < recursion->chains; i++) {
        if (recursion->digits[i].count < recursion->digits[i].population) {
            recursion->digits[i].count++;
            for (size_t j = 0; j < i; j++) {
                recursion->digits[j].count = 0;
            }
            return true;
        }
    }
    return false;
}

static void add_chain(struct digit *digit, size_t queues, const double *found, double *numbers) {
    double *residence = digit->residence;
    double cycle = digit->delay;
    digit->found = found;
    for (size_t k = 0; k < queues; k++) {
        cycle += residence[k] = digit->demand[k] * (1 + found[k]);
    }
    const double throughput = digit->throughput = (double)digit->count / cycle;
    for (size_t k = 0; k < queues; k++) {
        numbers[k] += throughput * residence[k];
    }
}

static void recur(struct recursion *recursion) {
    const size_t queues = recursion->queues;
    for (size_t slot = 1; next_point(recursion);
         slot = slot + 1 == recursion->slots ? 0 : slot + 1) {
        double *numbers = recursion->ring + slot * queues;
        memset(numbers, 0, queues * sizeof *numbers);
        for (size_t i = 0; i < recursion->chains; i++) {
            struct digit *digit = &recursion->digits[i];
            if (digit->count > 0) {
                const size_t back = slot + (slot < digit->stride ? recursion->slots : 0);
                add_chain(digit, queues, recursion->ring + (back - digit->stride) * queues,
                          numbers);
            }
        }
    }
}

/* The stages of one chain at one station share its customers in proportion to their demands. */
static void report_chain(const struct demands *demands, const struct digit *digit,
                         struct network_answer *answer) {
    answer->throughput[digit->chain] = digit->throughput;
    size_t queue = 0;
    for (size_t k = 0; k < demands->network->station_count; k++) {
        const struct centre *centre = &demands->centres[k];
        for (size_t i = 0; i < centre->stage_count; i++) {
            const size_t s = centre->stages[i];
            if (demands->network->stages[s].chain == digit->chain) {
                const double found = centre->delay ? 0 : digit->found[queue];
                answer->number[s] = digit->throughput * demands->demand[s] * (1 + found);
                answer->queued[s] = digit->throughput * demands->demand[s] * found;
            }
        }
        queue += !centre->delay;
    }
}

enum status network_exact_mva(const struct demands *demands, struct network_answer *answer,
                              struct arena *arena, struct error *error) {
    const struct network *network = demands->network;
    struct recursion recursion = {.chains = network->chain_count, .queues = count_queues(demands)};
    const double points = network_lattice_size(network);
    const double layer = points / ((double)network->chains[largest_chain(network)].population + 1);
    if (points * (double)recursion.chains * (double)(recursion.queues + 4) > MAX_STEPS ||
        layer * (double)(recursion.queues * sizeof(double)) > MAX_RING_BYTES) {
        return FAIL(error, STATUS_LIMIT, "%.3g populations are too many for exact MVA", points);
    }
    if (!prepare(demands, &recursion, arena)) {
        return FAIL_MEMORY(error);
    }
    recur(&recursion);
    for (size_t i = 0; i < recursion.chains; i++) {
        report_chain(demands, &recursion.digits[i], answer);
    }
    return STATUS_OK;
}
