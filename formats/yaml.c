#include "formats/yaml.h"

#include <string.h>
#include <yaml.h>

#include "base/text.h"

struct anchor {
    const char *name;
    const struct node *node;
    size_t nodes;
};

struct parse {
    const char *name;
    yaml_parser_t parser;
    yaml_event_t event; /* the one that is read next */
    size_t previous_end;
    size_t nodes;
    size_t anchor_count;
    struct anchor *anchors;
    struct arena *arena;
    struct error *error;
};

static enum status at_line(const struct parse *parse, size_t line, enum status status) {
    if (parse->name) {
        error_prefix(parse->error, "%s:%zu: ", parse->name, line);
    }
    return status;
}

#define REFUSE(parse, status, ...)                                                                 \
    at_line((parse), (parse)->event.start_mark.line + 1, FAIL((parse)->error, status, __VA_ARGS__))

static enum status advance(struct parse *parse) {
    const yaml_parser_t *parser = &parse->parser;
    parse->previous_end = parse->event.end_mark.index;
    yaml_event_delete(&parse->event);
    if (yaml_parser_parse(&parse->parser, &parse->event)) {
        return STATUS_OK;
    }
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem) {
        return FAIL_MEMORY(parse->error);
    }
    error_format(parse->error, "not valid YAML: %s", parser->problem);
    if (parser->error == YAML_READER_ERROR) {
        size_t line = 1;
        for (size_t i = 0; i < parser->problem_offset; i++) {
            line += parser->input.string.start[i] == '\n';
        }
        return at_line(parse, line, STATUS_BAD_INPUT);
    }
    const int culprit = parser->buffer.pointer ? *parser->buffer.pointer : 0;
    if (culprit == '\t') {
        error_format(parse->error, "a tab among spaces; indent with spaces alone");
    } else if (culprit == '`') {
        error_format(parse->error, "a Markdown fence is not YAML; remove the ``` lines");
    } else if (parser->context && parse->name) {
        text_append(parse->error->message, MESSAGE_SIZE, " (%s from line %zu)", parser->context,
                    parser->context_mark.line + 1);
    }
    return at_line(parse, parser->problem_mark.line + 1, STATUS_BAD_INPUT);
}

static enum status count_nodes(struct parse *parse, size_t more) {
    parse->nodes += more;
    if (parse->nodes > DOCUMENT_MAX_NODES) {
        return REFUSE(parse, STATUS_LIMIT,
                      "more than the limit of %d values, with every alias written out",
                      DOCUMENT_MAX_NODES);
    }
    return STATUS_OK;
}

static enum status take_text(struct parse *parse, const char **text) {
    const char *value = (const char *)parse->event.data.scalar.value;
    if (strlen(value) != parse->event.data.scalar.length) {
        return REFUSE(parse, STATUS_BAD_INPUT, "a text holds a null character");
    }
    char *copy = arena_text(parse->arena, value, strlen(value));
    if (!copy) {
        return FAIL_MEMORY(parse->error);
    }
    *text = text_trim(copy);
    return advance(parse);
}

static size_t height(const struct node *node) {
    size_t most = 0;
    for (size_t i = 0; i < node->count; i++) {
        const size_t below = 1 + height(node->children[i]);
        most = below > most ? below : most;
    }
    return most;
}

static enum status check_depth(struct parse *parse, size_t depth) {
    return depth <= DOCUMENT_MAX_DEPTH
               ? STATUS_OK
               : REFUSE(parse, STATUS_LIMIT, "nested deeper than the limit of %d levels",
                        DOCUMENT_MAX_DEPTH);
}

static enum status read_alias(struct parse *parse, struct node *node, size_t depth) {
    const char *name = (const char *)parse->event.data.alias.anchor;
    for (size_t i = parse->anchor_count; i-- > 0;) {
        const struct anchor *anchor = &parse->anchors[i];
        if (strcmp(anchor->name, name) == 0) {
            TRY(count_nodes(parse, anchor->nodes));
            TRY(check_depth(parse, depth + height(anchor->node)));
            const size_t line = node->line;
            if (!node_assign(parse->arena, node, anchor->node)) {
                return FAIL_MEMORY(parse->error);
            }
            node->line = line;
            return advance(parse);
        }
    }
    return REFUSE(parse, STATUS_BAD_INPUT, "the alias *%s has no finished anchor before it", name);
}

static enum status read_node(struct parse *parse, struct node *node, size_t depth);

