#include "fit/sample/list.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "fit/sample/cell.h"
#include "formats/table/split.h"

#define DIGITS "0123456789"

/* In standard errors. Chance exceeds it about once in a million times. */
#define UNLIKE 5.0

struct list_reader {
    const char *name;
    struct input_page page;
    const struct input_line *first, *end; /* the lines of times */
    const struct input_line *above;       /* the title nearest to them, or NULL */
    size_t width;                         /* the most times on a line */
};

static bool has_times(const struct input_line *line) {
    return !line->comment && 2 * line->numbers > line->filled;
}

/* Like "about 4.5" between the header and the other times. */
static bool is_spoilt_time(const struct list_reader *list, const struct input_line *line) {
    const char *last = input_field(&list->page, line, line->count - 1).text;
    const char *space = line->filled == 1 ? strchr(last, ' ') : NULL;
    const char *second = space ? space + 1 : line->filled == 2 && line->numbers == 1 ? last : "";
    return line > list->page.lines && line + 1 == list->first && !list->first->after_gap &&
           input_is_number(second) && strpbrk(second, ".,");
}

/* Words after the last time are a note only where an empty line or a code fence sets them apart. */
static void find_times(struct list_reader *list) {
    list->first = list->page.lines;
    list->end = list->first + list->page.line_count;
    for (; list->first < list->end && !has_times(list->first); list->first++) {
        list->above = list->first->comment ? list->above : list->first;
    }
    for (const struct input_line *line = list->end; line > list->first && !has_times(line - 1);) {
        line--;
        const bool fence = input_field(&list->page, line, 0).text[0] == '`';
        list->end = line->after_gap || fence ? line : list->end;
    }
    for (const struct input_line *line = list->first; line < list->end; line++) {
        list->width = !line->comment && line->filled > list->width ? line->filled : list->width;
    }
}

static bool is_sentence(const struct list_reader *list, const struct input_line *line) {
    static const char *const joints[] = {"of", "for", "the", "between"};
    for (size_t i = 0; i < line->count * COUNT_OF(joints); i++) {
        if (text_same(input_field(&list->page, line, i / COUNT_OF(joints)).text,
                      joints[i % COUNT_OF(joints)])) {
            return true;
        }
    }
    return false;
}

/* Words that are set apart like the numbers below are headers, unless they are far too few. Between
 * spaces they might be a title, unless there is one for each number. */
static bool is_table(const struct list_reader *list) {
    if (list->first == list->end) {
        return true;
    }
    if (!list->above || list->above->filled < 2 || list->above->count + 1 < list->width) {
        return false;
    }
    return list->page.separator == ' '
               ? list->above->filled == list->width && !is_sentence(list, list->above)
               : list->width > 1 || list->above->numbers > 0 ||
                     list->above->count == list->first->count;
}

static enum status pass_over(const struct list_reader *list, const struct input_line *line,
                             struct sample *sample, struct error *error) {
    char words[128] = "";
    for (size_t i = 0; i < line->count; i++) {
        text_append(words, sizeof words, "%s ", input_field(&list->page, line, i).text);
    }
    const struct input_cell cell = {text_trim(words), input_field(&list->page, line, 0).line};
    return sample_pass_over(list->name, &cell, sample, error);
}

static struct input_marks learn_marks(const struct list_reader *list) {
    struct input_marks marks = {0};
    for (const struct input_line *line = list->first; line < list->end; line++) {
        for (size_t i = 0; !line->comment && i < line->count; i++) {
            input_learn(input_field(&list->page, line, i).text, &marks);
        }
    }
    return marks;
}

static enum status take_lines(const struct list_reader *list, struct sample *sample,
                              struct error *error) {
    struct input_column column = {.header = {""}, .marks = learn_marks(list)};
    const struct input_table input = {.name = list->name, .columns = &column};
    const struct input_page *page = &list->page;
    for (const struct input_line *line = page->lines; line < page->lines + page->line_count;
         line++) {
        const bool inside = (line >= list->first && line < list->end) || is_spoilt_time(list, line);
        if (!inside && !line->comment) {
            TRY(pass_over(list, line, sample, error));
        }
        for (size_t i = 0; inside && !line->comment && i < line->count; i++) {
            const struct input_cell cell = input_field(page, line, i);
            TRY(*cell.text ? sample_take(&input, 0, &cell, sample, error) : STATUS_OK);
        }
    }
    return STATUS_OK;
}

