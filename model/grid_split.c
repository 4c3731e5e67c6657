/* The separator is the one that leaves the most digits inside fields that are numbers. */
#include "model/grid_split.h"

#include <string.h>
#include <strings.h>

#include "model/text.h"

#define DIGITS "0123456789"

enum {
    SAMPLE_BYTES = 1 << 16
};

struct candidate {
    char separator;
    bool wide;
};

/* Typographic dashes and full-width letters become ASCII. Returns the bytes taken. */
static size_t fold(const char *text, char *out) {
    static const char *const dashes[] = {"\u2212", "\u2013", "\u2014", "\u2010", "\u2011"};
    const unsigned char *bytes = (const unsigned char *)text;
    *out = *text;
    for (size_t i = 0; bytes[0] == 0xE2 && i < COUNT_OF(dashes); i++) {
        if (strncmp(text, dashes[i], 3) == 0) {
            *out = '-';
            return 3;
        }
    }
    if (bytes[0] == 0xEF && text_character_size(text) == 3) {
        const unsigned code = 0xF000U | (bytes[1] & 0x3FU) << 6 | (bytes[2] & 0x3FU);
        if (code > 0xFF00 && code < 0xFF5F) {
            *out = (char)(code - 0xFF00 + ' ');
            return 3;
        }
    }
    return 1;
}

/* Excel's first line, `sep=;`, is blanked. */
static char take_declared(char *text) {
    const size_t quote = *text == '"';
    if (strncasecmp(text + quote, "sep=", 4) != 0 || !text[quote + 4] || text[quote + 4] == '\n') {
        return 0;
    }
    const char separator = text[quote + 4];
    memset(text, ' ', strcspn(text, "\n"));
    return separator;
}

/* As in "1 , 2", where the spaces only pad the real separator. */
static bool has_loose_separator(const struct grid_page *page, const struct grid_line *line) {
    for (size_t f = 0; f < line->count; f++) {
        const char *text = grid_field(page, line, f).text;
        if (*text && !text[1] && strchr(",;|", *text)) {
            return true;
        }
    }
    return false;
}

/* Spaces also split a title like "Table 4", which must not speak for them. */
static bool is_row(const struct grid_page *page, const struct grid_line *line) {
    const bool like_previous =
        line > page->lines && line[-1].count == line->count && !line->after_gap;
    const bool like_next = line + 1 < page->lines + page->line_count &&
                           line[1].count == line->count && !line[1].after_gap;
    return !line->comment && line->numbers > 0 &&
           (page->separator != ' ' ||
            ((2 * line->numbers > line->filled || like_previous || like_next) &&
             !has_loose_separator(page, line)));
}

/* Then, among equals, lines of words that are as wide as the first line of numbers. A separator
 * that splits no line of numbers scores nothing. */
static size_t score(const struct grid_page *page) {
    size_t digits = 0;
    size_t width = 0;
    bool headed = false;
    for (size_t i = page->line_count; i-- > 0;) {
        const struct grid_line *line = &page->lines[i];
        headed = headed || (line->numbers == 0 && line->count >= width && width > 1);
        for (size_t f = 0; is_row(page, line) && f < line->count; f++) {
            const char *text = grid_field(page, line, f).text;
            for (const char *c = grid_is_number(text) ? text : ""; *c; c++) {
                digits += strchr(DIGITS, *c) != NULL;
            }
            width = line->count > width ? line->count : width;
        }
    }
    return width > 1 || page->separator == '\n' ? 2 * digits + headed : 0;
}

static bool is_spaced(const struct grid_page *page, const struct grid_line *line) {
    return page->fields[line->first + 1].start > page->fields[line->first].end + 1;
}

/* Lines like `12,5` or `1 250` hold one number or two. A header tells which, and so does a zero
 * after the separator or a line without one. Against those, "Times, in hours" is a title. */
static enum status settle_pairs(const struct grid_page *page, struct candidate *best,
                                struct error *error) {
    const struct grid_line *header = NULL;
    const struct grid_line *pair = NULL;
    bool decimal = false;
    for (const struct grid_line *line = page->lines; line < page->lines + page->line_count;
         line++) {
        const char *second = grid_field(page, line, 1).text;
        if (line->comment || line->numbers == 0) {
            header = pair || (line->comment && line->count != 2) ? header : line;
        } else if (line->count == 2) {
            pair = pair ? pair : line;
            decimal = decimal || (second[0] == '0' && second[1] && strchr(DIGITS, second[1]));
        } else {
            decimal = decimal || (line->count == 1 && line + 1 < page->lines + page->line_count);
        }
    }
    const bool headed = header && header->count > 1;
    const bool prose = headed && (page->separator == ' ' ||
                                  (pair && is_spaced(page, header) && !is_spaced(page, pair)));
    if (headed && !(decimal && prose)) {
        return STATUS_OK;
    }
    if (header || decimal || !pair) {
        best->separator = '\n';
        return STATUS_OK;
    }
    return FAIL(error, STATUS_BAD_INPUT,
                "%zu: '%.40s%c%.40s' could be one number or two; add a header, or a first line "
                "'sep=;' for one number and 'sep=%c' for two",
                grid_field(page, pair, 0).line, grid_field(page, pair, 0).text, page->separator,
                grid_field(page, pair, 1).text, page->separator);
}

/* Whole lines from the start of the text. A quotation that they cut off does no harm. */
static enum status cut_sample(const char *text, struct candidate candidate, struct arena *scratch,
                              struct grid_page *page, struct error *error) {
    size_t length = strnlen(text, SAMPLE_BYTES);
    length += strcspn(text + length, "\n");
    char *sample = arena_text(scratch, text, length);
    if (!sample) {
        return FAIL_MEMORY(error);
    }
    const enum status status =
        grid_cut(sample, candidate.separator, candidate.wide, scratch, page, error);
    return status == STATUS_BAD_INPUT ? STATUS_OK : status;
}

static enum status choose(const char *text, struct arena *scratch, struct candidate *best,
                          struct error *error) {
    static const struct candidate candidates[] = {{'\t', false}, {';', false}, {'|', false},
                                                  {',', false},  {' ', true},  {' ', false},
                                                  {'\n', false}};

    size_t most = 0;
    size_t whole = 0;
    struct grid_page page;
    *best = (struct candidate){',', false};
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        arena_free(scratch);
        TRY(cut_sample(text, candidates[i], scratch, &page, error));
        const size_t scored = score(&page);
        whole = candidates[i].separator == '\n' ? scored : whole;
        if (scored > most) {
            most = scored;
            *best = candidates[i];
        }
    }
    if (!strchr(", ", best->separator) || whole == 0 || whole / 2 < most / 2) {
        return STATUS_OK;
    }
    TRY(cut_sample(text, *best, scratch, &page, error));
    return settle_pairs(&page, best, error);
}

enum status grid_split(const char *text, struct arena *arena, struct grid_page *page,
                       struct error *error) {
    char *copy = arena_array(arena, strlen(text) + 1, 1);
    if (!copy) {
        return FAIL_MEMORY(error);
    }
    for (char *out = copy; *text; out++) {
        text += fold(text, out);
    }
    struct candidate chosen = {take_declared(copy), false};
    if (!chosen.separator) {
        struct arena scratch = {0};
        const enum status status = choose(copy, &scratch, &chosen, error);
        arena_free(&scratch);
        TRY(status);
    }
    return grid_cut(copy, chosen.separator, chosen.wide, arena, page, error);
}
