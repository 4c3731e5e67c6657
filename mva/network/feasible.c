/* Moves an approximate answer to where the true one must lie: no chain below its asymptotic bound,
 * no station more than fully busy, and no server idle beside customers who have nowhere else to go.
 * Each step keeps every chain's population, and Little's law at every stage. */
#include <math.h>

#include "mva/network/network.h"

struct correction {
    const struct demands *demands;
    struct network_answer *answer;
    double *busy;   /* by stage */
    double *lowest; /* by chain */
};

static double busy_at(const struct correction *work, const struct centre *centre, size_t r) {
    double busy = 0;
    for (size_t i = 0; i < centre->stage_count; i++) {
        const size_t s = centre->stages[i];
        busy += work->demands->network->stages[s].chain == r ? work->busy[s] : 0;
    }
    return busy;
}

static bool queues_in(const struct demands *demands, size_t s, size_t r) {
    const struct stage *stage = &demands->network->stages[s];
    return stage->chain == r && !demands->centres[stage->station].delay;
}

static void scale_chain(struct correction *work, size_t r, double factor) {
    work->answer->throughput[r] *= factor;
    for (size_t s = 0; s < work->demands->network->stage_count; s++) {
        if (work->demands->network->stages[s].chain == r) {
            work->busy[s] *= factor;
            work->answer->number[s] *= factor;
        }
    }
}

/* The customers that this takes come out of the queues, and with `speeds` perhaps out of service.
 */
static void speed_up(struct correction *work, size_t r, double factor) {
    const struct demands *demands = work->demands;
    double *number = work->answer->number;
    double serving = 0;
    double waiting = 0;
    scale_chain(work, r, factor);
    for (size_t s = 0; s < demands->network->stage_count; s++) {
        serving += queues_in(demands, s, r) ? work->busy[s] : 0;
        waiting += queues_in(demands, s, r) ? number[s] - work->busy[s] : 0;
    }
    const double room = fmax(0, (double)demands->network->chains[r].population -
                                    work->answer->throughput[r] * demands->delay[r]);
    const double kept = waiting > 0 ? fmax(0, room - serving) / waiting : 0;
    for (size_t s = 0; s < demands->network->stage_count; s++) {
        if (queues_in(demands, s, r)) {
            const double queued = kept * (number[s] - work->busy[s]);
            work->busy[s] *= fmin(1, room / serving);
            number[s] = work->busy[s] + queued;
        }
    }
}

/* The customers that this takes from elsewhere queue at the station. */
static void slow_down(struct correction *work, const struct centre *centre, size_t r,
                      double factor) {
    const struct demands *demands = work->demands;
    const double freed = (1 - factor) * (double)demands->network->chains[r].population;
    scale_chain(work, r, factor);
    for (size_t i = 0; i < centre->stage_count; i++) {
        const size_t s = centre->stages[i];
        if (demands->network->stages[s].chain == r) {
            work->answer->number[s] += freed * demands->demand[s] / centre->demand[r];
        }
    }
}

static double least_share(const struct correction *work, size_t r) {
    return fmin(1, work->lowest[r] / work->answer->throughput[r]);
}

/* The lower bounds hold together, so it is enough to cut what the chains have above them. */
static void respect_capacity(struct correction *work, const struct centre *centre) {
    const size_t chains = work->demands->network->chain_count;
    const double servers = (double)centre->station->servers;
    double busy = 0;
    double least = 0;
    for (size_t r = 0; r < chains; r++) {
        busy += busy_at(work, centre, r);
        least += busy_at(work, centre, r) * least_share(work, r);
    }
    const double kept = least < servers ? (servers - least) / (busy - least) : 0;
    for (size_t r = 0; busy > servers && r < chains; r++) {
        if (centre->demand[r] > 0) {
            slow_down(work, centre, r, kept + (1 - kept) * least_share(work, r));
        }
    }
}

static bool is_captive(const struct demands *demands, const struct centre *centre, size_t r) {
    for (size_t k = 0; k < demands->network->station_count; k++) {
        if (&demands->centres[k] != centre && demands->centres[k].demand[r] > 0) {
            return false;
        }
    }
    return true;
}

/* Idle servers go to the chains that never leave the station, by the length of their queues. */
static void keep_busy(struct correction *work, const struct centre *centre) {
    const struct network *network = work->demands->network;
    double idle = (double)centre->station->servers;
    double captives = 0;
    double waiting = 0;
    for (size_t r = 0; r < network->chain_count; r++) {
        idle -= busy_at(work, centre, r);
        if (is_captive(work->demands, centre, r)) {
            captives += (double)network->chains[r].population;
            waiting += (double)network->chains[r].population - busy_at(work, centre, r);
        }
    }
    if (captives < (double)centre->station->servers || idle < 1e-12 || centre_has_speeds(centre)) {
        return;
    }
    for (size_t r = 0; r < network->chain_count; r++) {
        if (is_captive(work->demands, centre, r)) {
            const double busy = busy_at(work, centre, r);
            const double own = (double)network->chains[r].population - busy;
            speed_up(work, r, 1 + idle * own / waiting / busy);
        }
    }
}

enum status network_make_feasible(const struct demands *demands, struct network_answer *answer,
                                  double *busy, struct arena *arena, struct error *error) {
    const struct network *network = demands->network;
    struct correction work = {.demands = demands, .answer = answer};
    work.busy = busy;
    work.lowest = arena_array(arena, network->chain_count, sizeof(double));
    if (!work.lowest) {
        return FAIL_MEMORY(error);
    }
    for (size_t r = 0; r < network->chain_count; r++) {
        const double population = (double)network->chains[r].population;
        double cycle = network_residence(demands, r, population).high;
        for (size_t k = 0; k < network->station_count; k++) {
            cycle += network->stations[k].infinite ? demands->centres[k].demand[r] : 0;
        }
        work.lowest[r] = population / cycle;
        if (answer->throughput[r] < work.lowest[r]) {
            speed_up(&work, r, work.lowest[r] / answer->throughput[r]);
        }
    }
    for (size_t k = 0; k < network->station_count; k++) {
        if (!demands->centres[k].delay) {
            respect_capacity(&work, &demands->centres[k]);
        }
    }
    for (size_t k = 0; k < network->station_count; k++) {
        if (!demands->centres[k].delay) {
            keep_busy(&work, &demands->centres[k]);
        }
    }
    return STATUS_OK;
}
