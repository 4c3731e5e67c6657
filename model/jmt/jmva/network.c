/* JMVA takes product form for granted, whatever the classes' times, and processor sharing is the
 * discipline under which that is true. */
#include "model/jmt/jmva.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "model/jmt/tree.h"

/* JMVA pads a list with zeros past the population that it was typed for. */
static size_t count_times(const struct jmva *jmva, const struct jmva_service *service) {
    size_t customers = 0;
    size_t count = service->time_count;
    for (size_t r = 0; r < jmva->class_count; r++) {
        customers += jmva->classes[r].population;
    }
    while (count > 1 && service->times[count - 1] == 0 &&
           (count > customers || service->times[0] == 0)) {
        count--;
    }
    return count;
}

static double speed(const struct jmva_service *service, size_t count, size_t level) {
    return service->times[0] / service->times[level < count ? level : count - 1];
}

/* All classes that take time there must speed up alike, or there is no product form. */
static enum status find_pace(const struct reader *reader, const struct jmva *jmva,
                             const struct jmva_station *station, const struct jmva_service **pace) {
    for (const struct jmva_service *s = station->services;
         s < station->services + jmva->class_count; s++) {
        const size_t count = count_times(jmva, s);
        if (!s->stage || (count == 1 && s->times[0] == 0)) {
            continue;
        }
        *pace = *pace ? *pace : s;
        const size_t pace_count = count_times(jmva, *pace);
        for (size_t i = 0; i < count || i < pace_count; i++) {
            if (i < count && s->times[i] == 0) {
                return FIELD_FAIL(reader, station->element,
                                  "'%s' has a time of 0 with %zu customers, but not with all",
                                  station->name, i + 1);
            }
            if (fabs(speed(s, count, i) / speed(*pace, pace_count, i) - 1) > 1e-11) {
                return FIELD_FAIL(
                    reader, station->element,
                    "the classes' times at '%s' must change with the load in the same "
                    "proportion, but differ at %zu customers",
                    station->name, i + 1);
            }
        }
    }
    return STATUS_OK;
}

static enum status add_speeds(const struct reader *reader, const struct jmva *jmva,
                              const struct jmva_station *station, struct node *entry) {
    const struct jmva_service *pace = NULL;
    TRY(find_pace(reader, jmva, station, &pace));
    const size_t count = pace ? count_times(jmva, pace) : 0;
    struct node *speeds = pace ? node_add(reader->arena, entry, "speeds", NODE_LIST) : NULL;
    for (size_t i = 0; i < count; i++) {
        if (!tree_add_number(reader->arena, speeds, NULL, speed(pace, count, i))) {
            return FAIL_MEMORY(reader->error);
        }
    }
    return STATUS_OK;
}

static bool is_empty_open(const struct jmva_class *class) {
    return class->open && class->rate == 0;
}

static enum status add_order(const struct reader *reader, const struct jmva *jmva,
                             const struct jmva_station *station, struct node *root,
                             struct node *entry) {
    struct ranked_stage *ranked = arena_array(reader->arena, jmva->class_count, sizeof *ranked);
    size_t count = 0;
    if (!ranked) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t r = 0; r < jmva->class_count; r++) {
        if (station->services[r].stage && !is_empty_open(&jmva->classes[r])) {
            ranked[count++] =
                (struct ranked_stage){station->services[r].stage, jmva->classes[r].priority};
        }
    }
    return tree_add_order(reader, root, entry, ranked, count, station->kind == JMVA_PREEMPTIVE);
}

static enum status add_discipline(const struct reader *reader, const struct jmva *jmva,
                                  const struct jmva_station *station, struct node *root,
                                  struct node *entry) {
    switch (station->kind) {
    case JMVA_DELAY:
        return STATUS_OK;
    case JMVA_LOAD_INDEPENDENT:
    case JMVA_LOAD_DEPENDENT:
        if (!node_add_text(reader->arena, entry, "discipline", "ps")) {
            return FAIL_MEMORY(reader->error);
        }
        return station->kind == JMVA_LOAD_DEPENDENT ? add_speeds(reader, jmva, station, entry)
                                                    : STATUS_OK;
    case JMVA_HEAD_OF_LINE:
    case JMVA_PREEMPTIVE:
        return add_order(reader, jmva, station, root, entry);
    }
    UNREACHABLE();
}

static enum status add_station(const struct reader *reader, const struct jmva *jmva,
                               const struct jmva_station *station, struct node *root) {
    struct arena *arena = reader->arena;
    struct node *entry = node_add(arena, node_find(root, "stations"), station->name, NODE_MAP);
    if (station->kind == JMVA_DELAY
            ? !node_add_text(arena, entry, "servers", "infinite")
            : !tree_add_number(arena, entry, "servers", (double)station->servers)) {
        return FAIL_MEMORY(reader->error);
    }
    entry->line = station->element->line;
    TRY(add_discipline(reader, jmva, station, root, entry));
    tree_set_lines(entry, station->element);
    return STATUS_OK;
}

/* Under priorities the route matters as well as the visits, and a file does not give it. */
static bool has_priorities(const struct jmva *jmva) {
    for (size_t k = 0; k < jmva->station_count; k++) {
        if (jmva->stations[k].kind == JMVA_HEAD_OF_LINE ||
            jmva->stations[k].kind == JMVA_PREEMPTIVE) {
            return true;
        }
    }
    return false;
}

