#include "validate/check/read/results.h"

#include <string.h>

#include "base/text.h"
#include "formats/table/table.h"
#include "validate/check/read/baseline.h"
#include "validate/check/read/table.h"

static bool knows(const void *vocabulary, const char *header) {
    struct column column;
    struct error ignored;
    return column_read(vocabulary, header, &column, &ignored) == STATUS_OK;
}

static enum status parse_table(const char *text, const struct vocabulary *vocabulary,
                               struct claim_list *list, struct error *error) {
    const struct input_names names = {.knows = knows, .context = vocabulary};
    struct input_table input;
    enum status status = input_table_parse(list->origin, text, &names, &input, error);
    if (status == STATUS_OK) {
        status = results_from_table(&input, vocabulary, list, error);
    }
    input_table_free(&input);
    return status;
}

/* A comment or a code fence above it is then refused as JSON, and not as a table. */
static bool is_json(const char *text) {
    return text[strspn(text, " \t\n")] == '{' ||
           (strstr(text, "\n{") && strstr(text, "\"points\""));
}

enum status results_parse(const char *name, const char *text, const struct source *source,
                          const struct results_options *options, struct claim_list *list,
                          struct error *error) {
    list->origin = arena_text(&list->arena, name, strlen(name));
    if (!list->origin) {
        return FAIL_MEMORY(error);
    }
    struct vocabulary vocabulary;
    enum status status = vocabulary_open(source, options, &vocabulary, error);
    if (status == STATUS_OK) {
        status = is_json(text) ? results_from_baseline(text, options, list, error)
                               : parse_table(text, &vocabulary, list, error);
    }
    vocabulary_free(&vocabulary);
    return status == STATUS_OK && list->notes.out_of_memory ? FAIL_MEMORY(error) : status;
}

enum status results_read(const char *path, const struct source *source,
                         const struct results_options *options, struct claim_list *list,
                         struct error *error) {
    struct arena scratch = {0};
    char *text = NULL;
    enum status status = text_read(path, &scratch, &text, error);
    if (status == STATUS_OK) {
        status = results_parse(path, text, source, options, list, error);
    }
    arena_free(&scratch);
    return status;
}
