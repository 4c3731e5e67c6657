/* A fleet's path in words. "3.A" is a unit of module A on machine 3. */
#include "sim/trace.h"
#include "sim/fleet/events/state.h"

enum {
    MOST_LISTED = 8 /* of more machines or repairers, only those with failed units are listed */
};

struct tracer {
    struct plant *plant;
    const struct trace_sink *sink;
    struct trace_text event, machines, repairers, queue;
};

static const char *module_name(const struct plant *plant, uint32_t unit) {
    return plant->fleet->modules[plant->units[unit].module].name;
}

static void add_unit(struct trace_text *text, const struct plant *plant, uint32_t unit) {
    trace_text_add(text, "%u.%s", plant->units[unit].machine + 1, module_name(plant, unit));
}

static void add_machine(struct trace_text *text, const struct plant *plant, uint32_t machine) {
    const uint32_t first = machine * plant->machine_size;
    uint32_t failed = 0;
    for (uint32_t unit = first; unit < first + plant->machine_size; unit++) {
        failed += plant->units[unit].state >= UNIT_WAITING;
    }
    if (failed == 0 && plant->machine_count > MOST_LISTED) {
        return;
    }
    const bool runs = plant->machines[machine].place != PLANT_NONE;
    trace_text_separate(text, ", ");
    trace_text_add(text, "%u %s", machine + 1, runs ? "up" : failed > 0 ? "down" : "standby");
    for (uint32_t unit = first, listed = 0; listed < failed; unit++) {
        if (plant->units[unit].state >= UNIT_WAITING) {
            listed++;
            trace_text_add(text, " %s%s%s", listed == 1 ? "(" : "", module_name(plant, unit),
                           listed == failed ? ")" : "");
        }
    }
}

static void describe_machines(struct trace_text *text, const struct plant *plant) {
    trace_text_clear(text);
    for (uint32_t machine = 0; machine < plant->machine_count && !text->full; machine++) {
        add_machine(text, plant, machine);
    }
    if (text->length == 0) {
        trace_text_add(text, "all up");
    }
}

static void describe_repairers(struct trace_text *text, const struct plant *plant) {
    trace_text_clear(text);
    for (uint32_t repairer = 0; repairer < plant->crew && !text->full; repairer++) {
        const uint32_t job = plant->jobs[repairer];
        if (job != PLANT_NONE) {
            trace_text_separate(text, ", ");
            trace_text_add(text, "%u on ", repairer + 1);
            add_unit(text, plant, job);
        } else if (plant->crew <= MOST_LISTED) {
            trace_text_separate(text, ", ");
            trace_text_add(text, "%u idle", repairer + 1);
        }
    }
    if (text->length == 0) {
        trace_text_add(text, "all idle");
    }
}

/* In the order of service, as far as the discipline fixes one. */
static void describe_queue(struct trace_text *text, const struct plant *plant) {
    trace_text_clear(text);
    for (uint32_t i = plant->line.taken; i != plant->line.added && !text->full; i++) {
        trace_text_separate(text, ", ");
        add_unit(text, plant, plant->line.items[i & plant->line.mask]);
    }
    for (const struct bag *bag = plant->bags; bag < plant->bags + plant->bag_count; bag++) {
        for (uint32_t i = 0; i < bag->count && !text->full; i++) {
            trace_text_separate(text, ", ");
            add_unit(text, plant, bag->units[i]);
        }
    }
}

/* `event` is NULL for the starting state. */
static enum status emit(struct tracer *tracer, const struct plant_event *event,
                        struct error *error) {
    const struct plant *plant = tracer->plant;
    if (tracer->sink->words) {
        trace_text_clear(&tracer->event);
        if (event) {
            add_unit(&tracer->event, plant, event->unit);
        }
        trace_text_add(&tracer->event, !event ? "start" : event->repair ? " repaired" : " fails");
        describe_machines(&tracer->machines, plant);
        describe_repairers(&tracer->repairers, plant);
        describe_queue(&tracer->queue, plant);
    }
    const struct trace_event line = {
        .time = plant->sums[SUM_TIME],
        .event = tracer->event.letters,
        .machines = tracer->machines.letters,
        .repairers = tracer->repairers.letters,
        .queue = tracer->queue.letters,
        .down = plant->down,
    };
    return tracer->sink->take(tracer->sink->context, &line, error);
}

static enum status follow(struct plant *plant, const struct trace_request *request,
                          struct error *error) {
    struct tracer tracer = {.plant = plant, .sink = request->sink};
    plant_seed(plant, request->key);
    plant_reset(plant, false);
    TRY(emit(&tracer, NULL, error));
    for (uint64_t i = 0;
         i < request->events && plant->sums[SUM_TIME] + plant_lead(plant) <= request->until; i++) {
        const struct plant_event event = plant_step(plant);
        TRY(emit(&tracer, &event, error));
    }
    return STATUS_OK;
}

enum status fleet_trace(const struct fleet *fleet, const struct trace_request *request,
                        struct error *error) {
    size_t bytes;
    TRY(plant_check_size(fleet, &bytes, error));
    const struct metric_set none = {0};
    struct arena arena = {0};
    struct plant *plant = plant_open(fleet, &none, isa_best(), &arena);
    const enum status status = plant ? follow(plant, request, error) : FAIL_MEMORY(error);
    arena_free(&arena);
    return status;
}
