#include "model/read/read.h"

#include <string.h>

#include "base/text.h"

const char *const network_keys[] = {"format",   "kind",   "population", "arrivals",
                                    "stations", "stages", "regions",    NULL};

const char *const station_disciplines[] = {"fcfs", "ps", "priority", NULL};

static enum status copy_name(const struct reader *reader, const struct node *node,
                             const char **name) {
    *name = arena_text(reader->arena, node->key, strlen(node->key));
    return *name ? STATUS_OK : FAIL_MEMORY(reader->error);
}

enum status read_refuse_key(const struct reader *reader, const struct node *map, const char *key,
                            const char *why) {
    const struct node *node = node_find_any_case(map, key);
    return node ? FIELD_FAIL(reader, node, "%s", why) : STATUS_OK;
}

static enum status read_speeds(const struct reader *reader, const struct node *speeds,
                               struct station *station) {
    if (station->infinite || station->servers != 1) {
        return FIELD_FAIL(reader, speeds, "speeds are for a station with one server");
    }
    station->speed_count = speeds->kind == NODE_LIST ? speeds->count : 1;
    if (station->speed_count == 0) {
        return FIELD_FAIL(reader, speeds, "expected at least one speed");
    }
    station->speeds = arena_array(reader->arena, station->speed_count, sizeof(double));
    if (!station->speeds) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t i = 0; i < station->speed_count; i++) {
        TRY(field_number(reader, field_item(speeds, i), FIELD_POSITIVE, &station->speeds[i]));
    }
    return STATUS_OK;
}

static enum status read_servers(const struct reader *reader, const struct node *servers,
                                struct station *station) {
    station->infinite = servers && text_same(servers->text, "infinite");
    station->servers = station->infinite ? 0 : 1;
    const enum status status =
        station->infinite ? STATUS_OK
                          : field_count(reader, servers, 1, MODEL_MAX_COUNT, &station->servers);
    if (status == STATUS_BAD_INPUT) {
        text_append(reader->error->message, MESSAGE_SIZE, " (a delay station has 'infinite')");
    }
    return status;
}

static enum status read_capacity(const struct reader *reader, const struct node *capacity,
                                 struct station *station) {
    if (!capacity || text_same(capacity->text, "infinite") || text_same(capacity->text, "none")) {
        return STATUS_OK;
    }
    const enum status status =
        field_count(reader, capacity, 0, MODEL_MAX_COUNT, &station->capacity);
    if (status == STATUS_BAD_INPUT) {
        text_append(reader->error->message, MESSAGE_SIZE, " (for no limit, write 'none')");
    }
    TRY(status);
    if (station->infinite) {
        return FIELD_FAIL(reader, capacity,
                          "a capacity may not be below the servers, which are infinite; write "
                          "`servers: %zu`",
                          station->capacity);
    }
    if (station->capacity < station->servers) {
        return FIELD_FAIL(reader, capacity,
                          "the capacity of %zu is below the %zu server%s; it counts those in "
                          "service too, so %zu waiting place%s a capacity of %zu",
                          station->capacity, station->servers, station->servers == 1 ? "" : "s",
                          station->capacity, station->capacity == 1 ? " means" : "s mean",
                          station->capacity + station->servers);
    }
    return STATUS_OK;
}

enum status read_station_size(const struct reader *reader, const struct node *map,
                              struct station *station) {
    TRY(read_servers(reader, node_find_any_case(map, "servers"), station));
    return read_capacity(reader, node_find_any_case(map, "capacity"), station);
}

enum status read_patience(const struct reader *reader, const struct node *map,
                          struct stage *stage) {
    const struct node *patience = node_find_any_case(map, "patience");
    stage->has_patience =
        patience && !text_same(patience->text, "none") && !text_same(patience->text, "infinite");
    return stage->has_patience ? read_distribution(reader, patience, false, &stage->patience)
                               : STATUS_OK;
}

static enum status read_station(const struct reader *reader, const struct node *map,
                                struct station *station) {
    static const char *const keys[] = {"servers", "discipline", "order",     "preempt",
                                       "speeds",  "capacity",   "when_full", NULL};
    static const char *const when_full_names[] = {"block", "drop", NULL};
    const struct node *preempt_node = node_find_any_case(map, "preempt");
    const struct node *speeds = node_find_any_case(map, "speeds");
    int discipline = STATION_FCFS;
    int preempt = PREEMPT_NONE;
    int when_full = FULL_BLOCK;
    TRY(copy_name(reader, map, &station->name));
    if (map->kind != NODE_SCALAR || *map->text) {
        TRY(read_refuse_key(reader, map, "patience", "this key belongs to a stage"));
        TRY(field_keys(reader, map, keys));
    }
    TRY(read_station_size(reader, map, station));
    TRY(field_choice(reader, node_find_any_case(map, "when_full"), when_full_names, &when_full));
    station->when_full = (enum when_full)when_full;
    TRY(field_choice(reader, node_find_any_case(map, "discipline"), station_disciplines,
                     &discipline));
    TRY(field_choice(reader, preempt_node, preempt_names, &preempt));
    if (discipline != STATION_PRIORITY) {
        TRY(read_unused_order(reader, map));
        if (preempt != PREEMPT_NONE) {
            return FIELD_FAIL(reader, preempt_node, "pre-emption needs `discipline: priority`");
        }
    }
    if (!station->infinite) {
        station->discipline = (enum station_discipline)discipline;
        station->preempt = (enum preempt)preempt;
    }
    return speeds ? read_speeds(reader, speeds, station) : STATUS_OK;
}

