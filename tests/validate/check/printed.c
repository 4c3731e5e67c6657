#include "tests/validate/check/printed.h"

#include <string.h>

#include "base/text.h"
#include "tests/support/load.h"
#include "tests/support/support.h"
#include "validate/check/read/results.h"

void describe_claims(const struct claim_list *list, char *text, size_t size) {
    for (const struct claim *claim = list->items; claim < list->items + list->count; claim++) {
        text_append(text, size, "%s%s=%g", *text ? " " : "", claim->metric, claim->value);
        if (claim->has_interval) {
            text_append(text, size, "[%g,%g]", claim->low, claim->high);
        }
        if (claim->has_se) {
            text_append(text, size, "~%g", claim->se);
        }
    }
    if (list->count > 0 && list->items[0].length.kind != LENGTH_NONE) {
        text_append(text, size, " %s:%g", length_names[list->items[0].length.kind - 1],
                    list->items[0].length.amount);
    }
    if (list->count > 0 && list->items[0].df > 0) {
        text_append(text, size, " runs:%g", list->items[0].df + 1);
    }
    for (size_t i = 0; i < list->notes.label_count; i++) {
        if (list->notes.labels[i].choices[0]) {
            text_append(text, size, "%s?%s", *text ? " " : "", list->notes.labels[i].label);
        }
    }
}

void expect_all(const struct example *examples, size_t count) {
    size_t wrong = 0;
    for (size_t i = 0; i < 2 * count; i++) {
        const struct example *example = &examples[i / 2];
        const struct results_options options = {.mapping_count = example->mapping != NULL,
                                                .mappings = &example->mapping};
        struct source source;
        struct error error;
        struct claim_list list = {0};
        char got[MESSAGE_SIZE] = "";
        assert_ok(load_source(example->model, &source, &error), &error);
        const enum status status =
            i % 2 ? results_parse("out.txt", example->text, &source, &options, &list, &error)
                  : results_parse_output(example->text, &source, &options, &list, &error);
        describe_claims(&list, got, sizeof got);
        const char *bar = strchr(example->expected, '|');
        const char *expected = bar && i % 2 == 0 ? bar + 1 : example->expected;
        const size_t length = strcspn(expected, "|");
        if (strlen(got) != length || strncmp(got, expected, length) != 0 ||
            (status == STATUS_OK) != (list.count > 0)) {
            print_error("%s\n  as %s gave '%s' %s\n  and not '%s'\n", example->text,
                        i % 2 ? "a file" : "output", got, status == STATUS_OK ? "" : error.message,
                        example->expected);
            wrong++;
        }
        claims_free(&list);
        source_free(&source);
    }
    assert_int_equal(wrong, 0);
}
