/* Mistakes in the crew, the spares and the order of repairs. */
#include "base/text.h"
#include "model/read/read.h"
#include "validate/check/diagnose/neighbours/neighbours.h"

static void list_reversed_order(const struct fleet *fleet, struct neighbours *list) {
    char order[MESSAGE_SIZE] = "";
    for (size_t rank = fleet->module_count; rank-- > 0;) {
        for (size_t m = 0; m < fleet->module_count; m++) {
            if (fleet->modules[m].rank == rank) {
                text_append(order, sizeof order, "%s%s", *order ? ", " : "",
                            fleet->modules[m].name);
            }
        }
    }
    neighbour_begin(list, "the priorities reversed");
    neighbour_change(list, "order=[%s]", order);
}

/* Otherwise every failed unit is urgent, and nothing is ever pre-empted. */
static bool has_spares(const struct fleet *fleet) {
    size_t m = 0;
    while (m < fleet->module_count && fleet->modules[m].spares == 0) {
        m++;
    }
    return m < fleet->module_count;
}

static bool may_preempt(enum fleet_discipline discipline) {
    switch (discipline) {
    case FLEET_FCFS:
    case FLEET_RANDOM:
        return false;
    case FLEET_STOPPED_FIRST:
    case FLEET_PRIORITY:
        return true;
    }
    UNREACHABLE();
}

static void list_disciplines(const struct fleet *fleet, struct neighbours *list) {
    static const char *const words[] = {"no pre-emption", "pre-empted repairs that resume",
                                        "pre-empted repairs that restart"};
    for (size_t d = 0; fleet_disciplines[d]; d++) {
        neighbour_begin(list, "the discipline %s", fleet_disciplines[d]);
        neighbour_change(list, "discipline=%s", fleet_disciplines[d]);
        if (!may_preempt((enum fleet_discipline)d) && fleet->preempt != PREEMPT_NONE) {
            neighbour_change(list, "preempt=none");
        } else if (may_preempt((enum fleet_discipline)d) && d != fleet->discipline &&
                   has_spares(fleet)) {
            const bool preempts = fleet->preempt != PREEMPT_NONE;
            neighbour_begin(list, "the discipline %s, %s pre-emption", fleet_disciplines[d],
                            preempts ? "without" : "with");
            neighbour_change(list, "discipline=%s", fleet_disciplines[d]);
            neighbour_change(list, "preempt=%s", preempts ? "none" : "resume");
        }
    }
    for (size_t p = 0; p < COUNT_OF(words); p++) {
        neighbour_begin(list, "%s", words[p]);
        neighbour_change(list, "preempt=%s", preempt_names[p]);
    }
    if (fleet->discipline == FLEET_PRIORITY) {
        list_reversed_order(fleet, list);
    }
}

static void list_counts(const struct module *module, struct neighbours *list) {
    char path[MESSAGE_SIZE] = "";
    char words[MESSAGE_SIZE] = "";
    text_append(path, sizeof path, "modules.%s.spares", module->name);
    text_append(words, sizeof words, "spare for %s", module->name);
    neighbours_off_by_one(list, path, words, module->spares);
    path[0] = words[0] = '\0';
    text_append(path, sizeof path, "modules.%s.needed", module->name);
    text_append(words, sizeof words, "unit of %s needed", module->name);
    neighbours_off_by_one(list, path, words, module->needed);
}

/* Spares sit on one machine each, while a pool of whole machines serves all. */
static void list_spares_for_pool(const struct fleet *fleet, struct neighbours *list) {
    for (size_t m = 0; m < fleet->module_count && m < MOST_VARIED; m++) {
        const struct module *module = &fleet->modules[m];
        if (fleet->pool > 0) {
            neighbour_begin(list, "spares for %s on each machine in place of the pool",
                            module->name);
            neighbour_change(list, "pool=0");
            neighbour_change(list, "modules.%s.spares=%zu", module->name, fleet->pool);
        }
        for (size_t all = 0; module->spares > 0 && all < 2; all++) {
            neighbour_begin(list, "%s in place of the spares for %s",
                            all ? "one pool of them all" : "a pool", module->name);
            neighbour_change(list, "modules.%s.spares=0", module->name);
            neighbour_change(list, "pool=%zu", module->spares * (all ? fleet->machines : 1));
        }
    }
    if (fleet->pool > 0) {
        neighbour_begin(list, "the pool's machines running like the others");
        neighbour_change(list, "pool=0");
        neighbour_change(list, "machines=%zu", fleet->machines + fleet->pool);
    }
}

static void list_spares(const struct fleet *fleet, const struct module *module,
                        struct neighbours *list) {
    static const char *const warmth[] = {"cold", "half-warm", "hot"};
    for (size_t i = 0; i < COUNT_OF(warmth); i++) {
        neighbour_begin(list, "%s spares for %s", warmth[i], module->name);
        neighbour_change(list, "modules.%s.dormancy=%g", module->name, (double)i / 2);
    }
    neighbour_begin(list, "no spares for %s", module->name);
    neighbour_change(list, "modules.%s.spares=0", module->name);
    for (size_t m = 0; m < fleet->module_count && m < MOST_VARIED; m++) {
        const struct module *other = &fleet->modules[m];
        const size_t ways = other->spares > 0 ? 0 : 1 + (module->dormancy != other->dormancy);
        for (size_t i = 0; i < ways; i++) {
            neighbour_begin(list, "the spares on %s instead of %s", other->name, module->name);
            neighbour_change(list, "modules.%s.spares=0", module->name);
            neighbour_change(list, "modules.%s.spares=%zu", other->name, module->spares);
            neighbour_change(list, "modules.%s.dormancy=%.10g", other->name,
                             (i == 0 ? module : other)->dormancy);
        }
    }
}

void neighbours_of_fleet(const struct fleet *fleet, struct neighbours *list) {
    size_t spared = 0;
    list_disciplines(fleet, list);
    for (size_t m = 0; m < fleet->module_count; m++) {
        if (fleet->modules[m].spares > 0 && ++spared <= MOST_VARIED / 2) {
            list_spares(fleet, &fleet->modules[m], list);
        }
    }
    neighbour_begin(list, "no spares");
    for (size_t m = 0; spared > 1 && m < fleet->module_count; m++) {
        neighbour_change(list, "modules.%s.spares=0", fleet->modules[m].name);
    }
    neighbour_begin(list, "no pool");
    neighbour_change(list, "pool=0");
    neighbour_begin(list, "one repairer");
    neighbour_change(list, "repairers=1");
    list_spares_for_pool(fleet, list);
    neighbours_off_by_one(list, "machines", "machine", fleet->machines);
    neighbours_off_by_one(list, "repairers", "repairer", fleet->repairers);
    neighbours_off_by_one(list, "pool", "standby machine", fleet->pool);
    for (size_t m = 0; m < fleet->module_count && m < MOST_VARIED; m++) {
        list_counts(&fleet->modules[m], list);
    }
}
