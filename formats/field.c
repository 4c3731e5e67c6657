#include "formats/field.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/suggest.h"
#include "base/text.h"

enum {
    LISTED_NAMES = 8
};

enum {
    LONGEST_NAME = 200
};

void field_complain(const struct reader *reader, const struct node *node, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reader->error->message, MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    char path[MESSAGE_SIZE / 2];
    node_path(node, path, sizeof path);
    if (path[0]) {
        error_prefix(reader->error, "%s: ", path);
    }
    if (node->line > 0) {
        error_prefix(reader->error, "%s:%zu: ", reader->file, node->line);
    } else {
        error_prefix(reader->error, "%s%s: ", reader->file, node->overridden ? " (as set)" : "");
    }
}

static enum status expected(const struct reader *reader, const struct node *node,
                            const char *what) {
    if (node->kind != NODE_SCALAR) {
        return FIELD_FAIL(reader, node, "expected %s, found a %s", what,
                          node->kind == NODE_LIST ? "list" : "mapping");
    }
    return *node->text ? FIELD_FAIL(reader, node, "expected %s, found '%.80s'", what, node->text)
                       : FIELD_FAIL(reader, node, "expected %s, found nothing", what);
}

static void join(const char *const *words, char *text, size_t size) {
    for (size_t i = 0; words[i]; i++) {
        text_append(text, size, "%s%s", i > 0 ? ", " : "", words[i]);
    }
}

static int position(const char *const *words, const char *word) {
    for (int i = 0; words[i]; i++) {
        if (text_same(words[i], word)) {
            return i;
        }
    }
    return -1;
}

enum status field_keys(const struct reader *reader, const struct node *map,
                       const char *const *keys) {
    char known[256] = "";
    join(keys, known, sizeof known);
    if (map->kind != NODE_MAP) {
        char what[300] = "";
        text_append(what, sizeof what, "a mapping (keys: %s)", known);
        return expected(reader, map, what);
    }
    for (size_t i = 0; i < map->count; i++) {
        const struct node *entry = map->children[i];
        const int found = position(keys, entry->key);
        if (found < 0 && strpbrk(entry->key, ":=")) {
            return FIELD_FAIL(reader, entry,
                              "unknown key; write KEY: VALUE, with a space after "
                              "the colon (keys here: %s)",
                              known);
        }
        if (found < 0) {
            return FIELD_FAIL(reader, entry, "unknown key%s (keys here: %s)",
                              suggest_phrase(suggest_among(entry->key, keys), "").text, known);
        }
        if (node_find_any_case(map, keys[found]) != entry) {
            return FIELD_FAIL(reader, entry, "duplicate key: '%s' is given twice", keys[found]);
        }
    }
    return STATUS_OK;
}

enum status field_require(const struct reader *reader, const struct node *map, const char *key,
                          const struct node **found) {
    *found = node_find_any_case(map, key);
    return *found ? STATUS_OK : FIELD_FAIL(reader, map, "expected the key '%s'", key);
}

enum status field_names(const struct reader *reader, const struct node *map, size_t most) {
    if (map->kind != NODE_MAP) {
        return expected(reader, map, "a mapping from names");
    }
    if (map->count == 0) {
        return FIELD_FAIL(reader, map, "expected at least one entry");
    }
    if (map->count > most) {
        return FIELD_LIMIT(reader, map, "%zu entries pass the limit of %zu", map->count, most);
    }
    for (size_t i = 0; i < map->count; i++) {
        const char *name = map->children[i]->key;
        size_t length = 0;
        while ((unsigned char)name[length] >= ' ' && name[length] != 0x7F) {
            length++;
        }
        if (length == 0 || length > LONGEST_NAME || name[length]) {
            return FIELD_FAIL(reader, map->children[i],
                              "expected a name of 1 to %d bytes without control characters",
                              LONGEST_NAME);
        }
    }
    return STATUS_OK;
}

enum status field_lookup(const struct reader *reader, const struct node *node, const char *name,
                         const struct node *map, const char *what, size_t *index) {
    for (*index = 0; *index < map->count; ++*index) {
        if (strcmp(map->children[*index]->key, name) == 0) {
            return STATUS_OK;
        }
    }
    struct suggestion nearest = {.typed = name};
    char known[200] = "; there are: ";
    size_t alike = 0;
    for (size_t i = 0; i < map->count; i++) {
        suggest_offer(&nearest, map->children[i]->key);
        if (i <= LISTED_NAMES) {
            text_append(known, sizeof known, "%s%.20s", i > 0 ? ", " : "",
                        i < LISTED_NAMES ? map->children[i]->key : "...");
        }
        if (text_same(map->children[i]->key, name)) {
            *index = i;
            alike++;
        }
    }
    return alike == 1 ? STATUS_OK
                      : FIELD_FAIL(reader, node, "there is no %s '%.200s'%s", what, name,
                                   suggest_phrase(nearest.best, map->count > 0 ? known : "").text);
}

