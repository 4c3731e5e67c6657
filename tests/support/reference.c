/* Reads the files of data/reference, whose rows are model,set,metric,value. */
#include "tests/support/support.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "tests/support/load.h"

struct cases {
    size_t count;
    struct reference_case *items;
    struct arena arena;
};

static struct reference_case *case_for(struct cases *cases, const char *model,
                                       const char *settings) {
    for (size_t i = 0; i < cases->count; i++) {
        struct reference_case *known = &cases->items[i];
        if (strcmp(known->model, model) == 0 && strcmp(known->settings, settings) == 0) {
            return known;
        }
    }
    cases->items = arena_grow(&cases->arena, cases->items, cases->count, sizeof *cases->items);
    cases->items[cases->count] = (struct reference_case){model, settings, "", 0, NULL};
    return &cases->items[cases->count++];
}

static char *cut_last(char *row) {
    char *comma = strrchr(row, ',');
    *comma = '\0';
    return comma + 1;
}

static void add_row(struct cases *cases, char *row) {
    struct reference_value value = {0};
    assert_int_equal(number_parse(cut_last(row), &value.value), NUMBER_OK);
    value.metric = cut_last(row);
    const char *model = strsep(&row, ",");
    row += *row == '"';
    row[strcspn(row, "\"")] = '\0';
    for (char *semicolon = strchr(row, ';'); semicolon; semicolon = strchr(semicolon, ';')) {
        memmove(semicolon, semicolon + 1, strlen(semicolon));
    }
    struct reference_case *known = case_for(cases, model, row);
    known->values = arena_grow(&cases->arena, known->values, known->count, sizeof value);
    known->values[known->count++] = value;
    if (strncmp(value.metric, "se.", 3) != 0) {
        known->metric_list = arena_printf(&cases->arena, "%s%s%s", known->metric_list,
                                          *known->metric_list ? "," : "", value.metric);
    }
}

static size_t each_in(const char *path, enum model_kind kind, reference_visit *visit,
                      void *context) {
    struct cases cases = {0};
    struct error error;
    char *text = NULL;
    assert_ok(text_read(path, &cases.arena, &text, &error), &error);
    strsep(&text, "\n");
    while (text && *text) {
        add_row(&cases, strsep(&text, "\n"));
    }
    size_t visited = 0;
    for (size_t i = 0; i < cases.count; i++) {
        struct model model;
        assert_ok(load_model(cases.items[i].model, cases.items[i].settings, &model, &error),
                  &error);
        const bool wanted = model.kind == kind;
        model_free(&model);
        if (wanted) {
            visit(&cases.items[i], context);
            visited++;
        }
    }
    arena_free(&cases.arena);
    return visited;
}

size_t reference_each(enum model_kind kind, reference_visit *visit, void *context) {
    return each_in("data/reference/values.csv", kind, visit, context);
}

size_t reference_each_general(enum model_kind kind, reference_visit *visit, void *context) {
    return each_in("data/reference/general.csv", kind, visit, context);
}
