#include "markov/fleet/rules.h"

#include "markov/fleet/lives.h"

size_t markov_fleet_most_failed(const struct fleet *fleet) {
    size_t most = 1;
    for (size_t m = 0; m < fleet->module_count; m++) {
        most += fleet->modules[m].spares;
    }
    return most;
}

bool markov_fleet_counts_suffice(const struct fleet *fleet) {
    return markov_fleet_most_failed(fleet) == 1 && !lives_have_phases(fleet);
}

/* The order says nothing when all waiting units and their machines are alike, or none is served. */
bool markov_fleet_is_ordered(const struct fleet *fleet, bool marked) {
    const size_t each = markov_fleet_most_failed(fleet);
    const bool keeps_ages = fleet->modules[0].needed > 1 && lives_have_phases(fleet);
    const bool alike = !marked && fleet->module_count == 1 &&
                       ((each == 1 && !keeps_ages) || fleet->machines + fleet->pool == 1);
    const double most = (double)(fleet->machines + fleet->pool) * (double)each;
    return is_first_come(fleet) && !alike && fleet->repairers > 0 &&
           most > (double)fleet->repairers;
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
    if (fleet->repairers == 0) {
        return rank == SIZE_MAX; /* all are as one */
    }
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
