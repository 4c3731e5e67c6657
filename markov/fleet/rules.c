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
    return is_first_come(fleet) && !alike && most > (double)fleet->repairers;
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

void markov_fleet_view(const struct fleet_rules *rules, enum fleet_view view,
                       struct fleet_rules *copy) {
    *copy = *rules;
    copy->view = view;
    copy->process.rules = copy;
    copy->arena = (struct arena){0};
}