static enum status read_list(struct parse *parse, struct node *list, size_t depth) {
    list->kind = NODE_LIST;
    TRY(advance(parse));
    while (parse->event.type != YAML_SEQUENCE_END_EVENT) {
        struct node *item = node_add(parse->arena, list, NULL, NODE_SCALAR);
        TRY(item ? read_node(parse, item, depth + 1) : FAIL_MEMORY(parse->error));
    }
    return advance(parse);
}

static bool is_digits(const char *text) {
    return *text && text[strspn(text, "0123456789")] == '\0';
}

/* YAML reads {rate: 0,25} as "rate: 0" and a key "25" without a value. This puts them together. */
static enum status rejoin_decimal_comma(struct parse *parse, struct node *map) {
    struct node *whole = map->children[map->count - 2];
    const struct node *fraction = map->children[map->count - 1];
    if (whole->kind != NODE_SCALAR || !is_digits(whole->text + (whole->text[0] == '-')) ||
        fraction->kind != NODE_SCALAR || *fraction->text || fraction->key[0] < '0' ||
        fraction->key[0] > '9') {
        return STATUS_OK;
    }
    const char *joined = arena_printf(parse->arena, "%s,%s", whole->text, fraction->key);
    if (!joined) {
        return FAIL_MEMORY(parse->error);
    }
    whole->text = joined;
    map->count--;
    return STATUS_OK;
}

static enum status read_entry(struct parse *parse, struct node *map, size_t depth) {
    if (parse->event.type != YAML_SCALAR_EVENT) {
        return REFUSE(parse, STATUS_BAD_INPUT, "a key must be plain text");
    }
    if (map->count == DOCUMENT_MAX_KEYS) {
        return REFUSE(parse, STATUS_LIMIT, "more than the limit of %d keys in one mapping",
                      DOCUMENT_MAX_KEYS);
    }
    const size_t line = parse->event.start_mark.line + 1;
    const bool touches_comma = parse->event.start_mark.index == parse->previous_end + 1;
    const char *key = NULL;
    TRY(take_text(parse, &key));
    const struct node *earlier = node_find(map, key);
    if (earlier) {
        return at_line(parse, line,
                       FAIL(parse->error, STATUS_BAD_INPUT,
                            "duplicate key '%s': it is already on line %zu", key, earlier->line));
    }
    struct node *entry = node_add(parse->arena, map, key, NODE_SCALAR);
    TRY(entry ? read_node(parse, entry, depth + 1) : FAIL_MEMORY(parse->error));
    entry->line = parse->name ? line : 0;
    return touches_comma && map->count > 1 ? rejoin_decimal_comma(parse, map) : STATUS_OK;
}

/* The mapping's own keys win over merged ones, and earlier merges over later. */
static enum status merge(struct parse *parse, struct node *map, const struct node *from) {
    if (from->kind == NODE_SCALAR) {
        return at_line(parse, from->line,
                       FAIL(parse->error, STATUS_BAD_INPUT, "'<<' expects a mapping to merge"));
    }
    for (size_t i = 0; i < from->count && map->count <= DOCUMENT_MAX_KEYS; i++) {
        const struct node *item = from->children[i];
        if (from->kind == NODE_LIST) {
            TRY(merge(parse, map, item));
        } else if (!node_find(map, item->key)) {
            struct node *entry = node_add(parse->arena, map, item->key, NODE_SCALAR);
            if (!entry || !node_assign(parse->arena, entry, item)) {
                return FAIL_MEMORY(parse->error);
            }
        }
    }
    return map->count <= DOCUMENT_MAX_KEYS
               ? STATUS_OK
               : REFUSE(parse, STATUS_LIMIT, "a merge passes the limit of %d keys in one mapping",
                        DOCUMENT_MAX_KEYS);
}

static enum status read_map(struct parse *parse, struct node *map, size_t depth) {
    map->kind = NODE_MAP;
    TRY(advance(parse));
    while (parse->event.type != YAML_MAPPING_END_EVENT) {
        TRY(read_entry(parse, map, depth));
    }
    const struct node *merged = node_find(map, "<<");
    if (merged) {
        node_remove(map, "<<");
        TRY(merge(parse, map, merged));
    }
    return advance(parse);
}

