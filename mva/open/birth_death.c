/* A station with a capacity or patience as a birth-death process: Erlang's B and A formulas and
 * M/M/c/K. Where nobody waits, only the mean times matter. All sums have positive terms.
 *
 * As an approximation, a queue whose times have variations a and s moves like v = (a + s) / 2 times
 * an exponential queue with 1 / v of the waiting room and v times the rate of giving up. */
#include <math.h>

#include "mva/assumptions.h"
#include "mva/open/open.h"
#include "mva/value.h"
#include "mva/wide.h"

enum {
    MOST_STATES = 20000001 /* twice the largest capacity that a model can have */
};

/* Fixed times have none. This leaves them a loss below 0.1 % at a load of 1. */
static const double LEAST_PEAKEDNESS = 1e-6;

struct process {
    const struct open_station *station;
    size_t servers;
    size_t last;     /* the most customers, or SIZE_MAX */
    double reneging; /* of one who waits, per mean time of service */
    double scale;    /* v */
};

struct sums {
    double admitted, lost;
    double at_once, waits;
    double busy, queue, work;
};

static struct process describe(const struct open_network *open,
                               const struct open_station *station) {
    const struct station *definition = station->centre.station;
    struct process process = {station, definition->servers, SIZE_MAX, 0, 1};
    if (station->theorem == THEOREM_NONE) {
        const double service = open_service_variation(open, station);
        const double other = shares_processor(definition) ? 1 + service : 2;
        process.scale = fmax(0.01, (station->arrival_variation + service) / other);
    }
    if (definition->capacity > 0) {
        const double room = (double)(definition->capacity - definition->servers);
        const double places = fmin(round(room / process.scale), (double)MOST_STATES / 2 - 1);
        process.last = definition->servers + (size_t)fmax(fmin(room, 1), places);
        process.scale = room > 0 ? room / (double)(process.last - process.servers) : 1;
    }
    for (size_t i = 0; station->impatient && i < station->centre.stage_count; i++) {
        const size_t s = station->centre.stages[i];
        process.reneging += process.scale * open->stages[s].load / station->load * station->time /
                            distribution_mean(&open->network->stages[s].patience);
    }
    return process;
}

static double waiting(const struct process *process, size_t n) {
    return n > process->servers ? (double)(n - process->servers) : 0;
}

/* p(n) / p(n - 1). */
static double ratio(const struct process *process, size_t n) {
    return process->station->load /
           (centre_speed(&process->station->centre, n) + waiting(process, n) * process->reneging);
}

/* Stops where the speed is constant and the chances have fallen below the smallest double. */
static size_t count_states(const struct process *process, struct wide *total) {
    struct wide weight = *total = wide_make(1, 0);
    size_t n = 1;
    for (; n <= process->last && n <= MOST_STATES; n++) {
        weight = wide_scaled(weight, ratio(process, n));
        *total = wide_plus(*total, weight);
        if (n > process->station->centre.levels && wide_value(wide_over(weight, *total)) == 0) {
            break;
        }
    }
    return n;
}

static struct sums add_up(const struct process *process, const double *chances, size_t count) {
    struct sums sums = {0};
    for (size_t n = 0; n < count; n++) {
        double *outcome = n < process->servers ? &sums.at_once : &sums.waits;
        *(n == process->last ? &sums.lost : outcome) += chances[n];
        sums.busy += chances[n] * ((double)n - waiting(process, n));
        sums.queue += chances[n] * waiting(process, n);
        sums.work += n > 0 ? chances[n] * centre_speed(&process->station->centre, n) : 0;
    }
    sums.admitted = sums.at_once + sums.waits;
    return sums;
}

