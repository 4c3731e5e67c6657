#include "model/read/read.h"

#include <string.h>

const char *const fleet_keys[] = {"format",  "kind",       "machines", "repairers",
                                  "modules", "discipline", "order",    "preempt",
                                  "pool",    "economics",  NULL};

const char *const fleet_disciplines[] = {"fcfs", "random", "stopped-first", "priority", NULL};

/* Where nothing is repaired, a repair time may be left out. No figure depends on its stand-in. */
static enum status read_repair(const struct reader *reader, const struct node *map, bool repaired,
                               struct module *module) {
    const struct node *repair = NULL;
    if (!repaired && !node_find_any_case(map, "repair")) {
        module->repair = (struct distribution){.kind = DIST_EXPONENTIAL,
                                               .mean = distribution_mean(&module->failure)};
        return STATUS_OK;
    }
    TRY(field_require(reader, map, "repair", &repair));
    return read_distribution(reader, repair, false, &module->repair);
}

static enum status read_module(const struct reader *reader, const struct node *map, bool repaired,
                               struct module *module) {
    static const char *const keys[] = {"failure", "repair", "needed", "spares", "dormancy", NULL};
    const struct node *failure = NULL;
    module->needed = 1;
    module->name = arena_text(reader->arena, map->key, strlen(map->key));
    TRY(module->name ? field_keys(reader, map, keys) : FAIL_MEMORY(reader->error));
    TRY(field_require(reader, map, "failure", &failure));
    TRY(read_distribution(reader, failure, false, &module->failure));
    TRY(read_repair(reader, map, repaired, module));
    TRY(field_count(reader, node_find_any_case(map, "needed"), 1, MODEL_MAX_UNITS,
                    &module->needed));
    TRY(field_count(reader, node_find_any_case(map, "spares"), 0, MODEL_MAX_UNITS,
                    &module->spares));
    return field_number(reader, node_find_any_case(map, "dormancy"), FIELD_SHARE,
                        &module->dormancy);
}

static enum status read_modules(const struct reader *reader, const struct node *modules,
                                struct fleet *fleet) {
    TRY(field_names(reader, modules, MODEL_MAX_MODULES));
    fleet->modules = arena_array(reader->arena, modules->count, sizeof(struct module));
    if (!fleet->modules) {
        return FAIL_MEMORY(reader->error);
    }
    fleet->module_count = modules->count;
    for (size_t i = 0; i < modules->count; i++) {
        TRY(read_module(reader, modules->children[i], fleet->repairers > 0, &fleet->modules[i]));
        if (fleet->pool > 0 && fleet->modules[i].spares > 0) {
            return FIELD_FAIL(reader, node_find_any_case(modules->parent, "pool"),
                              "a pool does not go with module spares, and '%s' has spares",
                              fleet->modules[i].name);
        }
    }
    return STATUS_OK;
}

/* Means that differ only by the rounding of 1 / rate tie. */
static void rank_by_repair(struct fleet *fleet) {
    double means[MODEL_MAX_MODULES];
    for (size_t i = 0; i < fleet->module_count; i++) {
        means[i] = distribution_mean(&fleet->modules[i].repair);
    }
    for (size_t i = 0; i < fleet->module_count; i++) {
        for (size_t j = 0; j < fleet->module_count; j++) {
            fleet->modules[i].rank += means[j] < means[i] * (1 - 1e-14);
        }
    }
}

static enum status read_ranks(const struct reader *reader, const struct node *root,
                              const struct node *modules, struct fleet *fleet) {
    const struct node *order = node_find_any_case(root, "order");
    size_t ranks[MODEL_MAX_MODULES];
    if (order) {
        TRY(read_order(reader, order, modules, NULL, "module", ranks));
    }
    if (fleet->discipline != FLEET_PRIORITY) {
        return read_unused_order(reader, root);
    }
    if (!order) {
        rank_by_repair(fleet);
        return STATUS_OK;
    }
    for (size_t i = 0; i < fleet->module_count; i++) {
        fleet->modules[i].rank = ranks[i];
    }
    return STATUS_OK;
}

static enum status read_discipline(const struct reader *reader, const struct node *root,
                                   struct fleet *fleet) {
    const struct node *preempt_node = node_find_any_case(root, "preempt");
    int discipline = FLEET_FCFS;
    int preempt = PREEMPT_NONE;
    TRY(field_choice(reader, node_find_any_case(root, "discipline"), fleet_disciplines,
                     &discipline));
    TRY(field_choice(reader, preempt_node, preempt_names, &preempt));
    fleet->discipline = (enum fleet_discipline)discipline;
    fleet->preempt = (enum preempt)preempt;
    if (preempt != PREEMPT_NONE && (discipline == FLEET_FCFS || discipline == FLEET_RANDOM)) {
        return FIELD_FAIL(reader, preempt_node,
                          "pre-emption needs the discipline stopped-first or priority, not %s",
                          fleet_disciplines[discipline]);
    }
    return STATUS_OK;
}

static enum status read_economics(const struct reader *reader, const struct node *map,
                                  struct fleet *fleet) {
    static const char *const keys[] = {"revenue", "repairer_cost", NULL};
    if (!map) {
        return STATUS_OK;
    }
    fleet->has_economics = true;
    TRY(field_keys(reader, map, keys));
    TRY(field_number(reader, node_find_any_case(map, "revenue"), FIELD_NOT_NEGATIVE,
                     &fleet->revenue));
    return field_number(reader, node_find_any_case(map, "repairer_cost"), FIELD_NOT_NEGATIVE,
                        &fleet->repairer_cost);
}

enum status read_fleet(const struct reader *reader, const struct node *root, struct fleet *fleet) {
    const struct node *machines = NULL;
    const struct node *modules = NULL;
    fleet->repairers = 1;
    TRY(field_keys(reader, root, fleet_keys));
    TRY(field_require(reader, root, "machines", &machines));
    TRY(field_count(reader, machines, 1, MODEL_MAX_COUNT, &fleet->machines));
    TRY(field_count(reader, node_find_any_case(root, "repairers"), 0, MODEL_MAX_COUNT,
                    &fleet->repairers));
    TRY(field_count(reader, node_find_any_case(root, "pool"), 0, MODEL_MAX_COUNT, &fleet->pool));
    TRY(field_require(reader, root, "modules", &modules));
    TRY(read_modules(reader, modules, fleet));
    TRY(read_discipline(reader, root, fleet));
    TRY(read_ranks(reader, root, modules, fleet));
    return read_economics(reader, node_find_any_case(root, "economics"), fleet);
}
