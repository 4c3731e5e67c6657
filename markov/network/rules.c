#include "markov/network/rules.h"

#include "markov/network/general.h"
#include "markov/phases.h"

static void insert_by_rank(const struct network *network, struct station_plan *plan, size_t stage) {
    size_t at = plan->stage_count++;
    for (; at > 0 && network->stages[plan->stages[at - 1]].rank > network->stages[stage].rank;
         at--) {
        plan->stages[at] = plan->stages[at - 1];
    }
    plan->stages[at] = stage;
}

static size_t closed_customers(const struct network *network, const struct station_plan *plan) {
    size_t customers = 0;
    for (size_t i = 0; i < plan->stage_count; i++) {
        const size_t chain = network->stages[plan->stages[i]].chain;
        size_t first = 0;
        while (network->stages[plan->stages[first]].chain != chain) {
            first++;
        }
        customers += first == i ? network->chains[chain].population : 0;
    }
    return customers;
}

static enum service choose_service(const struct network_rules *rules, const struct station *station,
                                   const struct station_plan *plan) {
    if (plan->servers == plan->customers) {
        return SERVICE_SHARED;
    }
    const bool one_stage = plan->stage_count == 1;
    if (one_stage && rules->stages[plan->stages[0]].phases == 1) {
        return SERVICE_SHARED;
    }
    switch (station->discipline) {
    case STATION_PS:
        return SERVICE_SHARED;
    case STATION_FCFS:
        return one_stage ? SERVICE_RANKED : SERVICE_ORDERED;
    case STATION_PRIORITY:
        return one_stage || !preempt_interrupts(station->preempt) ? SERVICE_RANKED
                                                                  : SERVICE_PREEMPTIVE;
    }
    UNREACHABLE();
}

static void find_stages(const struct network_rules *rules, size_t k, size_t *stages) {
    const struct network *network = rules->network;
    const struct station *station = &network->stations[k];
    struct station_plan *plan = &rules->stations[k];
    plan->stages = stages;
    for (size_t s = 0; s < network->stage_count; s++) {
        if (network->stages[s].station == k && rules->stages[s].phases > 0) {
            insert_by_rank(network, plan, s);
            plan->open = plan->open || network->chains[network->stages[s].chain].open;
        }
    }
    plan->unbounded = plan->open && station->capacity == 0;
    plan->queues = !station->infinite && station->discipline != STATION_PS;
}

static void plan_service(const struct network_rules *rules, size_t k) {
    const struct station *station = &rules->network->stations[k];
    struct station_plan *plan = &rules->stations[k];
    plan->customers =
        closed_customers(rules->network, plan) + (plan->unbounded ? rules->bound + 1 : 0);
    if (station->capacity && (plan->open || station->capacity < plan->customers)) {
        plan->customers = station->capacity;
    }
    const bool ample = station->infinite || station->servers > plan->customers;
    plan->servers = ample ? plan->customers : station->servers;
    plan->service = choose_service(rules, station, plan);
}

/* The one open stage of a station that behaves alike however long that stage's queue is, or
 * SIZE_MAX. */
static size_t repeating_stage(const struct network_rules *rules, size_t k) {
    const struct network *network = rules->network;
    const struct station_plan *plan = &rules->stations[k];
    size_t open = 0;
    size_t stage = 0;
    for (size_t i = 0; i < plan->stage_count; i++) {
        if (network->chains[network->stages[plan->stages[i]].chain].open) {
            open++;
            stage = plan->stages[i];
        }
    }
    if (open > 1 || network->stations[k].infinite || rules->stages[stage].patience > 0) {
        return SIZE_MAX;
    }
    switch (network->stations[k].discipline) {
    case STATION_FCFS:
        return plan->stage_count == 1 ? stage : SIZE_MAX;
    case STATION_PS:
        return plan->stage_count == 1 && rules->stages[stage].phases == 1 ? stage : SIZE_MAX;
    case STATION_PRIORITY:
        return stage;
    }
    UNREACHABLE();
}

/* The largest K of a p_number.K at an unbounded station. */
static size_t largest_asked(const struct network_rules *rules) {
    size_t largest = 0;
    for (size_t i = 0; rules->metrics && i < rules->metrics->count; i++) {
        const struct metric *metric = &rules->metrics->items[i];
        if (metric->kind == METRIC_STAGE_P_NUMBER && metric->count > largest &&
            rules->stations[rules->network->stages[metric->index].station].unbounded) {
            largest = metric->count;
        }
    }
    return largest < MOST_MOVES ? largest : MOST_MOVES;
}

/* The bound lets every server be busy, every speed apply and every asked number be passed, with
 * three levels to spare. A truncated chain can also fill every finite station. */