/* Who gets in finds the distribution without its last state, also when fed back. */
static bool find_steps(const struct process *process, const struct sums *sums,
                       struct wait_steps *steps, struct arena *arena) {
    const struct open_station *station = process->station;
    const size_t end = station->state_count < process->last ? station->state_count : process->last;
    *steps = (struct wait_steps){.at_once = sums->at_once / sums->admitted,
                                 .count = end > process->servers ? end - process->servers : 1,
                                 .rate = open_top_speed(station),
                                 .reneging = process->reneging};
    steps->chances = arena_array(arena, steps->count, sizeof(double));
    for (size_t n = process->servers; steps->chances && n < end; n++) {
        steps->chances[n - process->servers] = station->states[n] / sums->admitted;
    }
    steps->count = station->theorem == THEOREM_NONE ? 0 : steps->count;
    return steps->chances != NULL;
}

/* Hayward's approximation for a station where nobody waits: Erlang's B formula with both servers
 * and load divided by the peakedness z, the variance over the mean of the number that unlimited
 * servers would hold. With variations a and s, z is near (a + s) / (1 + s). The odds of getting in
 * are x / load + x (x - 1) / load^2 + ... for x servers. */
static struct sums allow_for_peakedness(const struct open_network *open,
                                        const struct open_station *station) {
    const double service = open_service_variation(open, station);
    const double z = fmax(LEAST_PEAKEDNESS, (station->arrival_variation + service) / (1 + service));
    const double servers = (double)station->centre.station->servers;
    double odds = 0;
    double term = 1;
    for (size_t k = 0; (double)k * z < servers && term > 1e-17 * odds && odds < 1e200; k++) {
        term *= (servers - (double)k * z) / station->load;
        odds += term;
    }
    const double admitted = odds / (1 + odds);
    return (struct sums){.admitted = admitted,
                         .lost = odds < 1e200 ? 1 / (1 + odds) : 0,
                         .at_once = admitted,
                         .busy = admitted * station->load,
                         .work = admitted * station->load};
}

static bool report(struct open_network *open, struct open_station *station,
                   const struct process *process, struct arena *arena) {
    const bool peaked = station->theorem == THEOREM_NONE && process->last == process->servers &&
                        !centre_has_speeds(&station->centre);
    const struct sums sums = peaked ? allow_for_peakedness(open, station)
                                    : add_up(process, station->states, station->state_count);
    const double load = station->load * sums.admitted;
    struct wait_steps steps;
    if (!find_steps(process, &sums, &steps, arena)) {
        return false;
    }
    station->admission = (struct split){sums.admitted, sums.lost};
    if (station->impatient) {
        station->patience = (struct split){sums.work / load, sums.queue * process->reneging / load};
    }
    for (size_t i = 0; i < station->centre.stage_count; i++) {
        struct open_stage *stage = &open->stages[station->centre.stages[i]];
        const double time = shares_processor(station->centre.station) ? stage->time : station->time;
        stage->service = stage->time * sums.busy / load;
        stage->waiting = time * process->scale * sums.queue / load;
        stage->p_wait = value_share(sums.waits / sums.admitted);
        stage->steps = steps;
    }
    return true;
}

enum status open_solve_birth_death(struct open_network *open, struct open_station *station,
                                   struct arena *arena, struct error *error) {
    const struct process process = describe(open, station);
    struct wide total;
    station->state_count = count_states(&process, &total);
    if (station->state_count > MOST_STATES) {
        return FAIL(error, STATUS_LIMIT, "the queue at station '%s' can pass %d customers",
                    station->centre.station->name, MOST_STATES - 1);
    }
    double *chances = arena_array(arena, station->state_count, sizeof *chances);
    if (!chances) {
        return FAIL_MEMORY(error);
    }
    struct wide chance = wide_over(wide_make(1, 0), total);
    for (size_t n = 0; n < station->state_count; n++) {
        chances[n] = wide_value(chance);
        chance = wide_scaled(chance, ratio(&process, n + 1));
    }
    station->states = chances;
    return report(open, station, &process, arena) ? STATUS_OK : FAIL_MEMORY(error);
}
