#include "sim/network/trace.h"

#include "sim/network/events/events.h"
#include "sim/network/events/halt.h"
#include "sim/network/events/waiting.h"

enum {
    MOST_LISTED = 8 /* of more stages, only those with customers are listed */
};

struct tracer {
    struct network_sim *sim;
    const struct trace_sink *sink;
    size_t *numbers; /* by stage */
    size_t *waiting; /* the same */
    struct trace_text event, stages, service, queue;
    enum status status; /* of taking visits */
    struct error *error;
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
        const size_t held = sim->stages[i].held;
        if (number > tracer->waiting[i] + held && !network->stations[stage->station].infinite) {
            add_count(&tracer->service, stage->name, number - tracer->waiting[i] - held);
        }
        if (held > 0) {
            add_count(&tracer->service, stage->name, held);
            trace_text_add(&tracer->service, " blocked");
        }
    }
}

static void describe_event(struct trace_text *text, const struct network *network,
                           const struct network_sim_event *event) {
    const char *from = event->from == NETWORK_NONE ? "arrival" : network->stages[event->from].name;
    const char *to = event->to == NETWORK_NONE ? "exit" : network->stages[event->to].name;
    trace_text_clear(text);
    switch (event->kind) {
    case EVENT_MOVE:
        trace_text_add(text, "%s to %s", from, to);
        break;
    case EVENT_BLOCK:
        trace_text_add(text, "%s blocked by %s", from, to);
        break;
    case EVENT_DROP:
        trace_text_add(text, "%s dropped at %s", from, to);
        break;
    case EVENT_ABANDON:
        trace_text_add(text, "%s abandoned", from);
        break;
    case EVENT_ARRIVAL:
        trace_text_add(text, "arrival at %s", to);
        break;
    case EVENT_LOSS:
        trace_text_add(text, "arrival lost at %s", to);
        break;
    case EVENT_NONE:
        trace_text_add(text, "start");
        break;
    }
}

/* One queue has no names to give. */
static void describe_single_queue(struct tracer *tracer, enum event_kind kind) {
    static const char *const WORDS[] = {
        [EVENT_MOVE] = "departure",    [EVENT_ABANDON] = "abandonment", [EVENT_ARRIVAL] = "arrival",
        [EVENT_LOSS] = "arrival lost", [EVENT_NONE] = "start",
    };
    const struct stage_state *stage = tracer->sim->stages;
    trace_text_clear(&tracer->event);
    trace_text_clear(&tracer->service);
    trace_text_clear(&tracer->queue);
    trace_text_add(&tracer->event, "%s", WORDS[kind]);
    trace_text_add(&tracer->service, "%u", stage->number - stage->waiting);
    trace_text_add(&tracer->queue, "%u", stage->waiting);
}

/* The starting state has an event of no kind. */
static enum status emit(struct tracer *tracer, const struct network_sim_event *event,
                        struct error *error) {
    const struct network_sim *sim = tracer->sim;
    for (size_t i = 0; i < sim->network->stage_count; i++) {
        tracer->numbers[i] = sim->stages[i].number;
    }
    if (tracer->sink->words && sim->network->single_queue) {
        describe_single_queue(tracer, event->kind);
    } else if (tracer->sink->words) {
        describe_event(&tracer->event, sim->network, event);
        describe_state(tracer);
    }
    const struct trace_event line = {
        .time = network_sim_stamp(sim),
        .event = tracer->event.letters,
        .machines = tracer->stages.letters,
        .repairers = tracer->service.letters,
        .queue = tracer->queue.letters,
        .numbers = tracer->numbers,
    };
    return tracer->sink->take(tracer->sink->context, &line, error);
}

static void hear_visit(void *listener, const struct trace_visit *visit) {
    struct tracer *tracer = listener;
    if (tracer->status == STATUS_OK) {
        tracer->status = tracer->sink->take_visit(tracer->sink->context, visit, tracer->error);
    }
}

static enum status report_unfinished(struct tracer *tracer) {
    const struct network_sim *sim = tracer->sim;
    for (uint32_t i = 0; sim->hear && i < sim->customer_count; i++) {
        if (sim->customers[i].stage != NETWORK_NONE) {
            visit_report(sim, i, VISIT_SERVED, false);
        }
    }
    return tracer->status;
}

/* A path that ends in deadlock is shown up to there. */
static enum status follow(struct tracer *tracer, const struct trace_request *request,
                          struct error *error) {
    struct network_sim *sim = tracer->sim;
    sim->hear = tracer->sink->take_visit ? hear_visit : NULL;
    sim->listener = tracer;
    network_sim_start(sim, request->key, false);
    TRY(emit(tracer, &(struct network_sim_event){EVENT_NONE, 0, 0, 0}, error));
    const double widest_tie = sim->tie;
    const double until = calendar_latest(request->until, widest_tie);
    for (uint64_t i = 0;
         i < request->events && sim->time + calendar_first_time(&sim->calendar) <= until; i++) {
        sim->tie = trace_tie_window(widest_tie, sim->time + calendar_first_time(&sim->calendar));
        const struct network_sim_event event = network_sim_step(sim);
        TRY(tracer->status);
        TRY(event.kind == EVENT_NONE ? STATUS_OK : emit(tracer, &event, error));
        TRY(event.kind == EVENT_BLOCK || sim->halt != HALT_NONE ? network_sim_check_halt(sim, error)
                                                                : STATUS_OK);
    }
    return report_unfinished(tracer);
}

/* Setting up the engine refuses a network that is too large, or that would not get anywhere. */
enum status network_trace(const struct model *model, const struct trace_request *request,
                          struct error *error) {
    const struct metric_set none = {0};
    const size_t stages = model->network.stage_count;
    struct engine engine = {0};
    enum status status = engine_choose(model, &none, &(struct run_options){0}, &engine, error);
    if (status == STATUS_OK) {
        struct tracer tracer = {.sink = request->sink, .error = error};
        tracer.sim = network_sim_open(&model->network, &none, engine.isa,
                                      request->sink->take_visit != NULL, &engine.arena);
        tracer.numbers = arena_array(&engine.arena, stages, sizeof *tracer.numbers);
        tracer.waiting = arena_array(&engine.arena, stages, sizeof *tracer.waiting);
        status = tracer.sim && tracer.numbers && tracer.waiting ? follow(&tracer, request, error)
                                                                : FAIL_MEMORY(error);
    }
    arena_free(&engine.arena);
    return status;
}
