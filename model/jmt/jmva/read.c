#include "model/jmt/jmva.h"

#include <string.h>

#include "base/text.h"
#include "formats/xml.h"
#include "formats/yaml.h"
#include "model/jmt/tree.h"
#include "model/read/read.h"

enum status jmva_find_class(const struct reader *reader, const struct jmva *jmva,
                            const struct node *name, size_t *index) {
    for (*index = 0; *index < jmva->class_count; ++*index) {
        if (strcmp(jmva->classes[*index].name, name->text) == 0) {
            return STATUS_OK;
        }
    }
    return FIELD_FAIL(reader, name, "the model has no class '%.200s'", name->text);
}

enum status jmva_find_station(const struct reader *reader, const struct jmva *jmva,
                              const struct node *name, size_t *index) {
    for (*index = 0; *index < jmva->station_count; ++*index) {
        if (strcmp(jmva->stations[*index].name, name->text) == 0) {
            return STATUS_OK;
        }
    }
    return FIELD_FAIL(reader, name, "the model has no station '%.200s'", name->text);
}

enum status jmva_numbers(const struct reader *reader, const struct node *list, double **numbers,
                         size_t *count) {
    char *rest = arena_text(reader->arena, list->text, strlen(list->text));
    *numbers = NULL;
    *count = 0;
    if (!rest) {
        return FAIL_MEMORY(reader->error);
    }
    do {
        struct node item = *list;
        item.text = text_trim(strsep(&rest, ";"));
        if (*count == DOCUMENT_MAX_NODES) {
            return FIELD_LIMIT(reader, list, "more than %d numbers pass the limit",
                               DOCUMENT_MAX_NODES);
        }
        *numbers = arena_grow(reader->arena, *numbers, *count, sizeof **numbers);
        if (!*numbers) {
            return FAIL_MEMORY(reader->error);
        }
        TRY(field_number(reader, &item, FIELD_NOT_NEGATIVE, &(*numbers)[(*count)++]));
    } while (rest && *rest);
    return STATUS_OK;
}

static size_t count_named(const struct node *parent, const char *name) {
    size_t count = 0;
    for (size_t i = 0; i < parent->count; i++) {
        count += text_same(parent->children[i]->key, name);
    }
    return count;
}

static const char *find_reference(const struct node *parameters, const char *class) {
    const struct node *list = node_find_any_case(parameters, "ReferenceStation");
    for (size_t i = 0; list && i < list->count; i++) {
        if (strcmp(tree_attribute(list->children[i], "name"), class) == 0) {
            return tree_attribute(list->children[i], "refStation");
        }
    }
    return "";
}

static enum status read_class(const struct reader *reader, const struct node *element,
                              struct jmva_class *class) {
    const struct node *size = NULL;
    *class = (struct jmva_class){.open = text_same(element->key, "openclass"), .element = element};
    if (!class->open && !text_same(element->key, "closedclass")) {
        return FIELD_FAIL(reader, element, "expected a closedclass or an openclass");
    }
    TRY(tree_read_name(reader, element, true, &class->name));
    class->reference = class->open ? "" : find_reference(element->parent->parent, class->name);
    TRY(tree_read_priority(reader, element, &class->priority));
    TRY(field_require(reader, element, class->open ? "rate" : "population", &size));
    return class->open ? field_number(reader, size, FIELD_NOT_NEGATIVE, &class->rate)
                       : field_count(reader, size, 0, MODEL_MAX_COUNT, &class->population);
}

static enum status read_classes(const struct reader *reader, const struct node *classes,
                                struct jmva *jmva) {
    jmva->classes = arena_array(reader->arena, classes->count, sizeof *jmva->classes);
    if (!jmva->classes) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t i = 0; i < classes->count; i++) {
        if (classes->children[i]->kind == NODE_MAP) {
            TRY(read_class(reader, classes->children[i], &jmva->classes[jmva->class_count++]));
        }
    }
    return jmva->class_count > 0 ? STATUS_OK : FIELD_FAIL(reader, classes, "expected a class");
}

/* The content of each class's one element in the station's list `key`. */
static enum status find_by_class(const struct reader *reader, const struct jmva *jmva,
                                 const struct node *station, const char *key,
                                 const struct node **contents) {
    const struct node *list = NULL;
    TRY(field_require(reader, station, key, &list));
    for (size_t i = 0; i < list->count; i++) {
        const struct node *name = NULL;
        size_t class = 0;
        TRY(field_require(reader, list->children[i], "customerclass", &name));
        TRY(jmva_find_class(reader, jmva, name, &class));
        if (contents[class]) {
            return FIELD_FAIL(reader, name, "class '%s' is given twice", name->text);
        }
        contents[class] = node_find(list->children[i], XML_CONTENT);
    }
    for (size_t class = 0; class < jmva->class_count; class ++) {
        if (!contents[class]) {
            return FIELD_FAIL(reader, list, "expected a number for class '%s'",
                              jmva->classes[class].name);
        }
    }
    return STATUS_OK;
}

