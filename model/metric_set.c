/* Collects the metrics of a run: those asked for or the defaults, and always the main ones. */
#include "model/metric.h"

#include <string.h>

#include "base/text.h"

enum {
    P_DOWN_DEFAULT_MACHINES = 30
};

struct collector {
    struct metric_set *set;
    bool defaults; /* otherwise only the main metrics are added, unshown */
    size_t asked;  /* how many the user named */
    bool out_of_memory;
};

size_t metric_set_find(const struct metric_set *set, const char *name) {
    size_t i = 0;
    while (i < set->count && strcmp(set->items[i].name, name) != 0) {
        i++;
    }
    return i;
}

static bool append(struct metric_set *set, struct metric metric) {
    struct metric *items = arena_grow(&set->arena, set->items, set->count, sizeof metric);
    if (!items || !metric.name) {
        return false;
    }
    set->items = items;
    items[set->count++] = metric;
    return true;
}

static void offer(struct collector *collector, struct metric metric) {
    metric.main = metric_is_main(metric.kind);
    metric.shown = collector->defaults;
    bool wanted = metric.main || collector->defaults;
    for (size_t i = 0; wanted && i < collector->asked; i++) {
        const struct metric *other = &collector->set->items[i];
        wanted = other->kind != metric.kind || other->index != metric.index;
    }
    if (wanted && !append(collector->set, metric)) {
        collector->out_of_memory = true;
    }
}

static void offer_fleet(struct collector *collector, const struct fleet *fleet) {
    offer(collector, (struct metric){.name = "availability", .kind = METRIC_AVAILABILITY});
    offer(collector, (struct metric){.name = "down", .kind = METRIC_DOWN});
    offer(collector, (struct metric){.name = "utilization", .kind = METRIC_UTILIZATION});
    offer(collector, (struct metric){.name = "throughput", .kind = METRIC_THROUGHPUT});
    offer(collector, (struct metric){.name = "waiting_time", .kind = METRIC_WAITING_TIME});
    if (fleet->has_economics) {
        offer(collector, (struct metric){.name = "profit", .kind = METRIC_PROFIT});
    }
    for (size_t k = 0; fleet->machines <= P_DOWN_DEFAULT_MACHINES && k <= fleet->machines; k++) {
        const char *name = arena_printf(&collector->set->arena, "p_down.%zu", k);
        offer(collector, (struct metric){.name = name, .kind = METRIC_P_DOWN, .count = k});
    }
}

static void offer_named(struct collector *collector, const char *owner, const char *suffix,
                        enum metric_kind kind, size_t index) {
    const char *name = arena_printf(&collector->set->arena, "%s.%s", owner, suffix);
    offer(collector, (struct metric){.name = name, .kind = kind, .index = index});
}

static void offer_network(struct collector *collector, const struct network *network) {
    for (size_t i = 0; i < network->stage_count; i++) {
        const char *name = network->stages[i].name;
        offer_named(collector, name, "number", METRIC_STAGE_NUMBER, i);
        offer_named(collector, name, "throughput", METRIC_STAGE_THROUGHPUT, i);
        offer_named(collector, name, "response_time", METRIC_STAGE_RESPONSE_TIME, i);
    }
    for (size_t i = 0; i < network->station_count; i++) {
        const struct station *station = &network->stations[i];
        if (!station->infinite) {
            offer_named(collector, station->name, "utilization", METRIC_STATION_UTILIZATION, i);
        }
    }
    for (size_t i = 0; i < network->region_count; i++) {
        offer_named(collector, network->regions[i].name, "response_time",
                    METRIC_REGION_RESPONSE_TIME, i);
    }
}

/* Reads the metric at the start of the list and moves past it. A stage's name may hold commas, so
 * the name is the shortest run of items that makes sense. */
static enum status take_one(const struct model *model, const char **list, struct metric_set *set,
                            struct error *error) {
    enum {
        MOST_COMMAS = 8
    };
    struct error later;
    size_t length = strcspn(*list, ",");
    for (int commas = 0; commas <= MOST_COMMAS; commas++) {
        char *name = arena_text(&set->arena, *list, length);
        if (!name) {
            return FAIL_MEMORY(error);
        }
        struct metric metric;
        const bool last = (*list)[length] == '\0';
        if (metric_parse(model, text_trim(name), &metric, commas ? &later : error) == STATUS_OK) {
            *list = last ? NULL : *list + length + 1;
            const bool repeated = metric_set_find(set, metric.name) < set->count;
            return repeated || append(set, metric) ? STATUS_OK : FAIL_MEMORY(error);
        }
        if (last) {
            break;
        }
        length += 1 + strcspn(*list + length + 1, ",");
    }
    return STATUS_BAD_INPUT;
}

static enum status collect(const struct model *model, const char *names, struct metric_set *set,
                           struct error *error) {
    struct collector collector = {.set = set, .defaults = names == NULL};
    while (names) {
        TRY(take_one(model, &names, set, error));
    }
    collector.asked = set->count;
    if (model->kind == MODEL_FLEET) {
        offer_fleet(&collector, &model->fleet);
    } else {
        offer_network(&collector, &model->network);
    }
    return collector.out_of_memory ? FAIL_MEMORY(error) : STATUS_OK;
}

enum status metric_set_build(const struct model *model, const char *names, struct metric_set *set,
                             struct error *error) {
    *set = (struct metric_set){0};
    const enum status status = collect(model, names, set, error);
    if (status != STATUS_OK) {
        metric_set_free(set);
    }
    return status;
}

void metric_set_free(struct metric_set *set) {
    arena_free(&set->arena);
    *set = (struct metric_set){0};
}