enum status field_text(const struct reader *reader, const struct node *node, const char **value) {
    if (!node) {
        return STATUS_OK;
    }
    if (node->kind != NODE_SCALAR || !*node->text) {
        return expected(reader, node, "a name or a text");
    }
    *value = node->text;
    return STATUS_OK;
}

static enum status any_number(const struct reader *reader, const struct node *node,
                              const char *what, double *value) {
    char text[128] = "";
    if (node->kind != NODE_SCALAR || strlen(node->text) >= sizeof text) {
        return expected(reader, node, what);
    }
    if (number_is_ambiguous(node->text, ',')) {
        return FIELD_FAIL(
            reader, node,
            "the comma in '%s' may mark decimals or thousands; use a point or drop it", node->text);
    }
    text_append(text, sizeof text, "%s", node->text);
    char *comma = strchr(text, ',');
    if (comma) {
        *comma = '.';
    }
    const enum number_form form = number_parse(text, value);
    if (form == NUMBER_OUT_OF_RANGE) {
        return FIELD_FAIL(reader, node, "'%s' is out of the range of numbers", node->text);
    }
    return form == NUMBER_OK ? STATUS_OK : expected(reader, node, what);
}

enum status field_number(const struct reader *reader, const struct node *node,
                         enum field_range range, double *value) {
    static const char *const wanted[] = {
        [FIELD_POSITIVE] = "a positive number",
        [FIELD_NOT_NEGATIVE] = "a number of 0 or more",
        [FIELD_SHARE] = "a number from 0 to 1",
    };
    if (!node) {
        return STATUS_OK;
    }
    TRY(any_number(reader, node, wanted[range], value));
    if (*value < 0 || (range == FIELD_POSITIVE && *value == 0) ||
        (range == FIELD_SHARE && *value > 1)) {
        return expected(reader, node, wanted[range]);
    }
    if (*value != 0 && (*value < FIELD_SMALLEST || *value > FIELD_LARGEST)) {
        return FIELD_FAIL(reader, node, "'%s' is out of range: expected a number from %g to %g",
                          node->text, FIELD_SMALLEST, FIELD_LARGEST);
    }
    return STATUS_OK;
}

enum status field_count(const struct reader *reader, const struct node *node, size_t least,
                        size_t most, size_t *value) {
    if (!node) {
        return STATUS_OK;
    }
    char what[64] = "";
    text_append(what, sizeof what, "a whole number of %zu or more", least);
    double number = 0;
    TRY(any_number(reader, node, what, &number));
    if (number != floor(number) || number < (double)least) {
        return expected(reader, node, what);
    }
    if (number > (double)most) {
        /* Beyond 2^53 a double does not even hold the count. */
        field_complain(reader, node, "%s is too large: the limit is %zu", node->text, most);
        return number > 0x1p53 ? STATUS_BAD_INPUT : STATUS_LIMIT;
    }
    *value = (size_t)number;
    return STATUS_OK;
}

enum status field_choice(const struct reader *reader, const struct node *node,
                         const char *const *choices, int *value) {
    if (!node) {
        return STATUS_OK;
    }
    const int found = node->kind == NODE_SCALAR ? position(choices, node->text) : -1;
    if (found >= 0) {
        *value = found;
        return STATUS_OK;
    }
    char what[256] = "one of ";
    join(choices, what, sizeof what);
    const enum status status = expected(reader, node, what);
    if (*node->text) {
        text_append(reader->error->message, MESSAGE_SIZE, "%s",
                    suggest_phrase(suggest_among(node->text, choices), "").text);
    }
    return status;
}

const struct node *field_item(const struct node *node, size_t index) {
    if (node->kind != NODE_LIST) {
        return index == 0 ? node : NULL;
    }
    return index < node->count ? node->children[index] : NULL;
}

enum status field_sums_to_one(const struct reader *reader, const struct node *node, double sum) {
    /* A sum that is off by exactly 1e-9 in decimal may be off by a rounding more in binary. */
    return fabs(sum - 1) <= 1e-9 + 1e-15
               ? STATUS_OK
               : FIELD_FAIL(reader, node,
                            "expected probabilities that sum to 1, but they sum to %.12g", sum);
}
