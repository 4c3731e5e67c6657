#include "fit/sample/read.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "fit/sample/cell.h"
#include "fit/sample/list.h"
#include "fit/sample/pattern.h"
#include "fit/sample/table.h"
#include "formats/clock.h"

enum {
    CLOCK_SEARCH_LINES = 1000,
    TITLE_LINES = 20,
    HOUR = 3600,
};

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

/* Whether a duration or a date stamp stands by itself somewhere on the line. */
static bool has_clock(const char *line) {
    for (const char *at = line; *at && *at != '\n'; at++) {
        const bool starts = at == line || strchr(",;|\t\" ", at[-1]);
        const size_t length = starts ? clock_length(at) : 0;
        if (length > 0 && strchr(",;|\t\" \n", at[length])) {
            return true;
        }
    }
    return false;
}

/* A date in a title or two does not make a table of durations and stamps. */
static bool has_clocks(const char *text) {
    size_t lines = 0;
    size_t clocks = 0;
    for (const char *line = text; *line && lines < CLOCK_SEARCH_LINES; line += strspn(line, "\n")) {
        lines += *line != '#';
        clocks += *line != '#' && has_clock(line);
        line += strcspn(line, "\n");
    }
    return clocks > 1 && 3 * clocks > lines;
}

/* Whether the times move, and only up (1) or only down (-1). */
static bool runs_one_way(const struct sample *sample, int direction) {
    for (size_t i = 1; i < sample->count; i++) {
        if (direction * (sample->times[i] - sample->times[i - 1]) < 0) {
            return false;
        }
    }
    return sample->count >= SAMPLE_LEAST_COUNT &&
           sample->times[0] != sample->times[sample->count - 1];
}

/* A title or comment may spell a format too, but does not say for which column. */
static enum status check_titles(const char *path, const char *text, bool named,
                                struct sample *sample, struct error *error) {
    for (size_t line = 1; !sample->by_format && *text && line <= TITLE_LINES; line++) {
        const size_t length = strcspn(text, "\n");
        char title[200] = "";
        text_append(title, sizeof title, "%.*s", (int)length, text);
        text += length + (text[length] == '\n');
        if (isdigit((unsigned char)*title) || has_clock(title)) { /* the data have begun */
            break;
        }
        const struct pattern pattern = pattern_in(title);
        const bool matters = sample->unit ? pattern.parts > 0 && pattern.first != HOUR
                                          : pattern.joint != PATTERN_APART;
        if (matters && named) {
            return sample_remark(sample, error,
                                 "The clock format on line %zu is not in the header of the times, "
                                 "and is not applied.",
                                 line);
        }
        if (matters) {
            return FAIL(error, STATUS_BAD_INPUT,
                        "%s:%zu: this line spells a clock format; put that in the header of the "
                        "times, or give --column if it is not theirs",
                        path, line);
        }
    }
    return STATUS_OK;
}

static enum status parse(const char *path, const char *text, const char *column,
                         struct sample *sample, struct error *error) {
    const bool all = column && text_same(column, "all");
    const bool clocks = has_clocks(text);
    if (all || (!column && !clocks)) {
        TRY(sample_read_list(path, text, all, sample, error));
    }
    if (!sample->times) {
        TRY(sample_read_table(path, text, column, clocks, sample, error));
    }
    TRY(check_titles(path, text, column != NULL, sample, error));
    const bool rising = runs_one_way(sample, 1);
    if (sample->may_be_instants && !column && (rising || runs_one_way(sample, -1))) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "%s: the numbers are in order, like the readings of a clock; fit their "
                    "differences, or give --column if they are sorted times",
                    path);
    }
    if (rising) {
        TRY(sample_remark(sample, error,
                          "The times never fall, so they are taken to be sorted. If they are the "
                          "readings of a clock, fit their differences."));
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
