#include "model/jmt/jsim.h"

#include <string.h>

#include "base/text.h"
#include "formats/yaml.h"
#include "model/jmt/jsim/parameter.h"
#include "model/jmt/jsim/sections.h"
#include "model/jmt/tree.h"
#include "model/read/read.h"

bool jsim_detect(const struct node *document) {
    return text_same(document->key, "archive") || text_same(document->key, "sim");
}

enum status jsim_find_class(const struct reader *reader, const struct jsim *jsim,
                            const struct node *name, size_t *index) {
    for (*index = 0; *index < jsim->class_count; ++*index) {
        if (strcmp(jsim->classes[*index].name, name->text) == 0) {
            return STATUS_OK;
        }
    }
    return FIELD_FAIL(reader, name, "the model has no class '%.200s'", name->text);
}

enum status jsim_find_node(const struct reader *reader, const struct jsim *jsim,
                           const struct node *name, size_t *index) {
    for (*index = 0; *index < jsim->node_count; ++*index) {
        if (strcmp(jsim->nodes[*index].name, name->text) == 0) {
            return STATUS_OK;
        }
    }
    return FIELD_FAIL(reader, name, "the model has no station '%.200s'", name->text);
}

static enum status read_class(const struct reader *reader, const struct jsim *jsim,
                              const struct node *element, struct jsim_class *class) {
    static const char *const keys[] = {"name",      "type",         "priority", "referenceSource",
                                       "customers", "softDeadline", NULL};
    static const char *const types[] = {"closed", "open", NULL};
    const struct node *attribute = NULL;
    int open = 0;
    TRY(parameter_known(reader, element, keys));
    TRY(field_require(reader, element, "type", &attribute));
    TRY(field_choice(reader, attribute, types, &open));
    *class = (struct jsim_class){.open = open, .reference = JSIM_ALL, .element = element};
    TRY(tree_read_name(reader, element, false, &class->name));
    TRY(tree_read_priority(reader, element, &class->priority));
    if (open) {
        return STATUS_OK;
    }
    TRY(field_require(reader, element, "customers", &attribute));
    TRY(field_count(reader, attribute, 0, MODEL_MAX_COUNT, &class->population));
    TRY(field_require(reader, element, "referenceSource", &attribute));
    return jsim_find_node(reader, jsim, attribute, &class->reference);
}

static enum status count_elements(const struct reader *reader, const struct node *sim,
                                  const char *tag, size_t *count) {
    for (size_t i = 0; i < sim->count; i++) {
        *count += sim->children[i]->kind == NODE_MAP && text_same(sim->children[i]->key, tag);
    }
    if (*count > MODEL_MAX_STAGES) {
        return FIELD_LIMIT(reader, sim, "more than %d of <%s> pass the limit", MODEL_MAX_STAGES,
                           tag);
    }
    return *count > 0 ? STATUS_OK : FIELD_FAIL(reader, sim, "expected a <%s>", tag);
}

static enum status read_nodes(const struct reader *reader, struct jsim *jsim) {
    if (jsim->node_count * jsim->class_count > DOCUMENT_MAX_NODES) {
        return FIELD_LIMIT(reader, jsim->sim, "nodes times classes pass the limit of %d",
                           DOCUMENT_MAX_NODES);
    }
    for (size_t k = 0; k < jsim->node_count; k++) {
        struct jsim_node *node = &jsim->nodes[k];
        node->element = parameter_child(jsim->sim, "node", k);
        node->visits = arena_array(reader->arena, jsim->class_count, sizeof *node->visits);
        TRY(node->visits ? STATUS_OK : FAIL_MEMORY(reader->error));
        TRY(tree_read_name(reader, node->element, false, &node->name));
        TRY(sections_refuse_kind(reader, node->element));
    }
    for (size_t k = 0; k < jsim->node_count; k++) {
        TRY(sections_read(reader, &jsim->nodes[k]));
    }
    return STATUS_OK;
}

static enum status read_archive(const struct reader *reader, const struct node *archive,
                                struct jsim *jsim) {
    static const char *const keys[] = {"name", "timestamp", "sim", "jmodel", "results", NULL};
    const struct node *drawing = parameter_child(archive, "jmodel", 0);
    const struct node *parametric = parameter_child(drawing, "parametric", 0);
    TRY(parameter_known(reader, archive, keys));
    jsim->sim = parameter_child(archive, "sim", 0);
    jsim->results = parameter_child(archive, "results", 0);
    jsim->parametric = text_same(tree_attribute(parametric, "enabled"), "true") ? parametric : NULL;
    if (!jsim->sim || parameter_child(archive, "sim", 1) ||
        parameter_child(archive, "results", 1) || parameter_child(drawing, "parametric", 1)) {
        return FIELD_FAIL(reader, archive,
                          "expected one <sim>, and at most one <parametric> and <results>");
    }
    return STATUS_OK;
}

enum status jsim_read(const struct reader *reader, const struct node *document, struct jsim *jsim) {
    /* The attributes say only how long JSIM runs and what it logs. */
    static const char *const keys[] = {"userClass",
                                       "node",
                                       "measure",
                                       "connection",
                                       "preload",
                                       "name",
                                       "debug",
                                       "seed",
                                       "maxTime",
                                       "maxSimulated",
                                       "polling",
                                       "minSamples",
                                       "maxSamples",
                                       "maxEvents",
                                       "disableStatisticStop",
                                       "logPath",
                                       "logDelimiter",
                                       "logReplaceMode",
                                       "logExecutionTimestamp",
                                       "logDecimalSeparator",
                                       NULL};
    *jsim = (struct jsim){.sim = document};
    TRY(text_same(document->key, "archive") ? read_archive(reader, document, jsim) : STATUS_OK);
    const struct node *region = parameter_child(jsim->sim, "blockingRegion", 0);
    if (region) {
        return FIELD_FAIL(reader, region, "Trivet has no finite capacity regions, such as '%.200s'",
                          tree_attribute(region, "name"));
    }
    TRY(parameter_known(reader, jsim->sim, keys));
    TRY(count_elements(reader, jsim->sim, "userClass", &jsim->class_count));
    TRY(count_elements(reader, jsim->sim, "node", &jsim->node_count));
    jsim->classes = arena_array(reader->arena, jsim->class_count, sizeof *jsim->classes);
    jsim->nodes = arena_array(reader->arena, jsim->node_count, sizeof *jsim->nodes);
    if (!jsim->classes || !jsim->nodes) {
        return FAIL_MEMORY(reader->error);
    }
    TRY(read_nodes(reader, jsim));
    for (size_t r = 0; r < jsim->class_count; r++) {
        TRY(read_class(reader, jsim, parameter_child(jsim->sim, "userClass", r),
                       &jsim->classes[r]));
    }
    return STATUS_OK;
}