static void plan_extent(struct network_rules *rules, size_t bound) {
    size_t unbounded = 0;
    size_t finite = 0;
    rules->bound = largest_asked(rules) + 3;
    for (size_t k = 0; k < rules->network->station_count; k++) {
        const struct station *station = &rules->network->stations[k];
        if (rules->stations[k].unbounded) {
            rules->level_stage = unbounded++ ? SIZE_MAX : repeating_stage(rules, k);
            rules->bound += station->servers + station->speed_count;
        }
        finite += rules->stations[k].open ? station->capacity : 0;
    }
    const bool geometric = rules->level_stage != SIZE_MAX && !rules->general;
    rules->extent = !unbounded ? EXTENT_FINITE : geometric ? EXTENT_LEVELS : EXTENT_TRUNCATED;
    rules->bound += rules->extent == EXTENT_TRUNCATED ? finite : 0;
    rules->bound = bound > rules->bound ? bound : rules->bound;
}

static enum status plan_stage(struct network_rules *rules, size_t s, struct error *error) {
    const struct stage *stage = &rules->network->stages[s];
    const struct station *station = &rules->network->stations[stage->station];
    struct stage_plan *plan = &rules->stages[s];
    rules->population += stage->population;
    plan->phases = phase_count(&stage->time);
    plan->rate = plan->phases > 0 ? phase_rate(&stage->time, 0) : 0;
    if (stage->has_arrivals) {
        rules->sources[rules->source_count++] =
            (struct source_plan){.time = &stage->arrivals, .stage = s};
    }
    if (!stage->has_patience || plan->phases == 0 || station->infinite ||
        station->discipline == STATION_PS) {
        return STATUS_OK;
    }
    if (is_general(&stage->patience) || phase_count(&stage->patience) != 1) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "the patience at stage %s is %s; a chain needs it exponential", stage->name,
                    distribution_name(stage->patience.kind));
    }
    plan->patience = phase_rate(&stage->patience, 0);
    return STATUS_OK;
}

bool markov_network_hop_blocks(const struct network_rules *rules, size_t hop) {
    const struct network *network = rules->network;
    const size_t from = rules->hops.from[hop];
    const size_t to = rules->hops.items[hop].to;
    if (from > rules->hops.exit || to == rules->hops.exit || rules->stages[from].phases == 0) {
        return false;
    }
    const size_t k = network->stages[to].station;
    return k != network->stages[from].station && network->stations[k].when_full == FULL_BLOCK &&
           network->stations[k].capacity == rules->stations[k].customers;
}

/* Each blocked customer holds a server, so the servers that feed a station bound its list. */
static enum status plan_blocking(struct network_rules *rules, struct error *error) {
    const struct network *network = rules->network;
    for (size_t h = 0; h < rules->hops.count; h++) {
        const size_t from = rules->hops.from[h];
        const size_t to = rules->hops.items[h].to;
        if (markov_network_hop_blocks(rules, h)) {
            struct station_plan *feeder = &rules->stations[network->stages[from].station];
            rules->blocking = feeder->blockable = true;
            rules->stations[network->stages[to].station].blocked_room += feeder->servers;
        } else if (from < rules->hops.exit && rules->stages[from].phases == 0 &&
                   network->stages[from].population > 0) {
            const size_t capacity = network->stations[network->stages[to].station].capacity;
            if (capacity > 0 && capacity < rules->population) {
                return FAIL(error, STATUS_UNSUPPORTED,
                            "customers who start at %s, which takes no time, may find no place; "
                            "start them at a stage that takes time",
                            network->stages[from].name);
            }
        }
    }
    return STATUS_OK;
}

enum status markov_network_plan(struct network_rules *rules, const struct network *network,
                                const struct metric_set *metrics, size_t bound,
                                struct error *error) {
    *rules = (struct network_rules){.network = network, .metrics = metrics};
    rules->general = markov_network_general(network) != NULL;
    rules->stations = arena_array(&rules->arena, network->station_count, sizeof *rules->stations);
    rules->stages = arena_array(&rules->arena, network->stage_count, sizeof *rules->stages);
    rules->sources = arena_array(&rules->arena, network->stage_count, sizeof *rules->sources);
    size_t *stages = arena_array(&rules->arena, network->stage_count, sizeof *stages);
    if (!rules->stations || !rules->stages || !rules->sources || !stages) {
        return FAIL_MEMORY(error);
    }
    for (size_t s = 0; s < network->stage_count; s++) {
        TRY(plan_stage(rules, s, error));
    }
    for (size_t k = 0; k < network->station_count; k++) {
        find_stages(rules, k, stages);
        stages += rules->stations[k].stage_count;
    }
    plan_extent(rules, bound);
    for (size_t k = 0; k < network->station_count; k++) {
        plan_service(rules, k);
    }
    TRY(markov_network_check_general(rules, error));
    TRY(markov_hops_find(&rules->hops, network, &rules->arena, error));
    return plan_blocking(rules, error);
}

