#include "validate/check/read/results.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "formats/table/table.h"
#include "validate/check/read/column.h"

enum status results_begin_point(const struct results_options *options, size_t more,
                                struct arena *arena, struct point *point, struct error *error) {
    point->settings = arena_array(arena, options->shared.count + more, sizeof *point->settings);
    if (!point->settings) {
        return FAIL_MEMORY(error);
    }
    for (point->count = 0; point->count < options->shared.count; point->count++) {
        point->settings[point->count] = options->shared.settings[point->count];
    }
    return STATUS_OK;
}

static bool same_value(const char *a, const char *b) {
    double first = 0;
    double second = 0;
    return text_same(a, b) || (number_parse(a, &first) == NUMBER_OK &&
                               number_parse(b, &second) == NUMBER_OK && first == second);
}

enum status results_add_setting(struct arena *arena, const char *path, const char *value,
                                struct point *point, struct error *error) {
    const char *shared = claims_setting(point, path);
    if (shared) {
        return same_value(shared, value)
                   ? STATUS_OK
                   : FAIL(error, STATUS_BAD_INPUT,
                          "%.200s is %.200s here but %.200s in --set; leave one of them out", path,
                          value, shared);
    }
    const struct setting setting = {arena_text(arena, path, strlen(path)),
                                    arena_text(arena, value, strlen(value))};
    point->settings[point->count++] = setting;
    return setting.path && setting.value ? STATUS_OK : FAIL_MEMORY(error);
}

static bool knows(const void *vocabulary, const char *header) {
    struct column column;
    struct error ignored;
    return column_read(vocabulary, header, &column, &ignored) == STATUS_OK;
}

static enum status from_table(const char *text, const struct vocabulary *vocabulary,
                              struct claim_list *list, struct error *error) {
    const struct input_names names = {knows, vocabulary};
    struct input_table input;
    enum status status = input_table_parse(list->origin, text, &names, &input, error);
    if (status == STATUS_OK) {
        status = results_from_grid(&input, vocabulary, list, error);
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
                               : from_table(text, &vocabulary, list, error);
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
