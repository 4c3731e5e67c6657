#include "sim/network/trace.h"

#include "sim/network/events/events.h"

enum {
    MOST_LISTED = 8 /* of more stages, only those with customers are listed */
};

struct tracer {
    struct network_sim *sim;
    const struct trace_sink *sink;
    size_t *numbers; /* by stage */
    size_t *waiting; /* the same */
    struct trace_text event, stages, service, queue;
};

static void add_count(struct trace_text *text, const char *name, size_t count) {
    trace_text_separate(text, ", ");
    trace_text_add(text, "%s %zu", name, count);
}

/* Lists those that wait in the order of service, and counts them. */
static void describe_queue(struct tracer *tracer, const struct station_state *station) {
    const struct network_sim *sim = tracer->sim;
    bool first = true;
    for (uint32_t i = 0; station->kind != SERVICE_POOLED && i < station->line_count; i++) {
        for (uint32_t at = station->lines[i].first; at != NETWORK_NONE;
             at = sim->customers[at].next) {
            const uint32_t stage = sim->customers[at].stage;
            tracer->waiting[stage]++;
            trace_text_separate(&tracer->queue, first ? "; " : ", ");
            trace_text_add(&tracer->queue, "%s%s%s", first ? station->spec->name : "",
                           first ? ": " : "", sim->network->stages[stage].name);
            first = false;
        }
    }
}

static void describe_state(struct tracer *tracer) {
    const struct network_sim *sim = tracer->sim;
    const struct network *network = sim->network;
    trace_text_clear(&tracer->stages);
    trace_text_clear(&tracer->service);
    trace_text_clear(&tracer->queue);
    memset(tracer->waiting, 0, network->stage_count * sizeof *tracer->waiting);
    for (uint32_t i = 0; i < sim->station_count; i++) {
        describe_queue(tracer, &sim->stations[i]);
    }
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        const size_t number = tracer->numbers[i];
        if (number > 0 || (network->stage_count <= MOST_LISTED && network_takes_time(stage))) {
            add_count(&tracer->stages, stage->name, number);
        }
        if (number > tracer->waiting[i] && !network->stations[stage->station].infinite) {
            add_count(&tracer->service, stage->name, number - tracer->waiting[i]);
        }
    }
}

static void describe_event(struct trace_text *text, const struct network_sim *sim,
                           const struct network_sim_event *event) {
    const struct stage *stages = sim->network->stages;
    trace_text_clear(text);
    if (event) {
        trace_text_add(text, "%s to %s", stages[event->from].name,
                       stages[sim->customers[event->customer].stage].name);
    } else {
        trace_text_add(text, "start");
    }
}

/* `event` is NULL for the starting state. */
static enum status emit(struct tracer *tracer, const struct network_sim_event *event,
                        struct error *error) {
    const struct network_sim *sim = tracer->sim;
    for (size_t i = 0; i < sim->network->stage_count; i++) {
        tracer->numbers[i] = sim->stages[i].number;
    }
    if (tracer->sink->words) {
        describe_event(&tracer->event, sim, event);
        describe_state(tracer);
    }
    const struct trace_event line = {
        .time = sim->time + sim->now,
        .event = tracer->event.letters,
        .machines = tracer->stages.letters,
        .repairers = tracer->service.letters,
        .queue = tracer->queue.letters,
        .numbers = tracer->numbers,
    };
    return tracer->sink->take(tracer->sink->context, &line, error);
}

static enum status follow(struct tracer *tracer, const struct trace_request *request,
                          struct error *error) {
    struct network_sim *sim = tracer->sim;
    network_sim_start(sim, request->key, false);
    TRY(emit(tracer, NULL, error));
    for (uint64_t i = 0;
         i < request->events && sim->time + calendar_first_time(&sim->calendar) <= request->until;
         i++) {
        const struct network_sim_event event = network_sim_step(sim);
        TRY(emit(tracer, &event, error));
    }
    return STATUS_OK;
}

/* Setting up the engine refuses a network that is too large, or that would not get anywhere. */
enum status network_trace(const struct model *model, const struct trace_request *request,
                          struct error *error) {
    const struct metric_set none = {0};
    const size_t stages = model->network.stage_count;
    struct engine engine = {0};
    enum status status = engine_choose(model, &none, &(struct run_options){0}, &engine, error);
    if (status == STATUS_OK) {
        struct tracer tracer = {.sink = request->sink};
        tracer.sim = engine.type->open(&engine, &engine.arena);
        tracer.numbers = arena_array(&engine.arena, stages, sizeof *tracer.numbers);
        tracer.waiting = arena_array(&engine.arena, stages, sizeof *tracer.waiting);
        status = tracer.sim && tracer.numbers && tracer.waiting ? follow(&tracer, request, error)
                                                                : FAIL_MEMORY(error);
    }
    arena_free(&engine.arena);
    return status;
}
