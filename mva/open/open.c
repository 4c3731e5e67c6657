/* Solves an open or mixed network: first the losses and so the flows, then the closed chains, and
 * then the stations that lose nobody. */
#include "mva/open/open.h"

#include <math.h>
#include <stdio.h>

static const double MOST_STEPS = 2e9;
static const double SETTLED = 1e-13;

/* Loads that add up to 1 on paper can fall this far short of it by rounding. */
static const double ROUNDING = 1e-12;

/* Returns the relative distance before the step. */
static double approach(struct split *split, struct split target, double step) {
    const double distance = fabs(target.kept - split->kept) / target.kept;
    split->kept = (1 - step) * split->kept + step * target.kept;
    split->lost = (1 - step) * split->lost + step * target.lost;
    return distance;
}

static enum status sweep_losses(struct open_network *open, double step, double *distance,
                                struct arena *arena, struct error *error) {
    open_find_variations(open);
    for (size_t k = 0; k < open->network->station_count; k++) {
        struct open_station *station = &open->stations[k];
        if (station->centre.stage_count > 0 && open_loses(station)) {
            TRY(station->blocks ? open_solve_blocker(open, station, error)
                                : open_solve_birth_death(open, station, arena, error));
            *distance =
                fmax(*distance, approach(&open->flows.admission[k], station->admission, step));
            *distance =
                fmax(*distance, approach(&open->flows.patience[k], station->patience, step));
        }
    }
    *distance = fmax(*distance, open_lengthen_services(open, step));
    flows_solve(&open->flows);
    open_find_loads(open);
    return STATUS_OK;
}

/* Without loops, each sweep settles one more station for good. Loops get half steps after that. */
static enum status settle_losses(struct open_network *open, struct error *error) {
    size_t depth = 0;
    for (size_t k = 0; k < open->network->station_count; k++) {
        depth += open_loses(&open->stations[k]);
    }
    const double limit = fmin(1000, MOST_STEPS / pow((double)open->flows.timed, 2));
    double distance = depth > 0 ? 1 : 0;
    for (size_t sweep = 0; distance > SETTLED; sweep++) {
        if ((double)sweep > limit) {
            return FAIL(error, STATUS_NUMERIC,
                        "losses and blocking had not settled after %zu sweeps; try the chain or "
                        "the simulator",
                        sweep);
        }
        struct arena scratch = {0};
        distance = 0;
        const enum status status =
            sweep_losses(open, sweep <= depth ? 1 : 0.5, &distance, &scratch, error);
        arena_free(&scratch);
        TRY(status);
    }
    return sweep_losses(open, 1, &distance, open->arena, error);
}

static enum status refuse_overload(const struct open_network *open, struct error *error) {
    for (size_t k = 0; k < open->network->station_count; k++) {
        const struct open_station *station = &open->stations[k];
        if (station->centre.delay || (open_loses(station) && !station->overloaded)) {
            continue;
        }
        const double load = station->load / open_top_speed(station);
        if (station->overloaded || !(load < 1 - ROUNDING)) {
            return FAIL(error, STATUS_UNSUPPORTED,
                        "station '%s' has a load of %.4g, any time blocked included, and the "
                        "formulas need one below 1",
                        station->centre.station->name, load);
        }
    }
    return STATUS_OK;
}

static enum status solve_station(struct open_network *open, struct open_station *station,
                                 struct result *result, struct error *error) {
    if (station->centre.stage_count == 0 || open_loses(station)) {
        return STATUS_OK;
    }
    if (station->theorem == THEOREM_RENEWAL) {
        const enum status status = open_solve_renewal(open, station, error);
        if (status != STATUS_NUMERIC) {
            return status;
        }
        station->theorem = THEOREM_NONE;
        result->kind = RESULT_APPROXIMATE;
        snprintf(result->reason, sizeof result->reason, "%s", error->message);
    }
    return open_solve_lossless(open, station, error);
}

/* Two moments say little of bursty arrivals or of very variable times at several servers, and
 * closed chains see the open ones only as a loss of speed. */
static enum doubt find_doubt(const struct open_network *open) {
    enum doubt doubt =
        open->closed.chain_count > 0 ? network_doubt(&open->solution.demands) : DOUBT_WAITS;
    for (size_t k = 0; doubt < DOUBT_FLOWS && k < open->network->station_count; k++) {
        const struct open_station *station = &open->stations[k];
        if (station->centre.stage_count == 0 || station->theorem != THEOREM_NONE) {
            continue;
        }
        if (station->shared) {
            doubt = DOUBT_FLOWS;
        } else if (station->arrival_variation > 1 || open_service_variation(open, station) > 1) {
            doubt = DOUBT_NUMBERS;
        }
    }
    return doubt;
}

enum status mva_solve_open(const struct network *network, const struct metric_set *metrics,
                           struct result *result, struct arena *arena, struct error *error) {
    struct open_network open;
    TRY(open_describe(network, &open, arena, error));
    TRY(open_choose_theorems(&open, result, error));
    TRY(settle_losses(&open, error));
    TRY(refuse_overload(&open, error));
    if (open.closed.chain_count > 0) {
        TRY(open_solve_closed(&open, metrics, result, error));
    }
    for (size_t k = 0; k < network->station_count; k++) {
        TRY(solve_station(&open, &open.stations[k], result, error));
    }
    if (result->kind == RESULT_APPROXIMATE) {
        snprintf(result->method, sizeof result->method, "two-moment decomposition");
    }
    for (size_t i = 0; i < metrics->count; i++) {
        result->values[i] = open_value(&open, &metrics->items[i], result->kind == RESULT_EXACT);
    }
    doubt_mark(metrics, find_doubt(&open), result);
    return STATUS_OK;
}
