/* Buzen's convolution for several chains. The chance of n customers at station k is
 * F_k(n) G_k(N - n) / G(N), where G_k is the product of the other stations' series. The recursion
 * of MVA for several servers finds the chance of an empty station by subtraction, and so loses
 * every digit; here each G_k is built up from positive terms. Halving the list of stations gives
 * all K of them in K log K multiplications. */
#include <math.h>

#include "mva/network/lattice.h"

static const double MAX_STEPS = 2e9;
static const double MAX_BYTES = 1e9;

enum {
    MAX_SERIES = 64
};

struct convolution {
    const struct demands *demands;
    struct network_answer *answer;
    struct lattice lattice;
    size_t queue_count;
    size_t *queues;
    struct wide *series[MAX_SERIES]; /* one for each depth of halving */
    struct wide *spare;
    double *queued; /* by queue and chain */
};

/* The sum of own(n) others(N - n - shift), over the n where `others` has the given chains. */
static struct wide inner_product(const struct lattice *lattice, const struct wide *own,
                                 const struct wide *others, uint32_t chains, size_t shift) {
    struct wide sum = {0};
    for (size_t i = 0, j = lattice->size - 1; i < lattice->size; i++, j--) {
        if ((lattice->present[j] & chains) == chains) {
            sum = wide_plus(sum, wide_times(own[i], others[j - shift]));
        }
    }
    return sum;
}

/* X(r) = G(N - e_r) / G(N). */
static void find_throughputs(struct convolution *work, const struct wide *own,
                             const struct wide *others, struct wide total) {
    for (size_t r = 0; r < work->lattice.chains; r++) {
        const struct wide fewer =
            inner_product(&work->lattice, own, others, 1U << r, work->lattice.stride[r]);
        work->answer->throughput[r] = wide_value(wide_over(fewer, total));
    }
}

/* Customers stand in any order with the same chance, and an arrival finds what a departure leaves.
 */
static void add_queue_state(struct convolution *work, size_t k, const size_t *counts,
                            double chance) {
    const struct centre *centre = &work->demands->centres[k];
    const size_t chains = work->lattice.chains;
    size_t present = 0;
    for (size_t r = 0; r < chains; r++) {
        present += counts[r];
    }
    if (work->answer->totals) {
        work->answer->totals[k][present] += chance;
    }
    const double beyond = fmax(0, (double)present - (double)centre->station->servers);
    for (size_t r = 0; r < chains; r++) {
        if (counts[r] == 0) {
            continue;
        }
        const double share = chance * (double)counts[r] / (double)present;
        work->queued[k * chains + r] += share * beyond;
        if (work->answer->found) {
            work->answer->found[k * chains + r][present - 1] +=
                share * centre_speed(centre, present) /
                (work->answer->throughput[r] * centre->demand[r]);
        }
    }
}

/* Station k, or all delays for k = station_count, against the product of the others. */
static void find_counts(struct convolution *work, size_t k, const struct wide *others) {
    const struct lattice *lattice = &work->lattice;
    const bool delays = k == work->demands->network->station_count;
    const struct centre *centre = delays ? NULL : &work->demands->centres[k];
    struct wide *own = work->spare;
    lattice_fill(lattice, centre, delays ? work->demands->delay : centre->demand, own);
    const struct wide total = inner_product(lattice, own, others, 0, 0);
    if (delays || k == work->queues[0]) {
        find_throughputs(work, own, others, total);
    }
    size_t counts[LATTICE_MAX_CHAINS] = {0};
    double occupied = 0;
    for (size_t i = 0; i < lattice->size; i++, lattice_next(lattice, counts)) {
        const double chance =
            wide_value(wide_over(wide_times(own[i], others[lattice->size - 1 - i]), total));
        occupied += i > 0 ? chance : 0;
        for (size_t r = 0; r < lattice->chains; r++) {
            work->answer->counts[k * lattice->chains + r][counts[r]] += chance;
        }
        if (!delays && chance > 0) {
            add_queue_state(work, k, counts, chance);
        }
    }
    if (!delays) {
        work->answer->occupied[k] = occupied;
    }
}

/* Leaves in series[depth] the product of `start` and the queues from `first` up to `last`. */
static void multiply_range(struct convolution *work, const struct wide *start, size_t depth,
                           size_t first, size_t last) {
    for (size_t q = first; q < last; q++) {
        struct wide *product = work->spare;
        lattice_multiply(&work->lattice, &work->demands->centres[work->queues[q]], start, product);
        work->spare = work->series[depth];
        start = work->series[depth] = product;
    }
}

/* series[depth] is the product of all stations outside the range. */
static void split(struct convolution *work, size_t depth, size_t first, size_t last) {
    if (last - first == 1) {
        find_counts(work, work->queues[first], work->series[depth]);
        return;
    }
    const size_t middle = first + (last - first) / 2;
    multiply_range(work, work->series[depth], depth + 1, middle, last);
    split(work, depth + 1, first, middle);
    multiply_range(work, work->series[depth], depth + 1, first, middle);
    split(work, depth + 1, middle, last);
}

