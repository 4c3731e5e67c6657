#include "model/read/source.h"

#include <string.h>

#include "base/text.h"
#include "formats/xml.h"
#include "formats/yaml.h"
#include "model/jmt/jmva.h"
#include "model/jmt/jsim.h"
#include "model/read/read.h"

enum {
    FORMAT_VERSION = 1
};

static enum status read_jmva(const struct reader *reader, const struct node *document,
                             struct source *source) {
    struct jmva *jmva = arena_array(reader->arena, 1, sizeof *jmva);
    if (!jmva) {
        return FAIL_MEMORY(reader->error);
    }
    source->jmva = jmva;
    TRY(jmva_read(reader, document, jmva));
    TRY(jmva_network(reader, jmva, &source->root));
    return jmva_what_if(reader, jmva, &source->what_if);
}

static enum status read_jsim(const struct reader *reader, const struct node *document,
                             struct source *source) {
    struct jsim *jsim = arena_array(reader->arena, 1, sizeof *jsim);
    if (!jsim) {
        return FAIL_MEMORY(reader->error);
    }
    source->jsim = jsim;
    TRY(jsim_read(reader, document, jsim));
    TRY(jsim_network(reader, jsim, &source->root));
    source->caveat = jsim_caveat(source->root);
    return jsim_what_if(reader, jsim, &source->what_if);
}

static enum status parse_jmt(const char *text, struct source *source, struct error *error) {
    const struct reader reader = {source->name, &source->arena, error};
    struct node *document = NULL;
    TRY(xml_parse(source->name, text, &source->arena, &document, error));
    return jsim_detect(document) ? read_jsim(&reader, document, source)
                                 : read_jmva(&reader, document, source);
}

static enum status parse(const char *name, const char *text, struct source *source,
                         struct error *error) {
    source->name = arena_text(&source->arena, name, strlen(name));
    if (!source->name) {
        return FAIL_MEMORY(error);
    }
    if (xml_detect(text)) {
        return parse_jmt(text, source, error);
    }
    TRY(document_parse(name, text, &source->arena, &source->root, error));
    if (source->root->kind != NODE_MAP) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "%s:1: expected a model, which starts with `kind: fleet`, `kind: network` or "
                    "`kind: queue`%s",
                    name, source->root->count || *source->root->text ? "" : "; the file is empty");
    }
    return STATUS_OK;
}

enum status source_parse(const char *name, const char *text, struct source *source,
                         struct error *error) {
    *source = (struct source){0};
    const enum status status = parse(name, text, source, error);
    if (status != STATUS_OK) {
        source_free(source);
    }
    return status;
}

enum status source_read(const char *path, struct source *source, struct error *error) {
    struct arena scratch = {0};
    char *text = NULL;
    *source = (struct source){0};
    enum status status = text_read(path, &scratch, &text, error);
    if (status == STATUS_OK) {
        status = source_parse(path, text, source, error);
    }
    arena_free(&scratch);
    return status;
}

static enum status read_model(const struct reader *reader, const struct node *root,
                              struct model *model) {
    static const char *const kinds[] = {"fleet", "network", "queue", NULL};
    enum written_kind {
        WRITTEN_FLEET,
        WRITTEN_NETWORK,
        WRITTEN_QUEUE
    };
    const struct node *format = node_find_any_case(root, "format");
    const struct node *kind_node = node_find_any_case(root, "kind");
    size_t version = FORMAT_VERSION;
    TRY(field_count(reader, format, 1, SIZE_MAX, &version));
    if (version != FORMAT_VERSION) {
        return FIELD_FAIL(reader, format, "expected format %d; format %zu needs a newer Trivet",
                          FORMAT_VERSION, version);
    }
    if (!kind_node) {
        TRY(field_keys(reader, root,
                       node_find_any_case(root, "stages")    ? network_keys
                       : node_find_any_case(root, "service") ? queue_keys
                                                             : fleet_keys));
        return FIELD_FAIL(reader, root, "expected the key 'kind': fleet, network or queue");
    }
    int kind = WRITTEN_FLEET;
    TRY(field_choice(reader, kind_node, kinds, &kind));
    switch ((enum written_kind)kind) {
    case WRITTEN_FLEET:
        model->kind = MODEL_FLEET;
        return read_fleet(reader, root, &model->fleet);
    case WRITTEN_NETWORK:
        model->kind = MODEL_NETWORK;
        return read_network(reader, root, &model->network);
    case WRITTEN_QUEUE:
        model->kind = MODEL_NETWORK;
        return read_queue(reader, root, &model->network);
    }
    UNREACHABLE();
}

static enum status build(const struct source *source, const struct point *point,
                         struct arena *scratch, struct model *model, struct error *error) {
    const struct reader editor = {source->name, scratch, error};
    const struct reader reader = {source->name, &model->arena, error};
    struct node *root = node_root(scratch, NODE_MAP);
    if (!root || !node_assign(scratch, root, source->root)) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; point && i < point->count; i++) {
        TRY(read_override(&editor, root, &point->settings[i]));
    }
    if (source->jmva) {
        jmva_drop_empty_classes(source->jmva, root);
    }
    if (source->jsim) {
        jsim_settle(source->jsim, root);
    }
    return read_model(&reader, root, model);
}

enum status source_build(const struct source *source, const struct point *point,
                         struct model *model, struct error *error) {
    struct arena scratch = {0};
    *model = (struct model){0};
    const enum status status = build(source, point, &scratch, model, error);
    arena_free(&scratch);
    if (status != STATUS_OK) {
        model_free(model);
    }
    return status;
}

void source_free(struct source *source) {
    arena_free(&source->arena);
    *source = (struct source){0};
}
