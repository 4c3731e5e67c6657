#include "fit/sample/read.h"

#include <string.h>

#include "base/text.h"
#include "fit/sample/list.h"
#include "fit/sample/table.h"

/* In a list as JSON or Python prints it, every comma separates. */
static void open_brackets(char *text) {
    char *open = text + strspn(text, " \t\n");
    const char *close = open + 1 + (*open == '[' ? strspn(open + 1, "0123456789.,eE+- \t\n") : 0);
    if (*open == '[' && *close == ']' && !close[1 + strspn(close + 1, " \t\n")]) {
        for (char *at = open; at; at = strpbrk(at, ",] ")) {
            *at = '\t';
        }
    }
}

static enum status parse(const char *path, const char *text, const char *column,
                         struct sample *sample, struct error *error) {
    const bool all = column && text_same(column, "all");
    if (!column || all) {
        TRY(sample_read_list(path, text, all, sample, error));
    }
    if (!sample->times) {
        TRY(sample_read_table(path, text, column, sample, error));
    }
    const enum status status = sample_prepare(sample, error);
    if (status != STATUS_OK) {
        error_prefix(error, "%s: ", path);
    }
    return status;
}

enum status sample_read(const char *path, const char *column, struct sample *sample,
                        struct error *error) {
    struct arena scratch = {0};
    char *text = NULL;
    *sample = (struct sample){0};
    enum status status = text_read(path, &scratch, &text, error);
    if (status == STATUS_OK) {
        open_brackets(text);
        status = parse(path, text, column, sample, error);
    }
    arena_free(&scratch);
    return status;
}
