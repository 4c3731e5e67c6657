/* JMVA takes product form for granted, whatever the classes' times, and processor sharing is the
 * discipline under which that is true. */
#include "model/jmt/jmva.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "model/read/read.h"

static struct node *add_number(struct arena *arena, struct node *parent, const char *key,
                               double value) {
    return node_add_text(arena, parent, key, number_exact(value).text);
}

/* Later complaints about the network then point into the file. */
static void set_lines(struct node *node, const struct node *element) {
    node->line = element->line;
    for (size_t i = 0; i < node->count; i++) {
        set_lines(node->children[i], element);
    }
}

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
        if (!add_number(reader->arena, speeds, NULL, speed(pace, count, i))) {
            return FAIL_MEMORY(reader->error);
        }
    }
    return STATUS_OK;
}

static enum status add_station(const struct reader *reader, const struct jmva *jmva,
                               const struct jmva_station *station, struct node *stations) {
    struct arena *arena = reader->arena;
    struct node *entry = node_add(arena, stations, station->name, NODE_MAP);
    if (station->kind == JMVA_DELAY
            ? !node_add_text(arena, entry, "servers", "infinite")
            : !add_number(arena, entry, "servers", (double)station->servers) ||
                  !node_add_text(arena, entry, "discipline", "ps")) {
        return FAIL_MEMORY(reader->error);
    }
    if (station->kind == JMVA_LOAD_DEPENDENT) {
        TRY(add_speeds(reader, jmva, station, entry));
    }
    set_lines(entry, station->element);
    return STATUS_OK;
}

static enum status add_stage(const struct reader *reader, const struct jmva_class *class,
                             const struct jmva_station *station, const struct jmva_service *service,
                             struct node *stages) {
    struct arena *arena = reader->arena;
    if (node_find(stages, service->stage)) {
        return FIELD_FAIL(reader, station->element,
                          "'%.200s' would name two stages; rename a class or a station",
                          service->stage);
    }
    if (stages->count == MODEL_MAX_STAGES) {
        return FIELD_LIMIT(reader, station->element,
                           "classes and the stations that they visit pass the limit of %d stages",
                           MODEL_MAX_STAGES);
    }
    struct node *entry = node_add(arena, stages, service->stage, NODE_MAP);
    if (!node_add_text(arena, entry, "at", station->name) ||
        !node_add_text(arena, entry, "chain", class->name) ||
        !add_number(arena, entry, "visits", service->visits) ||
        !add_number(arena, node_add(arena, entry, "time", NODE_MAP), "mean", service->times[0])) {
        return FAIL_MEMORY(reader->error);
    }
    set_lines(entry, station->element);
    return STATUS_OK;
}

static enum status add_class(const struct reader *reader, const struct jmva *jmva, size_t r,
                             struct node *population, struct node *stages) {
    const struct jmva_class *class = &jmva->classes[r];
    const struct jmva_service cycle = {class->name, 1, 1, &(double){0}};
    struct node *entry =
        add_number(reader->arena, population, class->name, (double)class->population);
    if (!entry) {
        return FAIL_MEMORY(reader->error);
    }
    set_lines(entry, class->element);
    TRY(add_stage(reader, class, jmva->stations, &cycle, stages));
    for (const struct jmva_station *s = jmva->stations; s < jmva->stations + jmva->station_count;
         s++) {
        TRY(s->services[r].stage ? add_stage(reader, class, s, &s->services[r], stages)
                                 : STATUS_OK);
    }
    return STATUS_OK;
}

enum status jmva_network(const struct reader *reader, const struct jmva *jmva, struct node **root) {
    *root = node_root(reader->arena, NODE_MAP);
    struct node *population = node_add(reader->arena, *root, "population", NODE_MAP);
    struct node *stations = node_add(reader->arena, *root, "stations", NODE_MAP);
    struct node *stages = node_add(reader->arena, *root, "stages", NODE_MAP);
    if (!population || !stations || !stages ||
        !node_add_text(reader->arena, *root, "kind", "network")) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t k = 0; k < jmva->station_count; k++) {
        TRY(add_station(reader, jmva, &jmva->stations[k], stations));
    }
    for (size_t r = 0; r < jmva->class_count; r++) {
        TRY(add_class(reader, jmva, r, population, stages));
    }
    return STATUS_OK;
}

static bool is_zero(const struct node *node) {
    double value = 0;
    return node->kind == NODE_SCALAR && number_parse(node->text, &value) == NUMBER_OK && value == 0;
}

static void drop_class(struct node *population, struct node *stages, const char *name) {
    for (size_t i = stages->count; i-- > 0;) {
        const struct node *chain = node_find(stages->children[i], "chain");
        if (chain && strcmp(chain->text, name) == 0) {
            node_remove(stages, stages->children[i]->key);
        }
    }
    node_remove(population, name);
}

void jmva_drop_empty_classes(struct node *root) {
    struct node *population = node_find(root, "population");
    struct node *stages = node_find(root, "stages");
    if (population->kind != NODE_MAP) {
        return;
    }
    for (size_t i = population->count; i-- > 0 && population->count > 1;) {
        const char *name = population->children[i]->key;
        if (is_zero(population->children[i]) && node_find(stages, name)) {
            drop_class(population, stages, name);
        }
    }
}
