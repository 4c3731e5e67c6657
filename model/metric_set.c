/* Collects the metrics of a run: those asked for or the defaults, and always the main ones. */
#include "model/metric.h"

#include <string.h>

#include "base/text.h"

enum {
    P_DOWN_DEFAULT_MACHINES = 30
};

struct collector {
    struct metric_set *set;
    bool defaults;   /* otherwise only the main metrics are added, unshown */
    size_t asked;    /* how many the user named */
    bool *blockable; /* by station, once it is needed */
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

static bool can_be_blocked(struct collector *collector, const struct network *network,
                           size_t station) {
    if (!collector->blockable) {
        struct arena *arena = &collector->set->arena;
        bool *feeds = arena_array(arena, network->stage_count, sizeof(bool));
        collector->blockable =
            feeds ? arena_array(arena, network->station_count, sizeof(bool)) : NULL;
        if (!collector->blockable) {
            collector->out_of_memory = true;
            return false;
        }
        for (size_t k = 0; k < network->station_count; k++) {
            if (network->stations[k].capacity == 0 || network->stations[k].when_full == FULL_DROP) {
                continue;
            }
            network_find_feeders(network, k, feeds);
            for (size_t i = 0; i < network->stage_count; i++) {
                const struct stage *stage = &network->stages[i];
                collector->blockable[stage->station] |=
                    feeds[i] && stage->station != k && stage->time.kind != DIST_ZERO;
            }
        }
    }
    return collector->blockable[station];
}

/* Arrivals from outside may also come through stages that take no time. */
static bool can_lose(const struct network *network, size_t index) {
    const struct stage *stage = &network->stages[index];
    const struct station *station = &network->stations[stage->station];
    bool loses = stage->has_arrivals || station->when_full == FULL_DROP;
    for (const struct stage *from = network->stages; from < network->stages + network->stage_count;
         from++) {
        for (size_t r = 0; from->time.kind == DIST_ZERO && r < from->route_count; r++) {
            loses = loses || from->routes[r].to == index;
        }
    }
    return loses && station->capacity > 0 && network->chains[stage->chain].open;
}

/* One queue shows all that it has. A network leaves out what is plainly 0. */
static bool is_of_interest(struct collector *collector, const struct network *network,
                           const struct metric *metric) {
    if (network_is_plain_closed(network)) {
        return false;
    }
    if (metric->kind == METRIC_STATION_BLOCKED) {
        return can_be_blocked(collector, network, metric->index);
    }
    if (network->single_queue || metric_definition(metric->kind)->subject != OF_STAGE) {
        return true;
    }
    const struct stage *stage = &network->stages[metric->index];
    const struct station *station = &network->stations[stage->station];
    if (stage->time.kind == DIST_ZERO) {
        return false;
    }
    return metric->kind == METRIC_STAGE_P_LOSS ? can_lose(network, metric->index)
           : metric->kind == METRIC_STAGE_P_ABANDON
               ? stage->has_patience
               : !station->infinite && station->discipline != STATION_PS;
}

static void offer_row(struct collector *collector, const struct model *model,
                      const struct metric_definition *row, size_t index) {
    struct arena *arena = &collector->set->arena;
    const char *owner = metric_subject_name(model, row->subject, index);
    struct metric metric = {.name = row->pattern, .kind = row->kind, .index = index};
    metric.main = metric_role(model, row->kind) == ROLE_MAIN;
    if (metric_obstacle(model, &metric) ||
        (row->role == ROLE_IF_OPEN && !is_of_interest(collector, &model->network, &metric))) {
        return;
    }
    if (row->kind != METRIC_P_DOWN) {
        metric.name = owner ? arena_printf(arena, "%s.%s", owner, row->pattern) : row->pattern;
        offer(collector, metric);
        return;
    }
    const size_t machines = model->fleet.machines;
    for (; machines <= P_DOWN_DEFAULT_MACHINES && metric.count <= machines; metric.count++) {
        metric.name = arena_printf(arena, "p_down.%zu", metric.count);
        offer(collector, metric);
    }
}

/* Each subject gets all the rows of its kind before the next subject gets any. */
static void offer_defaults(struct collector *collector, const struct model *model) {
    size_t count = 0;
    const struct metric_definition *rows = metric_definitions(model, &count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        bool any = false;
        for (; end < count && rows[end].subject == rows[first].subject; end++) {
            any = any || metric_role(model, rows[end].kind) != ROLE_ON_REQUEST;
        }
        for (size_t i = 0; any && i < metric_subject_count(model, rows[first].subject); i++) {
            for (size_t r = first; r < end; r++) {
                if (metric_role(model, rows[r].kind) != ROLE_ON_REQUEST) {
                    offer_row(collector, model, &rows[r], i);
                }
            }
        }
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
    offer_defaults(&collector, model);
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
