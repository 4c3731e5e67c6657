/* Which theorem covers each station of an open or mixed network.
 *
 * Stations with product form and no losses are quasi-reversible (Kelly). Given Poisson arrivals,
 * any network of them, mixed or not, lets its open customers out in independent Poisson streams. So
 * a station with nothing else upstream has Poisson arrivals, and may itself be of any kind. What
 * leaves any other station is not Poisson, and if it can come back, neither is what arrives. */
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "mva/assumptions.h"
#include "mva/open/open.h"

static bool has_product_form(const struct open_station *station) {
    return !has_waiting_room(station->centre.station) || (station->exponential && !station->ranked);
}

/* Marks the nodes that feel what happens at this one: those downstream, and at the same queues. */
static void spread(const struct open_network *open, size_t node, bool *felt) {
    const struct flows *flows = &open->flows;
    const size_t k = flows_station(flows, node);
    if (felt[node]) {
        return;
    }
    felt[node] = true;
    for (size_t to = 1; to < flows->timed; to++) {
        if (flows_route(flows, node, to) > 0 ||
            (flows_station(flows, to) == k && !open->stations[k].centre.delay)) {
            spread(open, to, felt);
        }
    }
}

static void spread_output(const struct open_network *open, size_t node, bool *felt) {
    const struct flows *flows = &open->flows;
    for (size_t to = 1; to < flows->timed; to++) {
        if (flows_route(flows, node, to) > 0 &&
            flows_station(flows, to) != flows_station(flows, node)) {
            spread(open, to, felt);
        }
    }
}

static void spread_arrivals(const struct open_network *open, size_t s, bool *passed, bool *felt) {
    const struct stage *stage = &open->network->stages[s];
    if (stage->time.kind != DIST_ZERO) {
        spread(open, open->flows.node[s], felt);
    } else if (!passed[s]) {
        passed[s] = true;
        for (size_t i = 0; i < stage->route_count; i++) {
            spread_arrivals(open, stage->routes[i].to, passed, felt);
        }
    }
}

static void find_poisson(struct open_network *open, bool *passed, bool *felt) {
    const struct flows *flows = &open->flows;
    for (size_t s = 0; s < open->network->stage_count; s++) {
        const struct stage *stage = &open->network->stages[s];
        if (stage->has_arrivals && stage->arrivals.kind != DIST_EXPONENTIAL) {
            spread_arrivals(open, s, passed, felt);
        }
    }
    for (size_t node = 1; node < flows->timed; node++) {
        const struct open_station *station = &open->stations[flows_station(flows, node)];
        if (!has_product_form(station) || open_loses(station)) {
            spread_output(open, node, felt);
        }
    }
    for (size_t node = 1; node < flows->timed; node++) {
        open->stages[flows->stage[node]].poisson = !felt[node];
    }
}

/* Priorities at two stations that feed each other can starve both in turn (Rybko and Stolyar). */
static enum status refuse_crossed_priorities(const struct open_network *open, struct error *error) {
    const struct flows *flows = &open->flows;
    const size_t count = open->network->station_count;
    bool *felt = arena_array(open->arena, count, flows->timed * sizeof *felt);
    for (size_t k = 0; felt && k < count; k++) {
        if (!open->stations[k].ranked) {
            continue;
        }
        const size_t node = flows->node[open->stations[k].centre.stages[0]];
        spread(open, node, felt + k * flows->timed);
        for (size_t j = 0; j < k; j++) {
            if (felt[j * flows->timed + node] &&
                felt[k * flows->timed + flows->node[open->stations[j].centre.stages[0]]]) {
                return FAIL(error, STATUS_UNSUPPORTED,
                            "stations '%s' and '%s' feed each other and serve by priority, so "
                            "their queues may grow without bound at loads below 1",
                            open->network->stations[j].name, open->network->stations[k].name);
            }
        }
    }
    return felt ? STATUS_OK : FAIL_MEMORY(error);
}

/* How the stages of one station compare. */
struct stage_traits {
    bool all_impatient;
    bool exponential_patience; /* with one mean */
    bool lost_work;            /* `restart` can hit a time that is not exponential */
};

static struct stage_traits find_traits(const struct network *network, const struct centre *centre) {
    const struct stage *first = &network->stages[centre->stages[0]];
    struct stage_traits traits = {true, true, false};
    for (size_t i = 0; i < centre->stage_count; i++) {
        const struct stage *stage = &network->stages[centre->stages[i]];
        traits.all_impatient &= stage->has_patience;
        traits.exponential_patience &= stage->patience.kind == DIST_EXPONENTIAL &&
                                       distribution_equal(&stage->patience, &first->patience);
    }
    traits.lost_work = centre_restarted(network, centre) != NULL;
    return traits;
}

