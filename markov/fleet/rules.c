#include "markov/fleet/rules.h"

size_t markov_fleet_most_failed(const struct fleet *fleet) {
    size_t most = 1;
    for (size_t m = 0; m < fleet->module_count; m++) {
        most += fleet->modules[m].spares;
    }
    return most;
}

/* The order says nothing when all waiting units are alike. */
bool markov_fleet_is_ordered(const struct fleet *fleet, bool marked) {
    const size_t each = markov_fleet_most_failed(fleet);
    const bool alike = !marked && fleet->module_count == 1 && (each == 1 || fleet->machines == 1);
    const double most = (double)(fleet->machines + fleet->pool) * (double)each;
    return fleet->discipline == FLEET_FCFS && !alike && most > (double)fleet->repairers;
}

size_t markov_fleet_same_repair(const struct fleet *fleet, size_t module) {
    size_t first = 0;
    while (first < module &&
           !distribution_equal(&fleet->modules[first].repair, &fleet->modules[module].repair)) {
        first++;
    }
    return first;
}

size_t markov_fleet_ranks_below(const struct fleet *fleet, size_t rank) {
    size_t count = 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        size_t first = 0;
        while (fleet->modules[first].rank != fleet->modules[m].rank) {
            first++;
        }
        count += first == m && fleet->modules[m].rank < rank;
    }
    return count;
}

size_t markov_fleet_idle_team(const struct fleet_rules *rules, const size_t *busy) {
    size_t team = 0;
    while (team < rules->team_count && busy[team] == rules->team_size[team]) {
        team++;
    }
    return team;
}

static void observe(const void *context, const uint32_t *state, double *features) {
    const struct fleet_rules *rules = context;
    const struct fleet *fleet = rules->fleet;
    const struct census census = rules->count(rules, state);
    const size_t down = census.stopped > fleet->pool ? census.stopped - fleet->pool : 0;
    features[FEATURE_RUNNING] = (double)(fleet->machines - down);
    features[FEATURE_DOWN] = (double)down;
    features[FEATURE_BUSY] = (double)(census.busy[0] + census.busy[1] + census.busy[2]);
    features[FEATURE_WAITING] = (double)census.waiting;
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
    rules->process.feature_count = FLEET_FEATURES + (metrics ? metrics->count : 0);
    return keep_modules || rules->marked || markov_fleet_most_failed(fleet) > 1
               ? markov_units_prepare(rules, error)
               : markov_counts_prepare(rules, error);
}

void markov_fleet_view(const struct fleet_rules *rules, enum fleet_view view,
                       struct fleet_rules *copy) {
    *copy = *rules;
    copy->view = view;
    copy->process.rules = copy;
    copy->arena = (struct arena){0};
}
