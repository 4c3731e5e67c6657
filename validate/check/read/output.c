#include "validate/check/read/output.h"

#include <string.h>

#include "base/text.h"
#include "formats/table/table.h"
#include "formats/yaml.h"
#include "validate/check/read/table.h"

struct printed_output {
    struct input_table input;
    struct error *error;
};

static enum status add(struct printed_output *output, const char *name, const char *value,
                       size_t line) {
    struct input_table *input = &output->input;
    const size_t count = input->column_count;
    input->columns = arena_grow(&input->arena, input->columns, count, sizeof *input->columns);
    input->cells = arena_grow(&input->arena, input->cells, count, sizeof *input->cells);
    if (!name || !input->columns || !input->cells) {
        return FAIL_MEMORY(output->error);
    }
    input->columns[count] = (struct input_column){.header = {name, line}};
    input->cells[input->column_count++] = (struct input_cell){value, line};
    input_learn(value, &input->marks);
    return STATUS_OK;
}

/* Nested names are joined by dots, so {"p_down": [0.5]} gives p_down.0. The YAML reader is used
 * because it keeps each number's digits. */
static enum status flatten(struct printed_output *output, const struct node *node,
                           const char *name) {
    struct arena *arena = &output->input.arena;
    if (!name || node->kind == NODE_SCALAR) {
        return add(output, name, name && strcmp(node->text, "null") != 0 ? node->text : "",
                   node->line);
    }
    for (size_t i = 0; i < node->count; i++) {
        const char *key = node->children[i]->key;
        const bool wrapper = key && strcmp(key, *name ? "value" : "metrics") == 0;
        TRY(flatten(output, node->children[i],
                    wrapper ? name
                    : key   ? arena_printf(arena, "%s%s%s", name, *name ? "." : "", key)
                            : arena_printf(arena, "%s.%zu", name, i)));
    }
    return STATUS_OK;
}

static enum status read_object(struct printed_output *output, char *text) {
    struct node *root = NULL;
    for (char *tab = strchr(text, '\t'); tab; tab = strchr(tab, '\t')) {
        *tab = ' ';
    }
    const enum status status =
        document_parse(output->input.name, text, &output->input.arena, &root, output->error);
    if (status == STATUS_BAD_INPUT) {
        error_prefix(output->error, "expected one JSON object; ");
    }
    TRY(status);
    return flatten(output, root, "");
}

/* Before a further =, the last word is the next name. */
static enum status read_pairs(struct printed_output *output, char *name, size_t line) {
    for (char *equals = strchr(name, '='); equals;) {
        char *value = text_trim(equals + 1);
        *equals = '\0';
        equals = strchr(value, '=');
        char *next = equals ? equals : value + strlen(value);
        while (equals && next > value && next[-1] == ' ') {
            next--;
        }
        while (equals && next > value && !strchr(" \t,;", next[-1])) {
            next--;
        }
        for (char *end = next; end > value && strchr(" \t,;", end[-1]);) {
            *--end = '\0';
        }
        TRY(add(output, text_trim(name), next == value && equals ? "?" : value, line));
        name = next;
    }
    return STATUS_OK;
}

/* Lines without a name and an = are the program's own talk. Above a JSON object, all are. */
static enum status read_output(struct printed_output *output, char *text, bool *talk) {
    for (char *line = text; line; line = strchr(line, '\n') ? strchr(line, '\n') + 1 : NULL) {
        if (line[strspn(line, " \t")] == '{') {
            for (char *c = text; c < line; c++) {
                *talk = *talk || !strchr(" \t\n", *c);
                *c = (char)(*c == '\n' ? '\n' : ' ');
            }
            return read_object(output, text);
        }
    }
    for (size_t number = 1; text; number++) {
        char *line = text_trim(strsep(&text, "\n"));
        if (strchr(line, '=') && !strchr("#=", *line)) {
            TRY(read_pairs(output, line, number));
        } else {
            *talk = *talk || (*line && *line != '#');
        }
    }
    return STATUS_OK;
}

static enum status parse(const char *text, const struct vocabulary *vocabulary,
                         struct printed_output *output, struct claim_list *list) {
    const size_t before = list->count;
    bool talk = false;
    char *copy = arena_text(&output->input.arena, text, strlen(text));
    TRY(copy ? read_output(output, copy, &talk) : FAIL_MEMORY(output->error));
    if (output->input.column_count > 0) {
        TRY(results_from_table(&output->input, vocabulary, list, output->error));
    }
    if (list->count == before) {
        const char *shown = text_trim(memcpy(copy, text, strlen(text) + 1));
        return FAIL(
            output->error, STATUS_BAD_INPUT,
            "expected numbers with labels, like 'utilization: 0.8', but it printed %s%.120s%s",
            *shown ? "'" : "nothing", shown, *shown ? "'" : "");
    }
    if (talk) {
        notes_add(&list->notes, &list->arena, "The output has other lines, which were not used.");
    }
    return list->notes.out_of_memory ? FAIL_MEMORY(output->error) : STATUS_OK;
}

enum status output_parse(const char *text, const struct vocabulary *vocabulary,
                         struct claim_list *list, struct error *error) {
    struct printed_output output = {
        .input = {.name = list->origin ? list->origin : "its output", .row_count = 1},
        .error = error};
    const enum status status = parse(text, vocabulary, &output, list);
    input_table_free(&output.input);
    return status;
}