/* Why not even an approximation applies, to follow the station's name. NULL when one does. */
static const char *refusal(const struct open_station *station, struct stage_traits traits) {
    if (station->blocks && (station->feedback || station->impatient)) {
        return "can block other stations, and has feedback or patience";
    }
    if (station->shared && (open_loses(station) || station->ranked)) {
        return "serves open and closed chains with priority, a capacity or patience";
    }
    if (station->ranked && open_loses(station)) {
        return "has priority as well as a capacity or patience";
    }
    if (station->impatient && !traits.all_impatient) {
        return "has stages with patience and stages without";
    }
    return station->ranked && traits.lost_work ? "throws work away under `preempt: restart`" : NULL;
}

static enum theorem choose(const struct open_network *open, const struct open_station *station,
                           struct stage_traits traits, const char **obstacle) {
    const struct station *definition = station->centre.station;
    const bool plain = !station->feedback && !station->shared &&
                       !centre_has_speeds(&station->centre) && !open_loses(station);
    if (station->centre.delay) {
        return THEOREM_DELAY;
    }
    if (station->blocks) {
        *obstacle = "can block other stations";
        return THEOREM_NONE;
    }
    if (!open->stages[station->centre.stages[0]].poisson) {
        *obstacle = "has arrivals that are not Poisson, and is no plain G/M/c queue";
        return station->source && plain && station->exponential && !station->ranked
                   ? THEOREM_RENEWAL
                   : THEOREM_NONE;
    }
    if (has_product_form(station)) {
        *obstacle = "has patience with feedback, or patience that is not exponential with one mean";
        if (station->impatient && (station->feedback || !traits.exponential_patience)) {
            return THEOREM_NONE;
        }
        return open_loses(station) ? THEOREM_BIRTH_DEATH : THEOREM_PRODUCT_FORM;
    }
    if (!plain) {
        *obstacle = "has no product form, and Pollaczek's and Cobham's formulas allow no feedback, "
                    "speeds, capacity, patience or closed chain";
        return THEOREM_NONE;
    }
    *obstacle = "has several servers, with pre-emption or times that are not exponential with one "
                "mean";
    return definition->servers == 1 ||
                   (station->exponential && !interrupts_service(definition->preempt))
               ? THEOREM_COBHAM
               : THEOREM_NONE;
}

static const char *birth_death_name(const struct open_station *station) {
    const struct station *definition = station->centre.station;
    if (station->impatient) {
        return "Erlang A";
    }
    if (definition->capacity == definition->servers) {
        return "Erlang B";
    }
    return shares_processor(definition) ? "M/G/c/K under ps" : "M/M/c/K";
}

static const char *theorem_name(const struct open_network *open,
                                const struct open_station *station) {
    const char *network = open->closed.chain_count > 0 ? "mixed BCMP product form"
                          : open->flows.timed > 2 || station->feedback
                              ? "Jackson or BCMP product form"
                              : NULL;
    switch (station->theorem) {
    case THEOREM_NONE:
        return "two-moment decomposition";
    case THEOREM_DELAY:
        if (!open->stages[station->centre.stages[0]].poisson) {
            return "Little's law";
        }
        return network ? network : "M/G/∞";
    case THEOREM_PRODUCT_FORM:
        if (network || centre_has_speeds(&station->centre)) {
            return network ? network : "birth–death process";
        }
        return shares_processor(station->centre.station) ? "M/G/c under ps" : "Erlang C";
    case THEOREM_BIRTH_DEATH:
        return birth_death_name(station);
    case THEOREM_COBHAM:
        return station->ranked ? "Cobham's formula" : "Pollaczek–Khinchine";
    case THEOREM_RENEWAL:
        return "G/M/c";
    }
    UNREACHABLE();
}

static enum status judge_station(struct open_network *open, struct open_station *station,
                                 struct result *result, struct error *error) {
    const char *name = station->centre.station->name;
    const struct stage_traits traits = find_traits(open->network, &station->centre);
    const char *obstacle = refusal(station, traits);
    if (obstacle) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "no formula applies: station '%s' %s; try the chain or the simulator", name,
                    obstacle);
    }
    station->theorem = choose(open, station, traits, &obstacle);
    if (station->theorem == THEOREM_NONE && result->kind == RESULT_EXACT) {
        result->kind = RESULT_APPROXIMATE;
        snprintf(result->reason, sizeof result->reason, "station '%s' %s", name, obstacle);
    }
    const char *method = theorem_name(open, station);
    if (!strstr(result->method, method)) {
        text_append(result->method, sizeof result->method, "%s%s", result->method[0] ? ", " : "",
                    method);
    }
    return STATUS_OK;
}

enum status open_choose_theorems(struct open_network *open, struct result *result,
                                 struct error *error) {
    const size_t stages = open->network->stage_count;
    bool *marks = arena_array(open->arena, 2 * stages + 1, sizeof *marks);
    if (!marks) {
        return FAIL_MEMORY(error);
    }
    find_poisson(open, marks, marks + stages);
    result->kind = RESULT_EXACT;
    result->method[0] = '\0';
    for (size_t k = 0; k < open->network->station_count; k++) {
        if (open->stations[k].centre.stage_count > 0) {
            TRY(judge_station(open, &open->stations[k], result, error));
        }
    }
    return refuse_crossed_priorities(open, error);
}
