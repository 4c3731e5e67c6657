/* The separator is the one that leaves the most digits inside fields that are numbers. */
#include "formats/table/split.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"

#define DIGITS "0123456789"

enum {
    SAMPLE_BYTES = 1 << 16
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

size_t input_fold(const char *text, char *out) {
    size_t length = 0;
    while (*text) {
        text += fold(text, &out[length++]);
    }
    out[length] = '\0';
    return length;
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
static bool has_loose_separator(const struct input_page *page, const struct input_line *line) {
    for (size_t f = 0; f < line->count; f++) {
        const char *text = input_field(page, line, f).text;
        if (*text && !text[1] && strchr(",;|", *text)) {
            return true;
        }
    }
    return false;
}

/* Spaces also split a title like "Table 4", which must not speak for them. */
static bool is_row(const struct input_page *page, const struct input_line *line) {
    const bool like_previous =
        line > page->lines && line[-1].count == line->count && !line->after_gap;
    const bool like_next = line + 1 < page->lines + page->line_count &&
                           line[1].count == line->count && !line[1].after_gap;
    return !line->comment && line->numbers > 0 &&
           (page->separator != ' ' ||
            ((2 * line->numbers > line->filled || like_previous || like_next) &&
             !has_loose_separator(page, line)));
}

/* Like "481;", from a sheet whose next column is empty. */
static bool ends_with_separator(const struct input_page *page, const struct input_line *line) {
    const size_t next = line->first + line->count;
    return strchr(",;", page->separator) && next < page->field_count &&
           page->fields[next].cell.line == page->fields[line->first].cell.line;
}

static size_t count_numbers(const struct input_page *page) {
    size_t numbers = 0;
    for (size_t i = 0; i < page->line_count; i++) {
        numbers += page->lines[i].numbers;
    }
    return numbers;
}

/* Then, among equals, lines of words that are as wide as the first line of numbers. A separator
 * that splits no line of numbers scores nothing. */
static size_t score(const struct input_page *page) {
    size_t digits = 0;
    size_t width = 0;
    bool headed = false;
    bool trailing = false;
    for (size_t i = page->line_count; i-- > 0;) {
        const struct input_line *line = &page->lines[i];
        headed = headed || (line->numbers == 0 && line->count >= width && width > 1);
        for (size_t f = 0; is_row(page, line) && f < line->count; f++) {
            const struct input_field *field = &page->fields[line->first + f];
            for (const char *c = field->number ? field->cell.text : ""; *c; c++) {
                digits += strchr(DIGITS, *c) != NULL;
            }
            width = line->count > width ? line->count : width;
            trailing = trailing || ends_with_separator(page, line);
        }
    }
    return width > 1 || trailing || page->separator == '\n' ? 2 * digits + headed : 0;
}

static bool is_spaced(const struct input_page *page, const struct input_line *line) {
    return page->fields[line->first + 1].start > page->fields[line->first].end + 1;
}

/* What the lines of a page show, when each could be one number or several. */
struct survey {
    const struct input_line *header;
    const struct input_line *split; /* the first line with several */
    size_t widest;
    bool whole;  /* a zero follows a separator, or a line has none */
    bool uneven; /* a line starts with other than three digits */
};

static struct survey survey_page(const struct input_page *page) {
    const struct input_line *end = page->lines + page->line_count;
    struct survey survey = {0};
    for (const struct input_line *line = page->lines; line < end; line++) {
        if (line->comment || line->numbers == 0) {
            const bool heads = !survey.split && (!line->comment || line->count == 2);
            survey.header = heads ? line : survey.header;
            continue;
        }
        survey.split = survey.split || line->count == 1 ? survey.split : line;
        survey.widest = line->count > survey.widest ? line->count : survey.widest;
        survey.whole |= line->count == 1 && line + 1 < end;
        survey.uneven |= strlen(input_field(page, line, 0).text) != 3;
        for (size_t f = 1; f < line->count; f++) {
            const char *text = input_field(page, line, f).text;
            survey.whole |= text[0] == '0' && strspn(text + 1, DIGITS) > 0;
        }
    }
    return survey;
}

/* "Repair times, in hours" is set apart unlike the numbers below it. */
static bool is_prose(const struct input_page *page, const struct survey *survey) {
    return page->separator == ' ' ||
           (survey->split && is_spaced(page, survey->header) && !is_spaced(page, survey->split) &&
            (strchr(input_field(page, survey->header, 0).text, ' ') ||
             strchr(input_field(page, survey->header, 1).text, ' ')));
}

/* Lines like `12,5` or `120 250 300` hold one number or several. A header tells which, and so does
 * a zero after a separator or a line without one. Otherwise, four groups are four numbers. */
static enum status settle_groups(const struct input_page *page, struct input_style *best,
                                 struct error *error) {
    const struct survey survey = survey_page(page);
    const bool headed = survey.header && survey.header->count > 1;
    if (survey.split && page->fields[survey.split->first].quoted) {
        return STATUS_OK;
    }
    if (headed ? !(survey.whole && is_prose(page, &survey)) : !survey.whole && survey.widest >= 4) {
        return STATUS_OK;
    }
    const bool named =
        survey.header && survey.widest == 2 && (survey.uneven || page->separator == ',');
    if (named || survey.whole || !survey.split) {
        best->separator = '\n';
        return STATUS_OK;
    }
    char shown[64] = "";
    for (size_t f = 0; f < survey.split->count; f++) {
        text_append(shown, sizeof shown, "%.*s%s", f > 0, &page->separator,
                    input_field(page, survey.split, f).text);
    }
    return FAIL(error, STATUS_BAD_INPUT,
                "%zu: '%s' could be one number or %s; add a first line 'sep=;' for one number, "
                "or 'sep=%c' for more",
                input_field(page, survey.split, 0).line, shown,
                survey.split->count == 2 ? "two" : "several", page->separator);
}

/* Whole lines from the start of the text. A quotation that they cut off does no harm. */
static enum status cut_sample(const char *text, struct input_style candidate, struct arena *scratch,
                              struct input_page *page, struct error *error) {
    size_t length = strnlen(text, SAMPLE_BYTES);
    length += strcspn(text + length, "\n");
    char *sample = arena_text(scratch, text, length);
    if (!sample) {
        return FAIL_MEMORY(error);
    }
    const enum status status = input_cut(sample, candidate, scratch, page, error);
    return status == STATUS_BAD_INPUT ? STATUS_OK : status;
}

/* Like "id,hours" above lines that all have as many fields, or pandas' ",0". Then the commas
 * separate, even where "4,3" would make a number. So do tabs, where spaces would cut "Run 1". */
static bool has_csv_header(const struct input_page *page) {
    const struct input_line *header = page->lines;
    bool found = (page->separator == ',' || (page->separator == '\t' && page->line_count > 1 &&
                                             *input_field(page, header, 0).text)) &&
                 page->line_count > 1 && !header->comment && header->numbers == 0 &&
                 header->count > 1 && !is_spaced(page, header);
    for (size_t i = 1; found && *input_field(page, header, 0).text && i < page->line_count; i++) {
        found = page->lines[i].count == header->count;
    }
    return found;
}

static enum status choose(const char *text, struct arena *scratch, struct input_style *best,
                          struct error *error) {
    const bool clocks = best->clocks;
    const struct input_style candidates[] = {
        {'\t', false, clocks}, {';', false, clocks}, {'|', false, clocks}, {',', false, clocks},
        {' ', true, clocks},   {' ', false, clocks}, {'\n', false, clocks}};
    size_t most = 0;
    size_t whole = 0;
    size_t numbers = 0;
    struct input_page page;
    *best = (struct input_style){',', false, clocks};
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        arena_free(scratch);
        TRY(cut_sample(text, candidates[i], scratch, &page, error));
        const size_t scored = score(&page);
        whole = candidates[i].separator == '\n' ? scored : whole;
        /* Commas would cut "543,3 578,8" into three numbers, and spaces into two. */
        const bool simpler = scored == most && best->separator == ',' &&
                             candidates[i].separator == ' ' && count_numbers(&page) < numbers;
        if (scored > most || simpler) {
            numbers = count_numbers(&page);
            most = scored;
            *best = candidates[i];
        }
        if (best->separator == page.separator && has_csv_header(&page) && scored > 0) {
            return STATUS_OK;
        }
    }
    if (!strchr(", ", best->separator) || whole == 0 || whole / 2 < most / 2) {
        return STATUS_OK;
    }
    TRY(cut_sample(text, *best, scratch, &page, error));
    return settle_groups(&page, best, error);
}

enum status input_split(const char *text, bool clocks, struct arena *arena, struct input_page *page,
                        struct error *error) {
    char *copy = arena_array(arena, strlen(text) + 1, 1);
    if (!copy) {
        return FAIL_MEMORY(error);
    }
    input_fold(text, copy);
    struct input_style chosen = {take_declared(copy), false, clocks};
    if (!chosen.separator) {
        struct arena scratch = {0};
        const enum status status = choose(copy, &scratch, &chosen, error);
        arena_free(&scratch);
        TRY(status);
    }
    return input_cut(copy, chosen, arena, page, error);
}
