/* The product form of a fleet without spares, and what follows from the arrival theorem. */
#include <float.h>
#include <math.h>

#include "mva/fleet/fleet.h"

static size_t fleet_size(const struct fleet_load *load) {
    return load->crew.machines + load->crew.pool;
}

/* A failing machine finds the others as a fleet with one machine fewer is at a random time. */
static struct crew without_one(struct crew crew) {
    if (crew.pool > 0) {
        crew.pool--;
    } else {
        crew.machines--;
    }
    return crew;
}

/* The repairs that must end before that of a machine which finds `failed` others begins. */
static double repairs_ahead(const struct fleet_load *load, size_t failed) {
    return failed < load->crew.repairers ? 0 : (double)(failed + 1 - load->crew.repairers);
}

/* The mean time between the ends of repairs while the whole crew works. */
static double repair_gap(const struct fleet_load *load) {
    return load->mean_repair / (double)load->crew.repairers;
}

static double mean_repairs_ahead(const struct fleet_load *load, const double *found) {
    double mean = 0;
    for (size_t n = load->crew.repairers; n < fleet_size(load); n++) {
        mean += found[n] * repairs_ahead(load, n);
    }
    return mean;
}

enum status fleet_product_form(const struct fleet_load *load, struct fleet_answer *answer,
                               struct arena *arena, struct error *error) {
    answer->failed = arena_array(arena, fleet_size(load) + 1, sizeof(double));
    answer->found = arena_array(arena, fleet_size(load), sizeof(double));
    if (!answer->failed || !answer->found) {
        return FAIL_MEMORY(error);
    }
    const struct crew others = without_one(load->crew);
    crew_distribution(&load->crew, answer->failed);
    crew_distribution(&others, answer->found);

    const struct crew_means means = crew_average(&load->crew, answer->failed);
    answer->running = means.running;
    answer->down = means.down;
    answer->busy = means.busy;
    answer->throughput = means.running * load->failure_rate;
    answer->waiting_time = mean_repairs_ahead(load, answer->found) * repair_gap(load);
    answer->p_wait = value_known(0);
    for (size_t n = load->crew.repairers; n < fleet_size(load); n++) {
        answer->p_wait.value += answer->found[n];
    }
    return STATUS_OK;
}

/* The wait is a sum of J exponential gaps, so its variance is (E J + Var J) gap^2. */
double fleet_waiting_variance(const struct fleet_load *load, const double *found) {
    const double mean = mean_repairs_ahead(load, found);
    double spread = 0;
    for (size_t n = 0; n < fleet_size(load); n++) {
        spread += found[n] * pow(repairs_ahead(load, n) - mean, 2);
    }
    return (mean + spread) * pow(repair_gap(load), 2);
}

/* P(J <= K), where K, the repairs that a full crew ends within `time`, is Poisson. The weights of K
 * start from the smallest that a double holds beside a peak of 1. */
double fleet_wait_within(const struct fleet_load *load, const double *found, double time) {
    const double mean = time / repair_gap(load);
    if (mean > 2 * (double)fleet_size(load) + 1000) {
        return 1;
    }
    size_t k = (size_t)mean;
    double weight = 1;
    for (; k > 0 && weight * (double)k / mean >= DBL_MIN; k--) {
        weight *= (double)k / mean;
    }
    double served = 0;
    double within = 0;
    double total = 0;
    for (size_t n = 0; weight >= DBL_MIN; k++) {
        for (; n < fleet_size(load) && repairs_ahead(load, n) <= (double)k; n++) {
            served += found[n];
        }
        within += weight * served;
        total += weight;
        weight *= mean / (double)(k + 1);
    }
    return within / total;
}

/* The passage from n to n + 1 failed takes t(n) = (1 + repair rate(n) t(n - 1)) / failure rate. */
double fleet_time_to_stop(const struct fleet_load *load) {
    const double failure_rate = (double)load->crew.machines * load->failure_rate;
    double passage = 0;
    double total = 0;
    for (size_t n = 0; n <= load->crew.pool; n++) {
        const double busy = fmin((double)n, (double)load->crew.repairers);
        passage = (1 + busy / load->mean_repair * passage) / failure_rate;
        total += passage;
    }
    return total;
}
