/* JSON, or a Python dictionary, inside printed text. The YAML reader keeps each number's digits. */
#include <string.h>

#include "base/text.h"
#include "formats/printed/scan.h"
#include "formats/yaml.h"

/* The length up to the bracket that closes the first, or 0. */
static size_t extent(const char *text) {
    size_t depth = 0;
    char quote = 0;
    for (const char *c = text; *c && depth <= DOCUMENT_MAX_DEPTH; c++) {
        if (quote) {
            if (*c == '\n') {
                return 0;
            }
            quote = (char)(*c == quote ? 0 : quote);
            c += *c == '\\' && c[1];
        } else if (*c == '"' || *c == '\'') {
            quote = *c;
        } else if (*c == '{' || *c == '[') {
            depth++;
        } else if ((*c == '}' || *c == ']') && --depth == 0) {
            return (size_t)(c + 1 - text);
        }
    }
    return 0;
}

static const char *member(const struct node *map, const char *key) {
    const struct node *node = node_find_any_case(map, key);
    return node && node->kind == NODE_SCALAR ? node->text : "";
}

/* An object may say in a member what it is about, like {"station": "cpu"}. */
static const char *own_name(struct scan *scan, const struct node *map) {
    static const char *const keys[] = {"name",  "id",   "metric", "label", "station",
                                       "stage", "node", "source", "method"};
    const char *name = "";
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const char *text = member(map, keys[i]);
        name = scan_join(scan, name, scan_number(text) ? scan_join(scan, keys[i], text) : text);
    }
    return name;
}

static void add_scalar(struct scan *scan, const struct node *node, struct printed_entry entry) {
    static const char wrapper[] = "np.float64(";
    const char *text = node->text;
    text += strncmp(text, wrapper, strlen(wrapper)) == 0 ? strlen(wrapper) : 0;
    if (scan_number(text) > 0) {
        const char *unit =
            scan_join(scan, member(node->parent, "unit"), member(node->parent, "units"));
        entry.tail = unit;
        scan_pairs(scan, text, &entry);
    } else if (strpbrk(text, DIGITS)) {
        entry.number = text;
        entry.unreadable = entry.worded = true;
        scan_add(scan, entry);
    }
}

static bool is_interval(const struct node *node, const char *key) {
    bool pair = node->kind == NODE_LIST && node->count == 2;
    for (size_t i = 0; pair && i < 2; i++) {
        pair = node->children[i]->kind == NODE_SCALAR && scan_number(node->children[i]->text) > 0;
    }
    return pair && (strcasestr(key, "ci") || strcasestr(key, "interval"));
}

static void flatten(struct scan *scan, const struct node *node, const char *lead, const char *key,
                    size_t first_line) {
    const struct node *list = node->parent && !node->key ? node->parent : NULL;
    const struct printed_entry entry = {.lead = lead,
                                        .label = key,
                                        .list = list ? list->key : NULL,
                                        .column = "",
                                        .in_object = true,
                                        .line = first_line + node->line - 1};
    if (node->kind == NODE_SCALAR) {
        add_scalar(scan, node, entry);
        return;
    }
    if (is_interval(node, key)) {
        struct printed_entry range = entry;
        range.number = node->children[0]->text;
        range.high = node->children[1]->text;
        scan_add(scan, range);
        return;
    }
    const char *name = own_name(scan, node);
    for (size_t i = 0; i < node->count; i++) {
        const struct node *child = node->children[i];
        const bool named = child->key || *own_name(scan, child);
        const char *place =
            named ? child->key : arena_printf(&scan->printed->arena, "%s.%zu", key, i);
        if (!named && !place) {
            scan->status = FAIL_MEMORY(scan->error);
            return;
        }
        flatten(scan, child, child->key ? scan_join(scan, scan_join(scan, lead, key), name) : lead,
                place ? place : key, first_line);
    }
}

size_t scan_object(struct scan *scan, const char *text) {
    const size_t length = extent(text);
    char *copy = arena_text(&scan->printed->arena, text, length);
    struct node *root = NULL;
    struct error ignored;
    for (char *tab = copy ? strchr(copy, '\t') : NULL; tab; tab = strchr(tab, '\t')) {
        *tab = ' ';
    }
    const enum status status =
        !copy    ? STATUS_NO_MEMORY
        : length ? document_parse("", copy, &scan->printed->arena, &root, &ignored)
                 : STATUS_BAD_INPUT;
    if (status == STATUS_NO_MEMORY) {
        scan->status = FAIL_MEMORY(scan->error);
    }
    if (status != STATUS_OK) {
        return 0;
    }
    flatten(scan, root, "", "", scan->line);
    return length;
}
