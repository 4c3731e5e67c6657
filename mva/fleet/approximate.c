/* The approximation for fleets that no theorem covers. */
#include <math.h>

#include "mva/fleet/fleet.h"

static void approximate_plain(const struct fleet_load *load, struct fleet_answer *answer) {
    double square = 0;
    for (size_t m = 0; m < load->fleet->module_count; m++) {
        const struct module *module = &load->fleet->modules[m];
        square +=
            module_failure_rate(module) / load->failure_rate *
            (distribution_variance(&module->repair) + pow(distribution_mean(&module->repair), 2));
    }
    const struct crew_means means =
        crew_estimate(&load->crew, crew_variability(load->fleet, load->mean_repair, square));
    answer->running = means.running;
    answer->down = means.down;
    answer->busy = means.busy;
    answer->throughput = means.running * load->failure_rate;
    answer->waiting_time = means.waiting / answer->throughput;
}

/* Each machine that is down has a failed unit, and only spares or the pool can add to those. */
static void limit_queue(const struct fleet *fleet, struct fleet_answer *answer) {
    double standby = (double)fleet->pool;
    for (size_t m = 0; m < fleet->module_count; m++) {
        standby += (double)fleet->machines * (double)fleet->modules[m].spares;
    }
    const double least = (answer->down - answer->busy) / answer->throughput;
    const double most = least + standby / answer->throughput;
    if (standby > 0) {
        answer->waiting_time = fmax(fmax(0, least), fmin(most, answer->waiting_time));
    }
}

/* The product-form distribution whose mean is `down`, by bisection on the logarithm of the load. */
static void match_states(struct crew crew, double down, double *p) {
    double low = -700;
    double high = 700;
    for (int step = 0; step < 56; step++) {
        const double middle = (low + high) / 2;
        crew.load = exp(middle);
        crew_distribution(&crew, p);
        *(crew_average(&crew, p).down < down ? &low : &high) = middle;
    }
}

enum status fleet_approximate(const struct fleet_load *load, struct fleet_answer *answer,
                              struct arena *arena, struct error *error) {
    *answer = (struct fleet_answer){.p_wait = value_absent("the approximation gives means only")};
    if (load->has_spares) {
        TRY(fleet_approximate_spares(load, answer, arena, error));
    } else {
        approximate_plain(load, answer);
    }
    limit_queue(load->fleet, answer);
    if (load->wants_states) {
        answer->failed =
            arena_array(arena, load->crew.machines + load->crew.pool + 1, sizeof(double));
        if (!answer->failed) {
            return FAIL_MEMORY(error);
        }
        match_states(load->crew, answer->down, answer->failed);
    }
    return STATUS_OK;
}
