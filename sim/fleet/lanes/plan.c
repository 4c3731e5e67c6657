#include "sim/fleet/lanes/plan.h"

#include <string.h>

#include "sim/fleet/facts.h"

struct planner {
    const struct fleet *fleet;
    struct lanes_plan *plan;
    bool full;
};

static bool is_short(const struct fleet *fleet, const struct condition *condition, size_t module) {
    return condition->failed[module] > fleet->modules[module].spares;
}

static bool runs(const struct fleet *fleet, const struct condition *condition) {
    for (size_t m = 0; m < fleet->module_count; m++) {
        if (is_short(fleet, condition, m)) {
            return false;
        }
    }
    return !condition->standby;
}

static size_t repairers_on(const struct fleet *fleet, const struct condition *condition) {
    size_t count = 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        count += condition->in_repair[m];
    }
    return count;
}

static void add_move(struct planner *planner, struct move move, const struct condition *to) {
    struct lanes_plan *plan = planner->plan;
    if (plan->move_count == LANES_MOST_MOVES || plan->condition_count == LANES_MOST_MOVES) {
        planner->full = true;
        return;
    }
    plan->conditions[plan->condition_count] = *to;
    while (memcmp(&plan->conditions[move.to], to, sizeof *to) != 0) {
        move.to++;
    }
    plan->condition_count += move.to == plan->condition_count;

    size_t place = plan->move_count++;
    for (; place > 0 &&
           (plan->moves[place - 1].kind > move.kind || plan->moves[place - 1].level > move.level);
         place--) {
        plan->moves[place] = plan->moves[place - 1];
    }
    plan->moves[place] = move;
    plan->failures_end += move.kind == MOVE_FAILURE;
    plan->repairs_end += move.kind != MOVE_START;
}

static void add_failure(struct planner *planner, size_t from, size_t m) {
    const struct module *module = &planner->fleet->modules[m];
    struct condition to = planner->plan->conditions[from];
    const double spares = (double)(module->spares - to.failed[m]);
    const double rate = ((double)module->needed + module->dormancy * spares) / module->failure.mean;
    to.failed[m]++;
    add_move(planner, (struct move){rate, from, .module = m, .kind = MOVE_FAILURE}, &to);
}

static void add_repair(struct planner *planner, size_t from, size_t m) {
    struct condition to = planner->plan->conditions[from];
    const double rate = to.in_repair[m] / planner->fleet->modules[m].repair.mean;
    to.failed[m]--;
    to.in_repair[m]--;
    to.standby = planner->fleet->pool > 0;
    add_move(planner, (struct move){rate, from, .module = m, .kind = MOVE_REPAIR}, &to);
}

static void add_start(struct planner *planner, size_t from, size_t m) {
    const struct fleet *fleet = planner->fleet;
    struct condition to = planner->plan->conditions[from];
    struct move move = {to.failed[m] - to.in_repair[m], from, .module = m, .kind = MOVE_START};
    switch (fleet->discipline) {
    case FLEET_FCFS:
    case FLEET_RANDOM:
        break;
    case FLEET_STOPPED_FIRST:
    case FLEET_PRIORITY:
        move.level = fleet->modules[m].rank + (is_short(fleet, &to, m) ? 0 : fleet->module_count);
        break;
    }
    to.in_repair[m]++;
    add_move(planner, move, &to);
}

static void add_moves(struct planner *planner, size_t from) {
    const struct fleet *fleet = planner->fleet;
    struct lanes_plan *plan = planner->plan;
    const struct condition condition = plan->conditions[from];
    if (runs(fleet, &condition)) {
        plan->running[plan->running_count++] = from;
    }
    for (size_t m = 0; m < fleet->module_count; m++) {
        if (runs(fleet, &condition)) {
            add_failure(planner, from, m);
        }
        if (condition.in_repair[m] > 0) {
            add_repair(planner, from, m);
        }
        if (condition.failed[m] > condition.in_repair[m] &&
            repairers_on(fleet, &condition) < fleet->repairers) {
            add_start(planner, from, m);
        }
    }
}

/* Without spares nothing is ever pre-empted, and the modules of the waiting units are independent
 * of their order, so `fcfs` gives the same counts as `random`. With spares the order matters. */
static bool counts_suffice(const struct fleet *fleet) {
    switch (fleet->discipline) {
    case FLEET_FCFS:
        return !fleet_has_spares(fleet);
    case FLEET_RANDOM:
    case FLEET_STOPPED_FIRST:
    case FLEET_PRIORITY:
        return !fleet_has_spares(fleet) || fleet->preempt == PREEMPT_NONE;
    }
    UNREACHABLE();
}

bool lanes_plan(const struct fleet *fleet, struct lanes_plan *plan) {
    if (fleet->module_count > LANES_MOST_MODULES || !fleet_is_exponential(fleet) ||
        !counts_suffice(fleet)) {
        return false;
    }
    *plan = (struct lanes_plan){
        .machines = (double)fleet->machines,
        .pool = (double)fleet->pool,
        .crew = (double)fleet->repairers,
        .condition_count = fleet->pool > 0 ? 2 : 1,
        .conditions[1].standby = true,
    };
    struct planner planner = {fleet, plan, false};
    for (size_t from = 0; from < plan->condition_count && !planner.full; from++) {
        add_moves(&planner, from);
    }
    const bool ranked = plan->moves[plan->move_count - 1].level > 0;
    if (!fleet_has_spares(fleet) && fleet->pool == 0 && !ranked) {
        plan->simple_modules = fleet->module_count;
    }
    return !planner.full;
}
