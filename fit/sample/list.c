#include "fit/sample/list.h"

#include <string.h>

#include "base/text.h"
#include "fit/sample/cell.h"
#include "fit/sample/header.h"
#include "fit/sample/list_shape.h"
#include "fit/sample/pattern.h"
#include "fit/sample/plain.h"
#include "fit/sample/summary.h"

#define DIGITS "0123456789"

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

struct words {
    char text[128];
};

static struct words words_of(const struct list_reader *list, const struct input_line *line) {
    struct words words = {""};
    for (size_t i = 0; line && i < line->count; i++) {
        text_append(words.text, sizeof words.text, "%s ", input_field(&list->page, line, i).text);
    }
    return words;
}

static enum status pass_over(const struct list_reader *list, const struct input_line *line,
                             struct sample *sample, struct error *error) {
    struct words words = words_of(list, line);
    const struct input_cell cell = {text_trim(words.text), input_field(&list->page, line, 0).line};
    const struct input_column column = {.header = cell};
    sample->may_be_instants |= line == list->above && header_names_instants(cell.text);
    return line == list->above && pattern_of(&column).joint != PATTERN_APART
               ? STATUS_OK
               : sample_pass_over(list->name, &cell, sample, error);
}

/* `input` has one column without a header, and room for the cells that are taken. */
static enum status take_lines(const struct list_reader *list, struct input_table *input,
                              struct sample *sample, struct error *error) {
    const struct input_page *page = &list->page;
    const bool headed = list_has_default_header(list);
    size_t missing = 0;
    if (headed) {
        TRY(sample_remark(
            sample, error,
            "The first 0 is taken for the header that pandas writes; write 0.0 if it is a time."));
    }
    for (const struct input_line *line = headed ? list->first + 1 : page->lines;
         line < page->lines + page->line_count; line++) {
        const bool inside = (line >= list->first && line < list->end) || is_spoilt_time(list, line);
        if (!inside && !line->comment) {
            TRY(pass_over(list, line, sample, error));
        }
        for (size_t i = 0; inside && !line->comment && i < line->count; i++) {
            const struct input_cell cell = input_field(page, line, i);
            if (input_is_missing(cell.text)) {
                missing++;
            } else if (*cell.text) {
                TRY(sample_take(input, 0, &cell, sample, error));
                input->cells[input->row_count++] = cell;
            }
        }
    }
    return missing == 0
               ? STATUS_OK
               : sample_remark(sample, error, "Missing values (NA) are left out: %zu.", missing);
}

/* The times are checked like a column of a table, whose header is the title above them. */
static enum status take_list(const struct list_reader *list, bool named, struct arena *scratch,
                             struct sample *sample, struct error *error) {
    struct input_column column = {.header = {""}, .marks = list_marks(list)};
    struct input_table input = {
        .name = list->name, .column_count = 1, .columns = &column, .marks = column.marks};
    input.cells = arena_array(scratch, list->page.field_count, sizeof *input.cells);
    sample->times = arena_array(&sample->arena, list->page.field_count, sizeof *sample->times);
    if (!input.cells || !sample->times) {
        return FAIL_MEMORY(error);
    }
    TRY(take_lines(list, &input, sample, error));
    struct words title = words_of(list, list->above);
    column.header.text = text_trim(title.text);
    if (list->width == 1 && input.row_count > 0) {
        TRY(summary_remove(&input, &(struct choice){.named = named}, sample, error));
    }
    return plain_check(&input, 0, named, sample, error);
}

/* In "0,5, 1,25" only some commas separate. In "0,5,1,25" nothing shows which. */
static enum status refuse_mixed_commas(const struct list_reader *list, const char *text,
                                       struct error *error) {
    const struct input_marks marks = list_marks(list);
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
                             struct arena *scratch, struct sample *sample, struct error *error) {
    if (list->page.line_count == 0) {
        return FAIL(error, STATUS_BAD_INPUT, "%s: too few values: the file is empty", list->name);
    }
    size_t numbers = 0;
    for (size_t i = 0; i < list->page.line_count; i++) {
        numbers += list->page.lines[i].numbers;
    }
    if (numbers == 0) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "%s: found no times; write them as plain numbers like 12.5, or as durations "
                    "like 4:17, one to a line",
                    list->name);
    }
    find_times(list);
    if (!every_number && list_is_table(list)) {
        return STATUS_OK;
    }
    TRY(refuse_mixed_commas(list, text, error));
    TRY(every_number ? STATUS_OK : list_refuse_labels(list, error));
    TRY(take_list(list, every_number, scratch, sample, error));
    if (every_number || list->width < 2 || sample->count == list->width) {
        return STATUS_OK;
    }
    TRY(list_refuse_columns(list, error));
    return sample_remark(sample, error,
                         "Every number is taken for a time, up to %zu to a line; --column picks "
                         "one column.",
                         list->width);
}

enum status sample_read_list(const char *name, const char *text, bool every_number,
                             struct sample *sample, struct error *error) {
    struct arena scratch = {0};
    struct list_reader list = {.name = name};
    enum status status = input_split(text, false, &scratch, &list.page, error);
    if (status == STATUS_OK) {
        status = from_page(&list, text, every_number, &scratch, sample, error);
    } else if (status != STATUS_NO_MEMORY) {
        error_prefix(error, "%s:", name);
    }
    arena_free(&scratch);
    return status;
}