/* Lists and queues end with a 0, and a queue has room for one who is only passing through. */
static size_t place_station(struct network_rules *rules, struct station_plan *plan, size_t width) {
    const bool counts = plan->service == SERVICE_RANKED || plan->service == SERVICE_ORDERED;
    const size_t before = width;
    for (size_t i = 0; i < plan->stage_count; i++) {
        struct stage_plan *stage = &rules->stages[plan->stages[i]];
        if (counts || stage->phases > 1) {
            stage->detail = width;
            width += plan->service == SERVICE_PREEMPTIVE ? plan->servers + 1 : stage->phases;
        }
    }
    if (plan->service == SERVICE_ORDERED) {
        plan->queue = width;
        width += plan->customers - plan->servers + 1;
    }
    plan->plain = width == before;
    for (size_t i = 0; plan->service == SERVICE_PREEMPTIVE && i < plan->stage_count; i++) {
        struct stage_plan *stage = &rules->stages[plan->stages[i]];
        stage->begun = stage->patience > 0 ? width++ : 0;
        rules->remembers = rules->remembers || stage->begun;
    }
    plan->first = before;
    plan->end = width;
    plan->held = plan->blockable ? width++ : 0;
    plan->blocked = plan->blocked_room ? width : 0;
    return width + plan->blocked_room;
}

/* A move needs a copy of the state for each service that it starts in a random phase. It starts two
 * for its own customer and two for each that it unblocks, all but the last at a finite station. */
static size_t most_copies(const struct network_rules *rules) {
    size_t moved = rules->blocking ? 2 : 1;
    bool random = false;
    for (size_t k = 0; k < rules->network->station_count; k++) {
        const struct station_plan *plan = &rules->stations[k];
        moved += plan->blockable && plan->blocked ? plan->servers : 0;
    }
    for (size_t s = 0; s < rules->network->stage_count; s++) {
        random = random || phase_entries(&rules->network->stages[s].time) > 1;
    }
    return random ? 1 + 2 * moved : 1;
}

static size_t largest_number(const struct network_rules *rules) {
    size_t largest = rules->population | rules->network->stage_count;
    for (size_t s = 0; s < rules->network->stage_count; s++) {
        const size_t station = rules->network->stages[s].station;
        const bool listed = rules->stations[station].service == SERVICE_PREEMPTIVE;
        largest |= listed ? rules->stages[s].phases : 0;
    }
    for (size_t k = 0; k < rules->network->station_count; k++) {
        largest |= rules->stations[k].customers;
    }
    for (size_t i = 0; i < rules->source_count; i++) {
        largest |= phase_count(rules->sources[i].time);
    }
    return largest | (rules->blocking ? rules->hops.count : 0);
}

static bool has_own_feature(enum metric_kind kind) {
    switch (kind) {
    case METRIC_STAGE_P_NUMBER:
    case METRIC_STAGE_QUEUE_LENGTH:
    case METRIC_STAGE_WAITING_TIME:
    case METRIC_STATION_BLOCKED:
    case METRIC_REGION_NUMBER:
    case METRIC_REGION_RESPONSE_TIME:
    case METRIC_OPEN_NUMBER:
    case METRIC_OPEN_RESPONSE_TIME:
        return true;
    case METRIC_STAGE_NUMBER:
    case METRIC_STAGE_THROUGHPUT:
    case METRIC_STAGE_RESPONSE_TIME:
    case METRIC_STATION_UTILIZATION:
    case METRIC_STAGE_P_WAIT:
    case METRIC_STAGE_P_LOSS:
    case METRIC_STAGE_P_ABANDON:
    case METRIC_STAGE_WAIT_WITHIN:
    case METRIC_STAGE_CYCLE_TIME:
    case METRIC_OPEN_THROUGHPUT:
        CASES_OF_FLEET_METRICS
        return false;
    }
    UNREACHABLE();
}

enum status markov_network_rules(struct network_rules *rules, struct error *error) {
    const struct metric_set *metrics = rules->metrics;
    const struct network *network = rules->network;
    const size_t metric_count = metrics ? metrics->count : 0;
    size_t width = network->stage_count + 1;
    for (size_t k = 0; k < network->station_count; k++) {
        width = place_station(rules, &rules->stations[k], width);
    }
    for (size_t i = 0; i < rules->source_count; i++) {
        rules->sources[i].phase = width++;
    }
    TRY(markov_check_width((double)width, error));
    if (rules->population > MOST_MOVES || largest_number(rules) > UINT32_MAX / 2) {
        return FAIL(error, STATUS_LIMIT, "a chain holds at most %d customers", MOST_MOVES);
    }
    rules->counting = arena_array(&rules->arena, metric_count, sizeof *rules->counting);
    if (!rules->counting) {
        return FAIL_MEMORY(error);
    }
    size_t features = feature_of_metric(network, 0);
    for (size_t i = 0; i < metric_count; i++) {
        if (has_own_feature(metrics->items[i].kind)) {
            rules->counting[rules->counting_count++] = i;
            features = feature_of_metric(network, i + 1);
        }
    }
    rules->process =
        (struct process){.rules = rules,
                         .width = width,
                         .largest = (uint32_t)largest_number(rules),
                         .scratch = most_copies(rules) * (width + 1 + network->stage_count),
                         .feature_count = features};
    return STATUS_OK;
}
