/* Every measure is a sum over stages, or by Little's law a ratio of two such sums. */
#include "validate/check/jmt/jsim_expect.h"

#include <math.h>

#include "validate/check/jmt/stages.h"

/* The values that are asked for at each stage. */
enum slot {
    SLOT_NUMBER,
    SLOT_THROUGHPUT,
    SLOT_WAITING,
    SLOT_LOSS,
    SLOT_COUNT,
};

/* What a sum takes from each stage. */
enum term {
    TERM_NUMBER,
    TERM_THROUGHPUT,
    TERM_WAITING,
    TERM_BUSY,
    TERM_DROPS,
    TERM_COMPLETIONS, /* arrivals at a sink, or of a closed class at its reference station */
};

static void find_blocking(struct jsim_step *step, bool *feeds) {
    const struct network *network = &step->model.network;
    for (size_t k = 0; k < network->station_count; k++) {
        if (network->stations[k].capacity == 0 || network->stations[k].when_full != FULL_BLOCK) {
            continue;
        }
        network_find_feeders(network, k, feeds);
        for (size_t s = 0; s < network->stage_count; s++) {
            const size_t from = network->stages[s].station;
            if (!feeds[s] || from == k || network->stages[s].time.kind == DIST_ZERO) {
                continue;
            }
            step->blocks_finite |= network->stations[from].capacity > 0;
            for (size_t t = 0; t < network->stage_count; t++) {
                step->in_blocking[t] |=
                    network->stages[t].station == from || network->stages[t].station == k;
            }
        }
    }
}

/* A slot that is not needed repeats the number, so that no solver is passed over for it. */
static void ask(const struct network *network, size_t s, bool queue_times, struct metric *slots) {
    const struct station *station = &network->stations[network->stages[s].station];
    const bool timed = network->stages[s].time.kind != DIST_ZERO;
    const bool waits =
        queue_times && timed && !station->infinite && station->discipline != STATION_PS;
    const enum metric_kind kinds[SLOT_COUNT] = {
        METRIC_STAGE_NUMBER, METRIC_STAGE_THROUGHPUT,
        waits ? METRIC_STAGE_QUEUE_LENGTH : METRIC_STAGE_NUMBER,
        timed && station->capacity > 0 ? METRIC_STAGE_P_LOSS : METRIC_STAGE_NUMBER};
    for (size_t i = 0; i < SLOT_COUNT; i++) {
        slots[i] = (struct metric){network->stages[s].name, kinds[i], .index = s,
                                   .main = i <= SLOT_THROUGHPUT, .shown = true};
    }
}

enum status jsim_step_solve(const struct source *source, const struct point *point,
                            bool queue_times, const struct solver_options *options,
                            struct jsim_step *step, struct error *error) {
    const struct network *network = &step->model.network;
    *step = (struct jsim_step){.jsim = source->jsim};
    TRY(source_build(source, point, &step->model, error));
    struct metric_set metrics = {.count = SLOT_COUNT * network->stage_count};
    metrics.items = arena_array(&step->model.arena, metrics.count, sizeof *metrics.items);
    step->in_blocking = arena_array(&step->model.arena, 2 * network->stage_count, sizeof(bool));
    if (!metrics.items || !step->in_blocking) {
        return FAIL_MEMORY(error);
    }
    find_blocking(step, step->in_blocking + network->stage_count);
    for (size_t s = 0; s < network->stage_count; s++) {
        ask(network, s, queue_times, metrics.items + SLOT_COUNT * s);
    }
    return solver_run_best(&step->model, &metrics, options, &step->result, &step->solver, error);
}

void jsim_step_free(struct jsim_step *step) {
    result_free(&step->result);
    model_free(&step->model);
}

static size_t count_nodes(const struct jsim *jsim, enum jsim_node_kind kind) {
    size_t count = 0;
    for (size_t k = 0; k < jsim->node_count; k++) {
        count += jsim->nodes[k].kind == kind;
    }
    return count;
}

/* What the stages of the model, or of one node, have. */
struct traits {
    bool closed, blocking, patience;
    bool losses; /* of any kind */
    bool drops;  /* of customers that come from another node than a source */
};

static struct traits find_traits(const struct jsim_step *step, size_t node) {
    const struct network *network = &step->model.network;
    struct traits traits = {0};
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        const struct station *station = &network->stations[stage->station];
        const bool open = network->chains[stage->chain].open;
        if (node == JSIM_ALL || strcmp(station->name, step->jsim->nodes[node].name) == 0) {
            traits.closed |= !open;
            traits.blocking |= step->in_blocking[s];
            traits.patience |= stage->has_patience;
            traits.losses |= stage->has_patience || (open && station->capacity > 0);
            traits.drops |= station->capacity > 0 && station->when_full == FULL_DROP;
        }
    }
    return traits;
}