static enum status read_services(const struct reader *reader, const struct jmva *jmva,
                                 struct jmva_station *station) {
    const size_t classes = jmva->class_count;
    const struct node **times = arena_array(reader->arena, 2 * classes, sizeof(struct node *));
    station->services = arena_array(reader->arena, classes, sizeof *station->services);
    if (!times || !station->services) {
        return FAIL_MEMORY(reader->error);
    }
    const struct node **visits = times + classes;
    TRY(find_by_class(reader, jmva, station->element, "servicetimes", times));
    TRY(find_by_class(reader, jmva, station->element, "visits", visits));
    for (size_t r = 0; r < classes; r++) {
        struct jmva_service *service = &station->services[r];
        TRY(field_number(reader, visits[r], FIELD_NOT_NEGATIVE, &service->visits));
        TRY(jmva_numbers(reader, times[r], &service->times, &service->time_count));
        if (service->time_count > 1 && station->kind != JMVA_LOAD_DEPENDENT) {
            return FIELD_FAIL(reader, times[r], "expected one time; a list is for an ldstation");
        }
        if (service->visits > 0) {
            service->stage =
                arena_printf(reader->arena, "%s@%s", jmva->classes[r].name, station->name);
            TRY(service->stage ? STATUS_OK : FAIL_MEMORY(reader->error));
        }
    }
    return STATUS_OK;
}

static enum status read_station(const struct reader *reader, const struct jmva *jmva,
                                const struct node *element, struct jmva_station *station) {
    static const char *const kinds[] = {"delaystation", "listation",  "ldstation",
                                        "holstation",   "prsstation", NULL};
    const struct node *servers = node_find_any_case(element, "servers");
    const struct node tag = {.key = element->key,
                             .text = element->key,
                             .line = element->line,
                             .parent = element->parent};
    int kind = JMVA_DELAY;
    TRY(field_choice(reader, &tag, kinds, &kind));
    *station = (struct jmva_station){
        .kind = (enum jmva_station_kind)kind, .servers = 1, .element = element};
    TRY(tree_read_name(reader, element, true, &station->name));
    TRY(field_count(reader, kind == JMVA_DELAY ? NULL : servers, 1, MODEL_MAX_COUNT,
                    &station->servers));
    if (kind == JMVA_LOAD_DEPENDENT && station->servers > 1) {
        return FIELD_FAIL(
            reader, servers,
            "expected 1, since the times of an ldstation already say how it speeds up");
    }
    return read_services(reader, jmva, station);
}

static enum status read_stations(const struct reader *reader, const struct node *stations,
                                 struct jmva *jmva) {
    jmva->stations = arena_array(reader->arena, stations->count, sizeof *jmva->stations);
    if (!jmva->stations) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t i = 0; i < stations->count; i++) {
        if (stations->children[i]->kind == NODE_MAP) {
            TRY(read_station(reader, jmva, stations->children[i],
                             &jmva->stations[jmva->station_count++]));
        }
    }
    return jmva->station_count > 0 ? STATUS_OK : FIELD_FAIL(reader, stations, "expected a station");
}

static enum status require_list(const struct reader *reader, const struct node *parameters,
                                const char *key, const struct node **list) {
    TRY(field_require(reader, parameters, key, list));
    if (count_named(parameters, key) > 1) {
        return FIELD_FAIL(reader, *list, "this element is given twice");
    }
    return (*list)->count <= MODEL_MAX_STAGES
               ? STATUS_OK
               : FIELD_LIMIT(reader, *list, "more than %d entries pass the limit",
                             MODEL_MAX_STAGES);
}

enum status jmva_read(const struct reader *reader, const struct node *document, struct jmva *jmva) {
    const struct node *parameters = node_find_any_case(document, "parameters");
    const struct node *region = node_find_any_case(document, "blockingRegion");
    const struct node *classes = NULL;
    const struct node *stations = NULL;
    *jmva = (struct jmva){.document = document};
    if (!text_same(document->key, "model") || !parameters) {
        return FIELD_FAIL(reader, document,
                          "this XML is not a JMVA model, which is a <model> with <parameters>, nor "
                          "one of JSIM, which is a <sim> or an <archive>");
    }
    if (region) {
        return FIELD_FAIL(reader, region, "Trivet has no regions of finite capacity");
    }
    TRY(require_list(reader, parameters, "classes", &classes));
    TRY(read_classes(reader, classes, jmva));
    TRY(require_list(reader, parameters, "stations", &stations));
    return read_stations(reader, stations, jmva);
}