static enum status remember(struct parse *parse, struct anchor anchor) {
    if (parse->anchor_count == DOCUMENT_MAX_KEYS) {
        return REFUSE(parse, STATUS_LIMIT, "more than the limit of %d anchors", DOCUMENT_MAX_KEYS);
    }
    parse->anchors = arena_grow(parse->arena, parse->anchors, parse->anchor_count, sizeof anchor);
    if (!parse->anchors) {
        return FAIL_MEMORY(parse->error);
    }
    parse->anchors[parse->anchor_count++] = anchor;
    return STATUS_OK;
}

static enum status read_node(struct parse *parse, struct node *node, size_t depth) {
    const yaml_event_t *event = &parse->event;
    const size_t before = parse->nodes;
    TRY(check_depth(parse, depth));
    TRY(count_nodes(parse, 1));
    node->line = parse->name ? event->start_mark.line + 1 : 0;
    if (event->type == YAML_ALIAS_EVENT) {
        return read_alias(parse, node, depth);
    }
    const bool scalar = event->type == YAML_SCALAR_EVENT;
    const bool list = event->type == YAML_SEQUENCE_START_EVENT;
    const char *anchor = (const char *)(scalar ? event->data.scalar.anchor
                                        : list ? event->data.sequence_start.anchor
                                               : event->data.mapping_start.anchor);
    const char *name = anchor ? arena_text(parse->arena, anchor, strlen(anchor)) : NULL;
    if (anchor && !name) {
        return FAIL_MEMORY(parse->error);
    }
    TRY(scalar ? take_text(parse, &node->text)
        : list ? read_list(parse, node, depth)
               : read_map(parse, node, depth));
    return name ? remember(parse, (struct anchor){name, node, parse->nodes - before}) : STATUS_OK;
}

/* Empty documents, which a stray "---" makes, do not count. */
static enum status read_stream(struct parse *parse, struct node *root) {
    TRY(advance(parse));
    TRY(advance(parse));
    while (parse->event.type == YAML_DOCUMENT_START_EVENT) {
        TRY(advance(parse));
        if (parse->event.type == YAML_SCALAR_EVENT && parse->event.data.scalar.length == 0) {
            TRY(advance(parse));
        } else if (root->kind != NODE_SCALAR || *root->text) {
            return REFUSE(parse, STATUS_BAD_INPUT, "a second document starts; keep one in a file");
        } else {
            TRY(read_node(parse, root, 0));
        }
        TRY(advance(parse));
    }
    return STATUS_OK;
}

/* A tab on a line with nothing else but a comment indents nothing, yet YAML refuses it. */
static const char *blank_idle_tabs(const char *text, struct arena *arena) {
    if (!strchr(text, '\t')) {
        return text;
    }
    char *copy = arena_text(arena, text, strlen(text));
    char *out = copy;
    for (const char *line = text; copy && *line;) {
        const size_t indent = strspn(line, " \t");
        line += strchr("#\n", line[indent]) && memchr(line, '\t', indent) ? indent : 0;
        const size_t length = strcspn(line, "\n");
        const size_t whole = length + (line[length] == '\n');
        out = mempcpy(out, line, whole);
        *out = '\0';
        line += whole;
    }
    return copy;
}

/* YAML forbids indenting with tabs. Where no line is indented with spaces, a tab can only mean one
 * level, and two spaces mean the same. */
static const char *expand_tabs(const char *text, struct arena *arena) {
    if (!strstr(text, "\n\t") || strstr(text, "\n ")) {
        return text;
    }
    char *expanded = arena_array(arena, strlen(text) + 1, 2);
    bool indenting = true;
    for (char *out = expanded; out && *text; text++) {
        indenting = *text == '\n' || (indenting && *text == '\t');
        if (indenting && *text == '\t') {
            out = stpcpy(out, "  ");
        } else {
            *out++ = *text;
        }
    }
    return expanded;
}

enum status document_parse(const char *name, const char *text, struct arena *arena,
                           struct node **root, struct error *error) {
    struct parse parse = {.name = name, .arena = arena, .error = error};
    *root = node_root(arena, NODE_SCALAR);
    text = blank_idle_tabs(text, arena);
    text = text ? expand_tabs(text, arena) : NULL;
    if (!*root || !text || !yaml_parser_initialize(&parse.parser)) {
        return FAIL_MEMORY(error);
    }
    (*root)->line = name ? 1 : 0;
    yaml_parser_set_input_string(&parse.parser, (const unsigned char *)text, strlen(text));
    const enum status status = read_stream(&parse, *root);
    yaml_event_delete(&parse.event);
    yaml_parser_delete(&parse.parser);
    return status;
}
