#include "sim/fleet/trace.h"

#include "sim/fleet/visits.h"

enum {
    MOST_LISTED = 8 /* of more machines or repairers, only those with failed units are listed */
};

struct tracer {
    struct fleet_sim *sim;
    const struct trace_sink *sink;
    struct trace_text event, machines, repairers, queue;
};

static const char *module_name(const struct fleet_sim *sim, uint32_t unit) {
    return sim->fleet->modules[sim->units[unit].module].name;
}

static void add_unit(struct trace_text *text, const struct fleet_sim *sim, uint32_t unit) {
    trace_text_add(text, "%u.%s", sim->units[unit].machine + 1, module_name(sim, unit));
}

static void add_machine(struct trace_text *text, const struct fleet_sim *sim, uint32_t machine) {
    const uint32_t first = machine * sim->machine_size;
    uint32_t failed = 0;
    for (uint32_t unit = first; unit < first + sim->machine_size; unit++) {
        failed += unit_is_failed(&sim->units[unit]);
    }
    if (failed == 0 && sim->machine_count > MOST_LISTED) {
        return;
    }
    const bool runs = sim->machines[machine].place != FLEET_NONE;
    trace_text_separate(text, ", ");
    trace_text_add(text, "%u %s", machine + 1, runs ? "up" : failed > 0 ? "down" : "standby");
    for (uint32_t unit = first, listed = 0; listed < failed; unit++) {
        if (unit_is_failed(&sim->units[unit])) {
            listed++;
            trace_text_add(text, " %s%s%s", listed == 1 ? "(" : "", module_name(sim, unit),
                           listed == failed ? ")" : "");
        }
    }
}

static void describe_machines(struct trace_text *text, const struct fleet_sim *sim) {
    trace_text_clear(text);
    for (uint32_t machine = 0; machine < sim->machine_count && !text->full; machine++) {
        add_machine(text, sim, machine);
    }
    if (text->length == 0) {
        trace_text_add(text, "all up");
    }
}

static void describe_repairers(struct trace_text *text, const struct fleet_sim *sim) {
    trace_text_clear(text);
    for (uint32_t repairer = 0; repairer < sim->crew && !text->full; repairer++) {
        const uint32_t job = sim->jobs[repairer];
        if (job != FLEET_NONE) {
            trace_text_separate(text, ", ");
            trace_text_add(text, "%u on ", repairer + 1);
            add_unit(text, sim, job);
        } else if (sim->crew <= MOST_LISTED) {
            trace_text_separate(text, ", ");
            trace_text_add(text, "%u idle", repairer + 1);
        }
    }
    if (text->length == 0) {
        trace_text_add(text, sim->crew > 0 ? "all idle" : "none");
    }
}

/* In the order of service, as far as the discipline fixes one. */
static void describe_queue(struct trace_text *text, const struct fleet_sim *sim) {
    trace_text_clear(text);
    for (uint32_t i = sim->line.taken; i != sim->line.added && !text->full; i++) {
        trace_text_separate(text, ", ");
        add_unit(text, sim, sim->line.items[i & sim->line.mask]);
    }
    for (const struct bag *bag = sim->bags; bag < sim->bags + sim->bag_count; bag++) {
        for (uint32_t i = 0; i < bag->count && !text->full; i++) {
            trace_text_separate(text, ", ");
            add_unit(text, sim, bag->units[i]);
        }
    }
}

/* `event` is NULL for the starting state. */
static enum status emit(struct tracer *tracer, const struct fleet_sim_event *event,
                        struct error *error) {
    const struct fleet_sim *sim = tracer->sim;
    if (tracer->sink->words) {
        trace_text_clear(&tracer->event);
        if (event) {
            add_unit(&tracer->event, sim, event->unit);
        }
        trace_text_add(&tracer->event, !event ? "start" : event->repair ? " repaired" : " fails");
        describe_machines(&tracer->machines, sim);
        describe_repairers(&tracer->repairers, sim);
        describe_queue(&tracer->queue, sim);
    }
    const struct trace_event line = {
        .time = sim->sums[SUM_TIME],
        .event = tracer->event.letters,
        .machines = tracer->machines.letters,
        .repairers = tracer->repairers.letters,
        .queue = tracer->queue.letters,
        .down = sim->down,
    };
    return tracer->sink->take(tracer->sink->context, &line, error);
}

static enum status follow(struct fleet_sim *sim, const struct trace_request *request,
                          struct arena *arena, struct error *error) {
    struct tracer tracer = {.sim = sim, .sink = request->sink};
    struct fleet_visits visits = {0};
    if (request->sink->take_visit && !fleet_visits_open(&visits, sim, request->sink, arena)) {
        return FAIL_MEMORY(error);
    }
    fleet_sim_seed(sim, request->key);
    fleet_sim_reset(sim, false);
    TRY(emit(&tracer, NULL, error));
    const double widest_tie = sim->tie_window;
    const double until = calendar_latest(request->until, widest_tie);
    for (uint64_t i = 0; i < request->events && isfinite(fleet_sim_time_to_event(sim)) &&
                         sim->sums[SUM_TIME] + fleet_sim_time_to_event(sim) <= until;
         i++) {
        sim->tie_window =
            trace_tie_window(widest_tie, sim->sums[SUM_TIME] + fleet_sim_time_to_event(sim));
        const struct fleet_sim_event event = fleet_sim_step(sim);
        TRY(emit(&tracer, &event, error));
        TRY(visits.sim ? fleet_visits_step(&visits, event, error) : STATUS_OK);
    }
    return visits.sim ? fleet_visits_end(&visits, error) : STATUS_OK;
}

enum status fleet_trace(const struct fleet *fleet, const struct trace_request *request,
                        struct error *error) {
    size_t bytes;
    TRY(fleet_sim_check_size(fleet, &bytes, error));
    const struct metric_set none = {0};
    struct arena arena = {0};
    struct fleet_sim *sim = fleet_sim_open(fleet, &none, isa_best(), &arena);
    const enum status status = sim ? follow(sim, request, &arena, error) : FAIL_MEMORY(error);
    arena_free(&arena);
    return status;
}