/* The class passes the stations in the file's order, from `first` on. To make v visits on average,
 * it skips one with chance 1 - v, or repeats it with chance 1 - 1/v. */
static bool add_route(struct arena *arena, const struct jmva *jmva, size_t r,
                      const struct jmva_service *service, size_t first, struct node *stage) {
    const char *end = jmva->classes[r].open ? "exit" : jmva->classes[r].name;
    struct node *next = node_add(arena, stage, "next", NODE_MAP);
    double rest = fmin(1, 1 / service->visits);
    bool added = rest == 1 || tree_add_number(arena, next, service->stage, 1 - rest);
    for (size_t k = first; k < jmva->station_count && rest >= FIELD_SMALLEST; k++) {
        const struct jmva_service *later = &jmva->stations[k].services[r];
        const double chance = rest * fmin(1, later->visits);
        added = added && (!later->stage || tree_add_number(arena, next, later->stage, chance));
        rest -= chance;
    }
    return added && (rest < FIELD_SMALLEST || tree_add_number(arena, next, end, rest));
}

/* `later` is the first station that comes after this stage. */
static enum status add_stage(const struct reader *reader, const struct jmva *jmva, size_t r,
                             const struct jmva_service *service, size_t later, struct node *root) {
    struct arena *arena = reader->arena;
    const struct jmva_station *station = &jmva->stations[later > 0 ? later - 1 : 0];
    struct node *stage = NULL;
    TRY(tree_add_stage(reader, station->element, root, service->stage, station->name, &stage));
    const bool routed = jmva->classes[r].open || has_priorities(jmva)
                            ? add_route(arena, jmva, r, service, later, stage)
                            : node_add_text(arena, stage, "chain", jmva->classes[r].name) &&
                                  tree_add_number(arena, stage, "visits", service->visits);
    if (!routed || !tree_add_number(arena, node_add(arena, stage, "time", NODE_MAP), "mean",
                                    service->times[0])) {
        return FAIL_MEMORY(reader->error);
    }
    tree_set_lines(stage, station->element);
    return STATUS_OK;
}

static bool has_open_class(const struct jmva *jmva) {
    for (size_t r = 0; r < jmva->class_count; r++) {
        if (jmva->classes[r].open) {
            return true;
        }
    }
    return false;
}

static enum status add_class(const struct reader *reader, const struct jmva *jmva, size_t r,
                             struct node *root) {
    struct arena *arena = reader->arena;
    const struct jmva_class *class = &jmva->classes[r];
    const struct jmva_service cycle = {class->name, 1, 1, &(double){0}};
    if (text_same(class->name, "exit") && has_open_class(jmva)) {
        return FIELD_FAIL(reader, class->element,
                          "'exit' names the way out of an open model; rename this class");
    }
    struct node *entry = class->open
                             ? node_add(arena, node_find(root, "arrivals"), class->name, NODE_MAP)
                             : tree_add_number(arena, node_find(root, "population"), class->name,
                                               (double)class->population);
    if (!entry || (class->open && !tree_add_number(arena, entry, "rate", class->rate))) {
        return FAIL_MEMORY(reader->error);
    }
    tree_set_lines(entry, class->element);
    TRY(add_stage(reader, jmva, r, &cycle, 0, root));
    for (size_t k = 0; k < jmva->station_count; k++) {
        const struct jmva_service *service = &jmva->stations[k].services[r];
        TRY(service->stage ? add_stage(reader, jmva, r, service, k + 1, root) : STATUS_OK);
    }
    return STATUS_OK;
}

enum status jmva_network(const struct reader *reader, const struct jmva *jmva, struct node **root) {
    *root = tree_network(reader->arena);
    if (!*root) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t r = 0; r < jmva->class_count; r++) {
        TRY(is_empty_open(&jmva->classes[r]) ? STATUS_OK : add_class(reader, jmva, r, *root));
    }
    for (size_t k = 0; k < jmva->station_count; k++) {
        TRY(add_station(reader, jmva, &jmva->stations[k], *root));
    }
    tree_drop_empty_lists(*root);
    return STATUS_OK;
}

/* Also the stages that an override has added to its chain. */
static void drop_class(const struct jmva *jmva, size_t r, struct node *root) {
    const struct node *stages = node_find(root, "stages");
    const char *name = jmva->classes[r].name;
    for (size_t i = stages->count; i-- > 0;) {
        const struct node *stage = stages->children[i];
        bool own =
            strcmp(stage->key, name) == 0 || strcmp(tree_attribute(stage, "chain"), name) == 0;
        for (size_t k = 0; !own && k < jmva->station_count; k++) {
            const char *visited = jmva->stations[k].services[r].stage;
            own = visited && strcmp(stage->key, visited) == 0;
        }
        if (own) {
            tree_remove_stage(root, stage);
        }
    }
    node_remove(node_find(root, "population"), name);
}

void jmva_drop_empty_classes(const struct jmva *jmva, struct node *root) {
    const struct node *population = node_find(root, "population");
    const size_t least = node_find(root, "arrivals") ? 0 : 1;
    if (!population || population->kind != NODE_MAP ||
        node_find(root, "stages")->kind != NODE_MAP) {
        return;
    }
    for (size_t r = jmva->class_count; r-- > 0 && population->count > least;) {
        const struct node *entry = node_find(population, jmva->classes[r].name);
        if (entry && tree_is_zero(entry)) {
            drop_class(jmva, r, root);
        }
    }
    tree_drop_empty_lists(root);
}