#define SWITCHED "JMT's releases differ in what it means where classes switch"
#define LOST "it leaves out customers that are lost on the way, and no metric does"
#define BLOCKED "JSIM counts a blocked customer at the station that it waits for"

/* For a measure that follows a customer from source to sink, or once around. */
static const char *passage_obstacle(const struct jsim_step *step, const struct jsim_value *value) {
    const struct traits all = find_traits(step, JSIM_ALL);
    if (count_nodes(step->jsim, JSIM_CLASS_SWITCH) > 0 &&
        (all.closed || value->class != JSIM_ALL)) {
        return SWITCHED;
    }
    if (value->measure == JSIM_RESIDENCE_TIME) {
        return all.losses ? LOST : NULL;
    }
    return value->measure == JSIM_RESPONSE_TIME && (all.drops || all.patience) ? LOST : NULL;
}

static const char *stay_obstacle(struct traits traits) {
    return traits.blocking ? BLOCKED : traits.patience ? LOST : NULL;
}

static const char *node_obstacle(const struct jsim_step *step, const struct jsim_value *value) {
    const enum jsim_node_kind kind = step->jsim->nodes[value->node].kind;
    const struct traits here = find_traits(step, value->node);
    switch (value->measure) {
    case JSIM_NUMBER:
        return here.blocking ? BLOCKED : NULL;
    case JSIM_THROUGHPUT:
        return kind == JSIM_CLASS_SWITCH && value->class != JSIM_ALL ? SWITCHED : NULL;
    case JSIM_RESPONSE_TIME:
        if (kind != JSIM_SINK) {
            return stay_obstacle(here);
        }
        return count_nodes(step->jsim, JSIM_SINK) > 1 ||
                       (value->class == JSIM_ALL && find_traits(step, JSIM_ALL).closed)
                   ? "no metric tells customers apart by their sink"
                   : passage_obstacle(step, value);
    case JSIM_RESIDENCE_TIME:
        return here.blocking ? BLOCKED : passage_obstacle(step, value);
    case JSIM_QUEUE_TIME:
        return kind == JSIM_PREEMPTIVE_SERVER || kind == JSIM_SHARED_SERVER
                   ? "under pre-emption or sharing it has no counterpart in Trivet"
                   : stay_obstacle(here);
    case JSIM_UTILIZATION:
    case JSIM_DROP_RATE:
    case JSIM_OTHER_MEASURE:
        return NULL;
    }
    UNREACHABLE();
}

const char *jsim_obstacle(const struct jsim_step *step, const struct jsim_value *value) {
    if (value->measure == JSIM_OTHER_MEASURE) {
        return "this measure has no counterpart in Trivet";
    }
    if (step->blocks_finite) {
        return "in JSIM a blocked customer frees its place, so a blocked station holds more than "
               "its capacity";
    }
    if (value->measure == JSIM_DROP_RATE && find_traits(step, value->node).patience) {
        return "beside reneging it has no counterpart in Trivet";
    }
    if (value->node != JSIM_ALL) {
        return node_obstacle(step, value);
    }
    return value->measure == JSIM_THROUGHPUT || value->measure == JSIM_RESPONSE_TIME
               ? passage_obstacle(step, value)
               : NULL;
}

static const struct value zero = {.state = VALUE_KNOWN, .df = INFINITY};

/* A function of two values with these derivatives. Estimates from one run depend on one another,
 * and the sum of their errors is a bound however they do. */
static struct value combine(double value, struct value a, double by_a, struct value b,
                            double by_b) {
    return (struct value){.state = a.state < b.state ? a.state : b.state,
                          .value = value,
                          .se = fabs(by_a) * a.se + fabs(by_b) * b.se,
                          .df = fmin(a.se > 0 ? a.df : INFINITY, b.se > 0 ? b.df : INFINITY)};
}

