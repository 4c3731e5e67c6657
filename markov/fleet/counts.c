/* A fleet without spares or ages. Every failure stops a machine and picks its module independently
 * of the past, so the module can be drawn when the repair starts. Until then only its rank matters.
 * All failed units are urgent, so none is ever pre-empted.
 *
 * A state is: the tagged unit's rank + 1, or 0; the units waiting in each rank; and for each team,
 * the repairs in each cell. A cell is one phase of one repair distribution. */
#include "markov/fleet/counts.h"

#include <string.h>

#include "markov/phases.h"

enum {
    TAG,
    WAITING,
};

struct cell {
    double rate;
    struct phase_exit exit;
    const struct distribution *repair;
};

struct counts_layout {
    size_t ranks, cell_count;
    size_t active; /* where the teams begin in a state */
    struct cell *cells;
    double *failure_rate; /* of one machine, by rank */
    double *entry;        /* the rate of those failures whose repair starts in a cell, by rank */
};

/* The target of a transition, changed in place and changed back. */
struct counts_draft {
    const struct fleet_rules *rules;
    const struct counts_layout *layout;
    uint32_t *state;
    size_t busy[MOST_TEAMS];
    struct sink *sink;
};

static struct census count(const struct fleet_rules *rules, const uint32_t *state) {
    const struct counts_layout *layout = rules->layout;
    struct census census = {.tag_waits = state[TAG] != 0};
    for (size_t rank = 0; rank < layout->ranks; rank++) {
        census.waiting += state[WAITING + rank];
    }
    census.stopped = census.waiting;
    const uint32_t *active = state + layout->active;
    for (size_t team = 0; team < rules->team_count; team++) {
        for (size_t c = 0; c < layout->cell_count; c++, active++) {
            census.busy[team] += *active;
            census.repair = *active ? layout->cells[c].repair : census.repair;
            census.repair_rate += *active * layout->cells[c].rate * layout->cells[c].exit.ends;
        }
        census.stopped += census.busy[team];
    }
    return census;
}

static void emit(const struct counts_draft *draft, double rate, enum fleet_event event) {
    const bool ends = fleet_keeps_tag(draft->rules) && draft->state[TAG] == 0;
    markov_emit(draft->sink, ends ? NULL : draft->state, draft->rules->process.width, rate, event);
}

static void start_repair(const struct counts_draft *draft, size_t team, size_t rank, double rate,
                         enum fleet_event event) {
    const struct counts_layout *layout = draft->layout;
    uint32_t *active = draft->state + layout->active + team * layout->cell_count;
    for (size_t c = 0; c < layout->cell_count; c++) {
        const double entry = layout->entry[rank * layout->cell_count + c];
        if (entry > 0) {
            active[c]++;
            emit(draft, rate * (entry / layout->failure_rate[rank]), event);
            active[c]--;
        }
    }
}

static void fail(const struct counts_draft *draft, size_t rank, double rate) {
    const struct fleet_rules *rules = draft->rules;
    const size_t team = markov_fleet_idle_team(rules, draft->busy);
    if (team < rules->team_count) {
        start_repair(draft, team, rank, rate, EVENT_FAILURE_SERVED);
        return;
    }
    const uint32_t tag = draft->state[TAG];
    draft->state[TAG] = rules->view == VIEW_FAILURE ? (uint32_t)rank + 1 : tag;
    draft->state[WAITING + rank]++;
    emit(draft, rate, EVENT_FAILURE_WAITS);
    draft->state[WAITING + rank]--;
    draft->state[TAG] = tag;
}

/* The chance that the tagged unit is the one taken from those that wait in this rank. */
static double tag_chance(const struct counts_draft *draft, size_t rank) {
    const uint32_t waiting = draft->state[WAITING + rank];
    if (draft->state[TAG] != rank + 1) {
        return 0;
    }
    return is_first_come(draft->rules->fleet) ? waiting == 1 : 1.0 / waiting;
}

static void take_next(const struct counts_draft *draft, size_t team, double rate) {
    size_t rank = 0;
    while (rank < draft->layout->ranks && draft->state[WAITING + rank] == 0) {
        rank++;
    }
    if (rank == draft->layout->ranks) {
        emit(draft, rate, EVENT_REPAIR);
        return;
    }
    const double chance = tag_chance(draft, rank);
    markov_emit(draft->sink, NULL, 0, rate * chance, EVENT_REPAIR);
    draft->state[WAITING + rank]--;
    start_repair(draft, team, rank, rate * (1 - chance), EVENT_REPAIR);
    draft->state[WAITING + rank]++;
}