static void find_delay_counts(struct convolution *work) {
    const double nothing[LATTICE_MAX_CHAINS] = {0};
    lattice_fill(&work->lattice, NULL, nothing, work->series[0]);
    multiply_range(work, work->series[0], 0, 0, work->queue_count);
    find_counts(work, work->demands->network->station_count, work->series[0]);
}

static void find_numbers(const struct convolution *work) {
    const struct demands *demands = work->demands;
    struct network_answer *answer = work->answer;
    const struct network *network = demands->network;
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        const struct centre *centre = &demands->centres[stage->station];
        if (centre->delay || demands->demand[s] == 0) {
            answer->number[s] = answer->throughput[stage->chain] * demands->demand[s];
            continue;
        }
        const size_t row = stage->station * network->chain_count + stage->chain;
        const double *counts = answer->counts[row];
        double mean = 0;
        for (size_t n = 1; n <= network->chains[stage->chain].population; n++) {
            mean += (double)n * counts[n];
        }
        const double share = demands->demand[s] / centre->demand[stage->chain];
        answer->number[s] = mean * share;
        answer->queued[s] = work->queued[row] * share;
    }
}

static bool allocate_counts(const struct convolution *work, bool delay_counts,
                            struct arena *arena) {
    const struct network *network = work->demands->network;
    const size_t rows = (network->station_count + 1) * network->chain_count;
    double **counts = arena_array(arena, rows, sizeof(double *));
    const size_t wanted = delay_counts ? rows : rows - network->chain_count;
    for (size_t i = 0; counts && i < wanted; i++) {
        const size_t population = network->chains[i % network->chain_count].population;
        counts[i] = arena_array(arena, population + 1, sizeof(double));
        if (!counts[i]) {
            return false;
        }
    }
    work->answer->counts = counts;
    return counts != NULL;
}

/* `each` rows for every station, as long as its reach. */
static double **allocate_rows(const struct demands *demands, size_t each, struct arena *arena) {
    const size_t count = demands->network->station_count * each;
    double **rows = arena_array(arena, count, sizeof(double *));
    for (size_t i = 0; rows && i < count; i++) {
        rows[i] = arena_array(arena, demands->centres[i / each].reach + 1, sizeof(double));
        if (!rows[i]) {
            return NULL;
        }
    }
    return rows;
}

static bool allocate(struct convolution *work, size_t depth, struct network_wants wants,
                     struct arena *arena) {
    const struct network *network = work->demands->network;
    if (wants.found) {
        work->answer->totals = allocate_rows(work->demands, 1, arena);
        work->answer->found = allocate_rows(work->demands, network->chain_count, arena);
        if (!work->answer->totals || !work->answer->found) {
            return false;
        }
    }
    work->queued =
        arena_array(arena, network->station_count, network->chain_count * sizeof(double));
    if (!work->queued || !lattice_init(network, &work->lattice, arena)) {
        return false;
    }
    for (size_t i = 0; i <= depth; i++) {
        work->series[i] = arena_array(arena, work->lattice.size, sizeof(struct wide));
        if (!work->series[i]) {
            return false;
        }
    }
    work->spare = arena_array(arena, work->lattice.size, sizeof(struct wide));
    return work->spare && allocate_counts(work, wants.delay_counts, arena);
}

static bool fits(const struct convolution *work, size_t depth, struct network_wants wants) {
    const struct network *network = work->demands->network;
    const double points = network_lattice_size(network);
    double sweeps = 0;
    double customers = 0;
    for (size_t q = 0; q < work->queue_count; q++) {
        sweeps +=
            (double)(work->demands->centres[work->queues[q]].levels * (depth + wants.delay_counts) +
                     4);
    }
    for (size_t r = 0; r < network->chain_count; r++) {
        customers += (double)network->chains[r].population + 1;
    }
    customers *= wants.found ? (double)network->chain_count + 2 : 1;
    const double bytes = points * (double)((depth + 2) * sizeof(struct wide) + sizeof(uint32_t)) +
                         customers * (double)((network->station_count + 1) * sizeof(double));
    return points * (double)network->chain_count * sweeps <= MAX_STEPS && bytes <= MAX_BYTES;
}

enum status network_convolve(const struct demands *demands, struct network_wants wants,
                             struct network_answer *answer, struct arena *arena,
                             struct error *error) {
    struct convolution work = {.demands = demands, .answer = answer};
    work.queues = arena_array(arena, demands->network->station_count, sizeof *work.queues);
    if (!work.queues) {
        return FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < demands->network->station_count; k++) {
        if (!demands->centres[k].delay) {
            work.queues[work.queue_count++] = k;
        }
    }
    wants.delay_counts |= work.queue_count == 0;
    const size_t depth = (size_t)ceil(log2(fmax(1, (double)work.queue_count)));
    if (!fits(&work, depth, wants)) {
        return FAIL(error, STATUS_LIMIT, "%.3g populations are too many for convolution",
                    network_lattice_size(demands->network));
    }
    if (!allocate(&work, depth, wants, arena)) {
        return FAIL_MEMORY(error);
    }
    if (work.queue_count > 0) {
        lattice_fill(&work.lattice, NULL, demands->delay, work.series[0]);
        split(&work, 0, 0, work.queue_count);
    }
    if (wants.delay_counts) {
        find_delay_counts(&work);
    }
    find_numbers(&work);
    return STATUS_OK;
}
