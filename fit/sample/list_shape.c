#include "fit/sample/list_shape.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "fit/sample/header.h"
#include "fit/sample/sample.h"
#include "formats/table/layout.h"

enum {
    COMPARED_ROWS = 200
};

struct input_marks list_marks(const struct list_reader *list) {
    struct input_marks marks = {0};
    for (const struct input_line *line = list->first; line < list->end; line++) {
        for (size_t i = 0; !line->comment && i < line->count; i++) {
            input_learn(input_field(&list->page, line, i).text, &marks);
        }
    }
    return marks;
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

static bool has_decimals(const char *text) {
    return strpbrk(text, ".,") != NULL;
}

/* A data frame's row names: under an empty header or none, in quotes, or counted from 0 beside
 * times with decimals. Beside whole numbers, such a count may be the value in a frequency table. */
static bool has_index(const struct list_reader *list) {
    const struct input_page *page = &list->page;
    const struct input_line *above = list->above;
    if (above && list->width > 1 &&
        ((above->count == list->width && !*input_field(page, above, 0).text) ||
         layout_omits_row_names(page, above, list->first, list->end))) {
        return true;
    }
    bool counted = list->width == 2;
    bool decimals = false;
    for (const struct input_line *line = list->first; counted && line < list->end; line++) {
        char index[24] = "";
        text_append(index, sizeof index, "%td",
                    line - list->first + page->fields[line->first].quoted);
        counted = strcmp(input_field(page, line, 0).text, index) == 0;
        decimals |= has_decimals(input_field(page, line, 1).text);
    }
    return counted && decimals && list->end - list->first >= SAMPLE_LEAST_COUNT;
}

/* Like "4," under "machine,hours". */
static bool has_empty_column(const struct list_reader *list) {
    const struct input_page *page = &list->page;
    const struct input_line *next = list->first + 1;
    return list->above && page->separator != ' ' && list->above->count > list->width &&
           next < list->end && next->first - list->first->first == list->above->count;
}

/* pandas heads a column without a name with 0, and would write a time of zero as 0.0. */
bool list_has_default_header(const struct list_reader *list) {
    const struct input_page *page = &list->page;
    bool found = !list->above && list->width == 1 &&
                 strcmp(input_field(page, list->first, 0).text, "0") == 0;
    bool rising = true;
    double last = 0;
    for (const struct input_line *line = list->first + 1; found && line < list->end; line++) {
        const char *text = input_field(page, line, 0).text;
        double time = 0;
        found = strpbrk(text, ".e") && number_parse(text, &time) == NUMBER_OK;
        rising &= time >= last;
        last = time;
    }
    return found && !rising;
}

/* Words that are set apart like the numbers below are headers, unless they are far too few. Between
 * spaces they might be a title, unless there is one for each number. */
bool list_is_table(const struct list_reader *list) {
    if (list->first == list->end) {
        return true;
    }
    if (has_index(list) || has_empty_column(list)) {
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

/* The top of one column of the lines. */
struct excerpt {
    double values[COMPARED_ROWS];
    size_t count;
    size_t whole; /* values without decimals */
    bool counts_rows;
};

static void read_excerpt(const struct list_reader *list, struct input_marks marks, size_t column,
                         struct excerpt *excerpt) {
    *excerpt = (struct excerpt){.counts_rows = true};
    for (const struct input_line *line = list->first;
         line < list->end && excerpt->count < COMPARED_ROWS; line++) {
        struct input_number number;
        if (!line->comment && input_scan(input_field(&list->page, line, column).text, marks,
                                         &number) == INPUT_NUMBER) {
            excerpt->values[excerpt->count] = number.value;
            excerpt->counts_rows &= number.value == excerpt->values[0] + (double)excerpt->count;
            excerpt->count++;
            excerpt->whole += number.value == floor(number.value);
        }
    }
    excerpt->counts_rows &= excerpt->count >= 3;
}

/* One has only whole numbers and the other mostly not, or Mann and Whitney's rank test tells them
 * apart. Times in rising order along the lines do not mislead it. */
static bool are_unlike(const struct excerpt *a, const struct excerpt *b) {
    const double m = (double)a->count;
    const double n = (double)b->count;
    double excess = 0;
    for (size_t i = 0; i < a->count; i++) {
        for (size_t j = 0; j < b->count; j++) {
            excess += (a->values[i] > b->values[j]) - (a->values[i] < b->values[j]);
        }
    }
    const bool labels = (a->whole == a->count && 2 * b->whole < b->count) ||
                        (b->whole == b->count && 2 * a->whole < a->count);
    return (labels && b->count >= SAMPLE_LEAST_COUNT) ||
           fabs(excess) > SAMPLE_UNLIKE * sqrt(m * n * (m + n + 1) / 3);
}

enum status list_refuse_columns(const struct list_reader *list, struct error *error) {
    const struct input_marks marks = list_marks(list);
    struct excerpt own;
    struct excerpt next;
    read_excerpt(list, marks, 0, &next);
    for (size_t c = 0; c < list->width; c++) {
        own = next;
        read_excerpt(list, marks, c + 1, &next);
        /* A few rows cannot show that narrow columns differ, least of all in whole numbers. */
        const bool narrow = next.count >= SAMPLE_LEAST_COUNT &&
                            (list->width == 2 || (list->width <= 4 && own.whole == own.count));
        const char *sign = own.counts_rows           ? "counts the rows"
                           : are_unlike(&own, &next) ? "is unlike the next"
                           : narrow                  ? "may hold something else than the next"
                                                     : NULL;
        if (sign) {
            return FAIL(error, STATUS_BAD_INPUT,
                        "%s: column %zu %s, so this looks like a table; give --column a number "
                        "from 1 to %zu, or 'all' if every number is a time",
                        list->name, c + 1, sign, list->width);
        }
    }
    return STATUS_OK;
}

/* Whole numbers under one word like "machine". */
enum status list_refuse_labels(const struct list_reader *list, struct error *error) {
    const char *header = list->above && list->above->filled == 1
                             ? input_field(&list->page, list->above, 0).text
                             : "";
    struct excerpt excerpt;
    read_excerpt(list, list_marks(list), 0, &excerpt);
    if (!strchr(header, ' ') && header_sense(header) == HEADER_OTHER &&
        excerpt.whole == excerpt.count) {
        return FAIL(
            error, STATUS_BAD_INPUT,
            "%s: the numbers under '%.60s' do not look like times; give --column all if they are",
            list->name, header);
    }
    return STATUS_OK;
}