static void end_phase(const struct counts_draft *draft, size_t team, size_t c) {
    const struct counts_layout *layout = draft->layout;
    uint32_t *active = draft->state + layout->active + team * layout->cell_count + c;
    const double rate = *active * layout->cells[c].rate;
    const struct phase_exit chances = layout->cells[c].exit;
    if (*active == 0) {
        return;
    }
    active[0]--;
    if (chances.ends > 0) {
        markov_sink_mark(draft->sink, CLOCK_EXPIRES);
        take_next(draft, team, rate * chances.ends);
        markov_sink_mark(draft->sink, CLOCK_RUNS_ON);
    }
    if (chances.goes_on > 0) {
        active[1]++;
        emit(draft, rate * chances.goes_on, EVENT_PHASE);
        active[1]--;
    }
    active[0]++;
}

static void expand(const void *context, const uint32_t *state, uint32_t *scratch,
                   struct sink *sink) {
    const struct fleet_rules *rules = context;
    const struct fleet *fleet = rules->fleet;
    const struct counts_layout *layout = rules->layout;
    const struct census census = count(rules, state);
    struct counts_draft draft = {.rules = rules, .layout = layout, .state = scratch, .sink = sink};
    memcpy(scratch, state, rules->process.width * sizeof *state);
    memcpy(draft.busy, census.busy, sizeof draft.busy);

    const size_t whole = fleet->machines + fleet->pool - census.stopped;
    const size_t running = whole < fleet->machines ? whole : fleet->machines;
    for (size_t rank = 0; fleet_sees_failures(rules) && running && rank < layout->ranks; rank++) {
        const double rate = (double)running * layout->failure_rate[rank];
        if (fleet_is_over(rules, census.stopped + 1)) {
            markov_emit(sink, NULL, 0, rate, EVENT_FAILURE_WAITS);
        } else {
            fail(&draft, rank, rate);
        }
    }
    for (size_t team = 0; fleet_sees_repairs(rules) && team < rules->team_count; team++) {
        for (size_t c = 0; c < layout->cell_count; c++) {
            end_phase(&draft, team, c);
        }
    }
}

static void fill_module(const struct fleet *fleet, size_t m, size_t first_cell,
                        const struct counts_layout *layout) {
    const struct module *module = &fleet->modules[m];
    const struct distribution *dist = &module->repair;
    const size_t rank = markov_fleet_ranks_below(fleet, module->rank);
    const double rate = (double)module->needed / module->failure.mean;
    layout->failure_rate[rank] += rate;
    for (size_t p = 0; p < phase_count(dist); p++) {
        layout->cells[first_cell + p] =
            (struct cell){phase_rate(dist, p), phase_exit(dist, p), dist};
    }
    for (size_t p = 0; p < phase_entries(dist); p++) {
        layout->entry[rank * layout->cell_count + first_cell + p] +=
            rate * phase_entry_chance(dist, p);
    }
}

enum status markov_counts_prepare(struct fleet_rules *rules, struct error *error) {
    const struct fleet *fleet = rules->fleet;
    struct arena *arena = &rules->arena;
    struct counts_layout *layout = arena_array(arena, 1, sizeof *layout);
    size_t *first_cell = arena_array(arena, fleet->module_count, sizeof *first_cell);
    if (!layout || !first_cell) {
        return FAIL_MEMORY(error);
    }
    for (size_t m = 0; m < fleet->module_count; m++) {
        const size_t same = markov_fleet_same_repair(fleet, m);
        first_cell[m] = same < m ? first_cell[same] : layout->cell_count;
        layout->cell_count += same < m ? 0 : phase_count(&fleet->modules[m].repair);
    }
    layout->ranks = markov_fleet_ranks_below(fleet, SIZE_MAX);
    layout->active = WAITING + layout->ranks;
    const size_t width = layout->active + rules->team_count * layout->cell_count;
    TRY(markov_check_width((double)width, error));
    layout->cells = arena_array(arena, layout->cell_count, sizeof *layout->cells);
    layout->failure_rate = arena_array(arena, layout->ranks, sizeof(double));
    layout->entry = arena_array(arena, layout->ranks * layout->cell_count, sizeof(double));
    rules->start = arena_array(arena, width, sizeof *rules->start);
    if (!layout->cells || !layout->failure_rate || !layout->entry || !rules->start) {
        return FAIL_MEMORY(error);
    }
    for (size_t m = 0; m < fleet->module_count; m++) {
        fill_module(fleet, m, first_cell[m], layout);
    }
    rules->layout = layout;
    rules->count = count;
    rules->process.expand = expand;
    rules->process.width = rules->process.scratch = width;
    rules->process.largest = (uint32_t)((fleet->machines + fleet->pool) | layout->ranks);
    return STATUS_OK;
}