static enum status read_stage(const struct reader *reader, const struct node *map,
                              const struct node *stations, struct stage *stage) {
    static const char *const keys[] = {"at", "time", "next", "visits", "chain", "patience", NULL};
    const struct node *at = NULL;
    const struct node *time = NULL;
    const char *station = "";
    TRY(copy_name(reader, map, &stage->name));
    TRY(read_refuse_key(reader, map, "capacity", "this key belongs to a station"));
    TRY(read_refuse_key(reader, map, "arrivals",
                        "this key belongs at the top, as `arrivals: {STAGE: {rate: 1}}`"));
    TRY(field_keys(reader, map, keys));
    TRY(field_require(reader, map, "at", &at));
    TRY(field_text(reader, at, &station));
    TRY(field_lookup(reader, at, station, stations, "station", &stage->station));
    TRY(field_require(reader, map, "time", &time));
    TRY(read_patience(reader, map, stage));
    return read_distribution(reader, time, true, &stage->time);
}

static enum status read_ranks(const struct reader *reader, const struct node *map,
                              const struct node *stages, size_t station, struct network *network) {
    const struct node *order = node_find_any_case(map, "order");
    const bool ranked = network->stations[station].discipline == STATION_PRIORITY;
    bool member[MODEL_MAX_STAGES];
    size_t ranks[MODEL_MAX_STAGES];
    char served[MESSAGE_SIZE / 2] = "";
    size_t members = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        member[i] = network->stages[i].station == station;
        if (member[i]) {
            text_append(served, sizeof served, "%s%s", members++ ? ", " : "",
                        network->stages[i].name);
        }
    }
    if (!order) {
        return ranked && members > 1
                   ? FIELD_FAIL(reader, map, "expected an 'order' of its stages: %s", served)
                   : STATUS_OK;
    }
    TRY(read_order(reader, order, stages, member, "stage", ranks));
    for (size_t i = 0; ranked && i < network->stage_count; i++) {
        if (member[i]) {
            network->stages[i].rank = ranks[i];
        }
    }
    return STATUS_OK;
}

static enum status read_region(const struct reader *reader, const struct node *list,
                               const struct node *stages, struct region *region) {
    TRY(copy_name(reader, list, &region->name));
    if (node_find(stages, list->key)) {
        return FIELD_FAIL(reader, list,
                          "'%s' names both a region and a stage, so %s.response_time is ambiguous",
                          list->key, list->key);
    }
    if (!field_item(list, 0)) {
        return FIELD_FAIL(reader, list, "expected at least one stage");
    }
    region->contains = arena_array(reader->arena, stages->count, sizeof(bool));
    if (!region->contains) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t i = 0; field_item(list, i); i++) {
        const char *name = "";
        size_t stage = 0;
        TRY(field_text(reader, field_item(list, i), &name));
        TRY(field_lookup(reader, field_item(list, i), name, stages, "stage", &stage));
        region->contains[stage] = true;
    }
    return STATUS_OK;
}

static enum status read_regions(const struct reader *reader, const struct node *regions,
                                const struct node *stages, struct network *network) {
    if (!regions || (regions->count == 0 && !*regions->text)) {
        return STATUS_OK;
    }
    TRY(field_names(reader, regions, MODEL_MAX_STAGES));
    network->regions = arena_array(reader->arena, regions->count, sizeof(struct region));
    if (!network->regions) {
        return FAIL_MEMORY(reader->error);
    }
    network->region_count = regions->count;
    for (size_t i = 0; i < regions->count; i++) {
        TRY(read_region(reader, regions->children[i], stages, &network->regions[i]));
    }
    return STATUS_OK;
}

static enum status require_names(const struct reader *reader, const struct node *root,
                                 const char *key, const struct node **found) {
    TRY(field_require(reader, root, key, found));
    return field_names(reader, *found, MODEL_MAX_STAGES);
}

enum status read_network(const struct reader *reader, const struct node *root,
                         struct network *network) {
    const struct node *stations = NULL;
    const struct node *stages = NULL;
    TRY(field_keys(reader, root, network_keys));
    TRY(require_names(reader, root, "stations", &stations));
    TRY(require_names(reader, root, "stages", &stages));
    network->stations = arena_array(reader->arena, stations->count, sizeof(struct station));
    network->stages = arena_array(reader->arena, stages->count, sizeof(struct stage));
    if (!network->stations || !network->stages) {
        return FAIL_MEMORY(reader->error);
    }
    network->station_count = stations->count;
    network->stage_count = stages->count;
    for (size_t i = 0; i < stations->count; i++) {
        TRY(read_station(reader, stations->children[i], &network->stations[i]));
    }
    for (size_t i = 0; i < stages->count; i++) {
        TRY(read_stage(reader, stages->children[i], stations, &network->stages[i]));
    }
    for (size_t i = 0; i < stations->count; i++) {
        TRY(read_ranks(reader, stations->children[i], stages, i, network));
    }
    TRY(read_routing(reader, root, network));
    TRY(read_check_losses(reader, root, network));
    return read_regions(reader, node_find_any_case(root, "regions"), stages, network);
}