static struct value stage_term(const struct jsim_step *step, size_t s, enum term term) {
    const struct stage *stage = &step->model.network.stages[s];
    const struct station *station = &step->model.network.stations[stage->station];
    const struct value *slots = step->result.values + SLOT_COUNT * s;
    const struct value rate = slots[SLOT_THROUGHPUT];
    const double mean = distribution_mean(&stage->time);
    const double lost = slots[SLOT_LOSS].value;
    switch (term) {
    case TERM_NUMBER:
        return slots[SLOT_NUMBER];
    case TERM_THROUGHPUT:
    case TERM_COMPLETIONS:
        return rate;
    case TERM_WAITING:
        return mean > 0 && !station->infinite && station->discipline != STATION_PS
                   ? slots[SLOT_WAITING]
                   : zero;
    case TERM_BUSY:
        return combine(rate.value * mean, rate, mean, zero, 0);
    case TERM_DROPS:
        return mean > 0 && station->capacity > 0
                   ? combine(rate.value * lost / (1 - lost), rate, lost / (1 - lost),
                             slots[SLOT_LOSS], rate.value / pow(1 - lost, 2))
                   : zero;
    }
    UNREACHABLE();
}

static struct value sum(const struct jsim_step *step, enum term term, size_t node, size_t class) {
    const struct jsim *jsim = step->jsim;
    struct value total = zero;
    for (size_t k = 0; k < jsim->node_count; k++) {
        for (size_t r = 0; r < jsim->class_count && (node == JSIM_ALL || node == k); r++) {
            const bool completes =
                jsim->nodes[k].kind == JSIM_SINK || jsim->classes[r].reference == k;
            if ((class != JSIM_ALL && class != r) || (term == TERM_COMPLETIONS && !completes)) {
                continue;
            }
            const size_t s = stages_find(&step->model.network, jsim->nodes[k].visits[r].stage);
            const struct value part =
                s < step->model.network.stage_count ? stage_term(step, s, term) : zero;
            total = combine(total.value + part.value, total, 1, part, 1);
        }
    }
    return total;
}

static struct value ratio(struct value a, struct value b) {
    if (b.state == VALUE_KNOWN && b.value == 0) {
        return (struct value){.state = VALUE_UNDEFINED};
    }
    return combine(a.value / b.value, a, 1 / b.value, b, a.value / (b.value * b.value));
}

/* Those that JSIM divides a utilization by, or 0 for a delay. Overrides keep stations in place. */
static size_t count_servers(const struct jsim_step *step, size_t node) {
    const struct network *network = &step->model.network;
    return node < network->station_count && step->jsim->nodes[node].servers > 0
               ? network->stations[node].servers
               : 0;
}

static struct value measure(const struct jsim_step *step, const struct jsim_value *value) {
    const size_t node = value->node;
    const size_t class = value->class;
    const bool whole = node == JSIM_ALL || step->jsim->nodes[node].kind == JSIM_SINK;
    const struct value completions = sum(step, TERM_COMPLETIONS, JSIM_ALL, class);
    const struct value throughput =
        node == JSIM_ALL ? completions : sum(step, TERM_THROUGHPUT, node, class);
    switch (value->measure) {
    case JSIM_NUMBER:
        return sum(step, TERM_NUMBER, node, class);
    case JSIM_THROUGHPUT:
        return throughput;
    case JSIM_RESPONSE_TIME:
        return ratio(sum(step, TERM_NUMBER, whole ? JSIM_ALL : node, class), throughput);
    case JSIM_RESIDENCE_TIME:
        return ratio(sum(step, TERM_NUMBER, node, class), completions);
    case JSIM_QUEUE_TIME:
        return ratio(sum(step, TERM_WAITING, node, class), throughput);
    case JSIM_UTILIZATION:
        return ratio(
            sum(step, TERM_BUSY, node, class),
            (struct value){VALUE_KNOWN, .value = fmax(1, (double)count_servers(step, node))});
    case JSIM_DROP_RATE:
        return sum(step, TERM_DROPS, node, class);
    case JSIM_OTHER_MEASURE:
        break;
    }
    UNREACHABLE();
}

struct expectation jsim_expect(const struct jsim_step *step, const struct jsim_value *value) {
    const bool share = value->measure == JSIM_UTILIZATION && count_servers(step, value->node) > 0;
    const bool solved = step->result.kind == RESULT_EXACT || step->result.kind == RESULT_ESTIMATE;
    struct expectation expected = {.share = share, .ceiling = share ? 1 : INFINITY, .steady = true};
    expected.value = solved ? measure(step, value) : (struct value){.state = VALUE_ABSENT};
    expected.solver = expected.value.state == VALUE_ABSENT ? SOLVER_COUNT : step->solver;
    expected.undefined = expected.value.state == VALUE_UNDEFINED || step->result.no_long_run;
    expected.no_long_run = step->result.no_long_run ? step->result.reason : NULL;
    return expected;
}
