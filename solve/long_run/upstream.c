/* A station without a capacity holds nobody back. So unless its customers return to the stations
 * before it, these are a network of their own, whose throughput is the flow that it must serve. */
#include "markov/markov.h"
#include "mva/mva.h"
#include "solve/long_run/facts.h"
#include "solve/long_run/flows.h"

/* Marks the stations that feed `target` or a marked one, or that can block a marked one. */
static void mark_upstream(const struct network *network, size_t target, bool *feeds,
                          bool *upstream) {
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t k = 0; k < network->station_count; k++) {
            const bool fed = k == target || upstream[k];
            if (!fed && !blocks(&network->stations[k])) {
                continue;
            }
            network_find_feeders(network, k, feeds);
            for (size_t i = 0; i < network->stage_count; i++) {
                const size_t from = network->stages[i].station;
                const size_t joins = fed ? from : k;
                if (feeds[i] && takes_time(&network->stages[i]) && from != k &&
                    (fed || upstream[from]) && !upstream[joins]) {
                    upstream[joins] = changed = true;
                }
            }
        }
    }
}

/* Every other stage comes to pass its customers straight on. False if that leaves a chain with no
 * time in it, or hides customers who give up at the target and so never reach its later stages. */
static bool keep_only(const bool *upstream, size_t target, struct network *network) {
    for (size_t i = 0; i < network->stage_count; i++) {
        struct stage *stage = &network->stages[i];
        if (stage->station == target && may_give_up(network, stage)) {
            return false;
        }
        if (!upstream[stage->station]) {
            stage->time = (struct distribution){.kind = DIST_ZERO};
            stage->has_patience = false;
        }
    }
    for (size_t k = 0; k < network->station_count; k++) {
        if (!upstream[k]) {
            network->stations[k] =
                (struct station){.name = network->stations[k].name, .infinite = true};
        }
    }
    for (size_t c = 0; c < network->chain_count; c++) {
        bool timed = false;
        for (size_t i = 0; i < network->stage_count; i++) {
            timed |= network->stages[i].chain == c && takes_time(&network->stages[i]);
        }
        if (!timed) {
            return false;
        }
    }
    return true;
}

/* A solver that does not apply leaves the bounds as they are. */
static enum status take_throughputs(const struct model *before, const struct stop *stop,
                                    const struct metric_set *metrics, size_t station,
                                    struct flows *flows, struct error *error) {
    const struct markov_options chain = {.threads = 1, .brief = true, .stop = stop};
    const struct network *network = &before->network;
    bool exact = false;
    for (int attempt = 0; attempt < 2 && !exact; attempt++) {
        struct result result;
        TRY(result_init(&result, metrics, error));
        const enum status status = attempt == 0
                                       ? mva_solve(before, metrics, &result, error)
                                       : markov_solve(before, metrics, &chain, &result, error);
        exact = status == STATUS_OK && result.kind == RESULT_EXACT;
        for (size_t m = 0; exact && m < metrics->count; m++) {
            const size_t i = metrics->items[m].index;
            if (metrics->items[m].kind == METRIC_STAGE_THROUGHPUT &&
                network->stages[i].station == station && is_open(network, &network->stages[i]) &&
                result.values[m].state == VALUE_KNOWN) {
                flows->least[i] = flows->most[i] = result.values[m].value;
            }
        }
        result_free(&result);
        TRY(status == STATUS_NO_MEMORY ? status : STATUS_OK);
    }
    return STATUS_OK;
}

enum status flows_sharpen(const struct model *model, const struct stop *stop, size_t station,
                          struct arena *arena, struct flows *flows, struct error *error) {
    bool *feeds = arena_array(arena, model->network.stage_count, sizeof *feeds);
    bool *upstream = arena_array(arena, model->network.station_count, sizeof *upstream);
    if (!feeds || !upstream) {
        return FAIL_MEMORY(error);
    }
    mark_upstream(&model->network, station, feeds, upstream);
    if (upstream[station]) {
        return STATUS_OK;
    }
    struct model before = {0};
    struct metric_set metrics = {0};
    enum status status = model_derive(model, &before, error);
    if (status == STATUS_OK && keep_only(upstream, station, &before.network)) {
        status = metric_set_build(&before, "throughput", &metrics, error);
        if (status == STATUS_OK) {
            status = take_throughputs(&before, stop, &metrics, station, flows, error);
        }
    }
    metric_set_free(&metrics);
    model_free(&before);
    return status;
}
