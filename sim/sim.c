#include "sim/sim.h"

#include <math.h>

#include "sim/analysis/run_length.h"
#include "sim/fleet/clock.h"
#include "sim/fleet/rare/solve.h"
#include "sim/fleet/trace.h"
#include "sim/fleet/transient.h"
#include "sim/network/trace.h"

static bool follows_events(enum run_method method) {
    switch (method) {
    case METHOD_AUTO:
    case METHOD_EVENTS:
        return true;
    case METHOD_FIXED_STEP:
    case METHOD_RARE:
        return false;
    }
    UNREACHABLE();
}

static rival_method *rival_for(const struct model *model, enum run_method method) {
    switch (model->kind) {
    case MODEL_FLEET:
        return method == METHOD_AUTO ? fleet_rare_rival : NULL;
    case MODEL_NETWORK:
        return NULL;
    }
    UNREACHABLE();
}

/* What a fleet needs beyond its long run, which is `rare` if importance sampling gave it. */
static enum status finish_fleet(const struct model *model, const struct metric_set *metrics,
                                const struct run_options *options, bool rare, struct result *result,
                                struct sim_counters *counters, struct error *error) {
    switch (options->method) {
    case METHOD_AUTO:
        TRY(rare ? STATUS_OK
                 : fleet_rare_improve(model, metrics, options, result, counters, &rare, error));
        break;
    case METHOD_EVENTS:
    case METHOD_RARE:
        break;
    case METHOD_FIXED_STEP:
        return STATUS_OK;
    }
    TRY(fleet_transients(model, metrics, options, rare, result, error));
    const struct fleet *fleet = &model->fleet;
    const bool weighted = rare || (options->method == METHOD_RARE && !options->plain);
    const struct sim_clock clock =
        weighted ? fleet_usual_clock(fleet) : fleet_clock(fleet, metrics);
    short_times_withhold(fleet_misorder(fleet, clock), metrics, result);
    return STATUS_OK;
}

enum status sim_solve(const struct model *model, const struct metric_set *metrics,
                      const struct run_options *options, struct result *result,
                      struct sim_counters *counters, struct error *error) {
    if (model_lacks_repairers(model)) {
        return fleet_without_repairs(model, metrics, options, result, error);
    }
    struct engine engine = {0};
    bool rare = false;
    enum status status = engine_choose(model, metrics, options, &engine, error);
    if (status == STATUS_OK) {
        status = solve_against(&engine, rival_for(model, options->method), options, result,
                               counters, &rare, error);
    }
    arena_free(&engine.arena);
    TRY(status);
    switch (model->kind) {
    case MODEL_FLEET:
        return finish_fleet(model, metrics, options, rare, result, counters, error);
    case MODEL_NETWORK:
        short_times_withhold(engine.misorder, metrics, result);
        return STATUS_OK;
    }
    UNREACHABLE();
}

enum status sim_trace(const struct model *model, const struct run_options *options, double until,
                      const struct trace_sink *sink, struct error *error) {
    if (!follows_events(options->method)) {
        return FAIL(error, STATUS_UNSUPPORTED, "a trace follows events; leave out --method");
    }
    if (options->events == 0 && !isfinite(until)) {
        return FAIL(error, STATUS_BAD_INPUT, "a trace needs a number of events or a time to stop");
    }
    const struct trace_request request = {
        .key = {.seed = options->seed, .model = model_fingerprint(model)},
        .events = options->events > 0 ? options->events : UINT64_MAX,
        .until = until,
        .sink = sink,
    };
    switch (model->kind) {
    case MODEL_FLEET:
        return fleet_trace(&model->fleet, &request, error);
    case MODEL_NETWORK:
        return network_trace(model, &request, error);
    }
    UNREACHABLE();
}
