#include "markov/fleet/chain.h"

#include "markov/fleet/counts.h"
#include "markov/fleet/general.h"
#include "markov/fleet/moves.h"
#include "markov/fleet/units.h"

static void observe(const void *context, const uint32_t *state, double *features) {
    const struct fleet_rules *rules = context;
    const struct fleet *fleet = rules->fleet;
    const struct census census = rules->count(rules, state);
    const size_t down = census.stopped > fleet->pool ? census.stopped - fleet->pool : 0;
    features[FEATURE_RUNNING] = (double)(fleet->machines - down);
    features[FEATURE_DOWN] = (double)down;
    features[FEATURE_BUSY] = (double)(census.busy[0] + census.busy[1] + census.busy[2]);
    features[FEATURE_WAITING] = (double)census.waiting;
    features[FEATURE_FAILED] = features[FEATURE_WAITING] + features[FEATURE_BUSY];
    features[FEATURE_REPAIR_RATE] = census.repair_rate;
    features[FEATURE_WATCHED_BUSY] = (double)census.busy[WATCHED_TEAM];
    features[FEATURE_MARKED_RUNS] = census.marked_runs;
    features[FEATURE_TAG_WAITS] = census.tag_waits;
    for (size_t i = 0; rules->metrics && i < rules->metrics->count; i++) {
        const struct metric *metric = &rules->metrics->items[i];
        features[FLEET_FEATURES + i] = metric->kind == METRIC_P_DOWN && metric->count == down;
    }
}

enum status markov_fleet_rules(struct fleet_rules *rules, const struct fleet *fleet,
                               const struct metric_set *metrics, size_t watched, bool keep_modules,
                               struct error *error) {
    *rules = (struct fleet_rules){
        .fleet = fleet, .metrics = metrics, .team_count = 1, .team_size = {fleet->repairers}};
    rules->marked = watched == WATCH_MACHINE;
    if (watched < fleet->repairers) {
        rules->team_count = MOST_TEAMS;
        rules->team_size[0] = watched;
        rules->team_size[1] = 1;
        rules->team_size[2] = fleet->repairers - watched - 1;
    }
    rules->process.rules = rules;
    rules->process.observe = observe;
    rules->process.clock = markov_fleet_general(fleet) ? markov_fleet_clock : NULL;
    rules->process.feature_count = FLEET_FEATURES + (metrics ? metrics->count : 0);
    if (!keep_modules && !rules->marked && markov_fleet_counts_suffice(fleet)) {
        return markov_counts_prepare(rules, error);
    }
    rules->process.expand = markov_units_expand;
    return markov_units_prepare(rules, error);
}

bool markov_fleet_asks_for(const struct metric_set *metrics, enum metric_kind kind) {
    bool found = false;
    for (size_t i = 0; metrics && i < metrics->count; i++) {
        found = found || metrics->items[i].kind == kind;
    }
    return found;
}

/* The rate at which a general repair ends is no feature of a state. */
static double repair_flow(const struct ctmc *ctmc) {
    const struct moves *moves = &ctmc->moves;
    double flow = 0;
    for (size_t i = 0; i < moves->states; i++) {
        for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
            flow += moves->event[e] == EVENT_REPAIR ? ctmc->pi[i] * moves->rate[e] : 0;
        }
    }
    return flow;
}

enum status markov_fleet_chain_solve(struct fleet_chain *chain, const struct fleet *fleet,
                                     const struct metric_set *metrics, size_t watched,
                                     const struct markov_options *options, struct error *error) {
    const bool labelled =
        (metrics && options->variances) || markov_fleet_asks_for(metrics, METRIC_P_WAIT);
    TRY(markov_fleet_rules(&chain->rules, fleet, metrics, watched, options->keep_modules, error));
    TRY(markov_ctmc_open(&chain->ctmc, &chain->rules.process, options, labelled, error));
    TRY(markov_ctmc_build(&chain->ctmc, chain->rules.start, error));
    if (fleet->repairers == 0) {
        return STATUS_OK;
    }
    chain->ctmc.equations.spare_digits = markov_fleet_asks_for(metrics, METRIC_WAITING_VARIANCE) ||
                                         markov_fleet_asks_for(metrics, METRIC_PROFIT);
    TRY(markov_ctmc_solve(&chain->ctmc, error));
    if (chain->rules.process.clock) {
        chain->ctmc.means[FEATURE_REPAIR_RATE] = repair_flow(&chain->ctmc);
    }
    return STATUS_OK;
}

void markov_fleet_chain_free(struct fleet_chain *chain) {
    markov_ctmc_free(&chain->ctmc);
    arena_free(&chain->rules.arena);
}
