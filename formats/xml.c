#include "formats/xml.h"

#include <expat.h>
#include <string.h>

#include "base/text.h"
#include "formats/yaml.h"

static const char BLANKS[] = " \t\n\r";

struct builder {
    XML_Parser parser;
    struct arena *arena;
    struct error *error;
    enum status status;
    struct node *root, *open;
    size_t depth, nodes;
    size_t skipped_lines;
    char *content; /* since the last tag; never longer than the whole text */
    size_t length;
};

bool xml_detect(const char *text) {
    text += strspn(text, BLANKS);
    return text[0] == '<' && text[1] != '<';
}

static size_t current_line(const struct builder *builder) {
    return XML_GetCurrentLineNumber(builder->parser) + builder->skipped_lines;
}

/* Expat may call a handler or two more after this, so each looks at the status first. */
static void stop(struct builder *builder, enum status status) {
    builder->status = status;
    (void)XML_StopParser(builder->parser, XML_FALSE); /* it fails only when already stopped */
}

static enum status add_scalar(struct builder *builder, const char *key, const char *text) {
    struct node *node = node_add_text(builder->arena, builder->open, key, text);
    if (!node) {
        return FAIL_MEMORY(builder->error);
    }
    node->line = builder->open->line;
    builder->nodes++;
    return STATUS_OK;
}

static enum status open_element(struct builder *builder, const char *name,
                                const char **attributes) {
    if (++builder->depth > DOCUMENT_MAX_DEPTH || ++builder->nodes > DOCUMENT_MAX_NODES) {
        return FAIL(builder->error, STATUS_LIMIT,
                    "past the limit of %d levels or %d elements and attributes", DOCUMENT_MAX_DEPTH,
                    DOCUMENT_MAX_NODES);
    }
    builder->open = node_add(builder->arena, builder->open, name, NODE_MAP);
    if (!builder->open) {
        return FAIL_MEMORY(builder->error);
    }
    builder->open->line = current_line(builder);
    builder->length = 0;
    for (; *attributes; attributes += 2) {
        const size_t length = strlen(attributes[1]);
        memcpy(builder->content, attributes[1], length + 1);
        TRY(add_scalar(builder, attributes[0], text_trim(builder->content)));
    }
    return STATUS_OK;
}

static void on_start(void *context, const char *name, const char **attributes) {
    struct builder *builder = context;
    if (builder->status == STATUS_OK) {
        const enum status status = open_element(builder, name, attributes);
        if (status != STATUS_OK) {
            stop(builder, status);
        }
    }
}

static void on_end(void *context, const char *name) {
    struct builder *builder = context;
    (void)name;
    if (builder->status != STATUS_OK) {
        return;
    }
    builder->content[builder->length] = '\0';
    const char *content = text_trim(builder->content);
    if (*content && add_scalar(builder, XML_CONTENT, content) != STATUS_OK) {
        stop(builder, STATUS_NO_MEMORY);
    }
    builder->length = 0;
    builder->open = builder->open->parent;
    builder->depth--;
}

static void on_text(void *context, const char *text, int length) {
    struct builder *builder = context;
    memcpy(builder->content + builder->length, text, (size_t)length);
    builder->length += (size_t)length;
}

static void on_doctype(void *context, const char *name, const char *system, const char *public,
                       int has_subset) {
    struct builder *builder = context;
    (void)name, (void)system, (void)public, (void)has_subset;
    stop(builder, FAIL(builder->error, STATUS_BAD_INPUT,
                       "a document type declaration is not read, nor are its entities; remove it"));
}

static enum status run(struct builder *builder, const char *text) {
    XML_SetUserData(builder->parser, builder);
    XML_SetElementHandler(builder->parser, on_start, on_end);
    XML_SetCharacterDataHandler(builder->parser, on_text);
    XML_SetStartDoctypeDeclHandler(builder->parser, on_doctype);
    if (XML_Parse(builder->parser, text, (int)strlen(text), XML_TRUE) == XML_STATUS_OK ||
        builder->status != STATUS_OK) {
        return builder->status;
    }
    const enum XML_Error code = XML_GetErrorCode(builder->parser);
    return code == XML_ERROR_NO_MEMORY
               ? FAIL_MEMORY(builder->error)
               : FAIL(builder->error, STATUS_BAD_INPUT,
                      "this is not well-formed XML at column %lu: %s",
                      XML_GetCurrentColumnNumber(builder->parser) + 1, XML_ErrorString(code));
}

enum status xml_parse(const char *name, const char *text, struct arena *arena, struct node **root,
                      struct error *error) {
    if (strlen(text) > TEXT_MAX_BYTES) {
        return FAIL(error, STATUS_LIMIT, "%s: the text is larger than the limit of %d MiB", name,
                    TEXT_MAX_BYTES >> 20);
    }
    struct arena scratch = {0};
    struct builder builder = {.parser = XML_ParserCreate("UTF-8"),
                              .arena = arena,
                              .error = error,
                              .root = node_root(arena, NODE_MAP),
                              .content = arena_array(&scratch, strlen(text) + 1, 1)};
    builder.open = builder.root;
    for (; *text && strchr(BLANKS, *text); text++) {
        builder.skipped_lines += *text == '\n';
    }
    const enum status status = builder.parser && builder.root && builder.content
                                   ? run(&builder, text)
                                   : FAIL_MEMORY(error);
    if (status == STATUS_OK) {
        *root = builder.root->children[0];
    } else if (status != STATUS_NO_MEMORY) {
        error_prefix(error, "%s:%zu: ", name, current_line(&builder));
    }
    XML_ParserFree(builder.parser);
    arena_free(&scratch);
    return status;
}