static bool counts_rows(const double *column, size_t rows, size_t width) {
    size_t row = 1;
    while (row < rows && column[row * width] == column[0] + (double)row) {
        row++;
    }
    return row == rows && rows >= 3;
}

/* A sign test of each time against its neighbour in another row. Rows that are far apart are
 * paired both ways round, so that times in rising order are not mistaken. */
static bool is_unlike_next(const double *column, size_t rows, size_t width) {
    double excess = 0;
    for (size_t row = 0; row < rows; row++) {
        const double own = column[row * width];
        const double other = column[(rows - 1 - row) * width + 1];
        excess += (own > other) - (own < other);
    }
    return fabs(excess) > UNLIKE * sqrt((double)rows);
}

static enum status refuse_columns(const struct list_reader *list, const struct sample *sample,
                                  struct error *error) {
    const size_t rows = sample->count / list->width;
    for (size_t c = 0; c < list->width; c++) {
        const bool counter = counts_rows(sample->times + c, rows, list->width);
        if (counter ||
            (c + 1 < list->width && is_unlike_next(sample->times + c, rows, list->width))) {
            return FAIL(error, STATUS_BAD_INPUT,
                        "%s: column %zu %s, so this looks like a table; give --column a number "
                        "from 1 to %zu, or 'all' if every number is a time",
                        list->name, c + 1, counter ? "counts the rows" : "is unlike the next",
                        list->width);
        }
    }
    return STATUS_OK;
}

/* In "0,5, 1,25" only some commas separate. In "0,5,1,25" nothing shows which. */
static enum status refuse_mixed_commas(const struct list_reader *list, const char *text,
                                       struct error *error) {
    const struct input_marks marks = learn_marks(list);
    bool tight = false;
    bool loose = false;
    for (const char *at = strchr(text, ','); at; at = strchr(at + 1, ',')) {
        if (at > text && strchr(DIGITS, at[-1])) {
            tight |= strspn(at + 1, DIGITS) > 0;
            loose |= at[1] == ' ' && strspn(at + 2, DIGITS) > 0;
        }
    }
    if (list->page.separator == ',' && !marks.point && tight && loose) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "%s: commas seem to serve both as decimal marks and between times; put "
                    "semicolons or spaces between the times",
                    list->name);
    }
    return STATUS_OK;
}

static enum status from_page(struct list_reader *list, const char *text, bool every_number,
                             struct sample *sample, struct error *error) {
    if (list->page.line_count == 0) {
        return FAIL(error, STATUS_BAD_INPUT, "%s: too few values: the file is empty", list->name);
    }
    size_t numbers = 0;
    for (size_t i = 0; i < list->page.line_count; i++) {
        numbers += list->page.lines[i].numbers;
    }
    if (numbers == 0) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "%s: found no times; write each as a plain number like 12.5, not as 12:30 or "
                    "with a unit",
                    list->name);
    }
    find_times(list);
    if (!every_number && is_table(list)) {
        return STATUS_OK;
    }
    TRY(refuse_mixed_commas(list, text, error));
    sample->times = arena_array(&sample->arena, list->page.field_count, sizeof *sample->times);
    if (!sample->times) {
        return FAIL_MEMORY(error);
    }
    TRY(take_lines(list, sample, error));
    if (every_number || list->width < 2 || sample->count == list->width) {
        return STATUS_OK;
    }
    TRY(refuse_columns(list, sample, error));
    return sample_remark(sample, error,
                         "Every number is taken for a time, up to %zu to a line; --column picks "
                         "one column.",
                         list->width);
}

enum status sample_read_list(const char *name, const char *text, bool every_number,
                             struct sample *sample, struct error *error) {
    struct arena scratch = {0};
    struct list_reader list = {.name = name};
    enum status status = input_split(text, &scratch, &list.page, error);
    if (status == STATUS_OK) {
        status = from_page(&list, text, every_number, sample, error);
    } else if (status != STATUS_NO_MEMORY) {
        error_prefix(error, "%s:", name);
    }
    arena_free(&scratch);
    return status;
}
