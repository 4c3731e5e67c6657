/* Fields, quoted as RFC 4180 has it, at a separator that is known. */
#include <string.h>

#include "base/text.h"
#include "formats/clock.h"
#include "formats/table/split.h"

struct cutter {
    char *at;
    const char *line_start;
    size_t line;
    struct input_style style;
    struct input_page *page;
    struct arena *arena;
    struct error *error;
};

bool input_is_number(const char *text) {
    struct input_number number;
    char value[64];
    const char *half = input_part_spread(text, value, sizeof value);
    return input_scan(half ? value : text, (struct input_marks){0}, &number) != INPUT_WORDS;
}

struct input_cell input_field(const struct input_page *page, const struct input_line *line,
                              size_t index) {
    return index < line->count ? page->fields[line->first + index].cell
                               : (struct input_cell){"", page->fields[line->first].cell.line};
}

/* A space before a unit, or around a plus-minus sign, does not end a field. */
static bool ends_field(const struct cutter *cutter, const char *at) {
    const char separator = cutter->page->separator;
    if (!*at || *at == '\n') {
        return true;
    }
    if (separator != ' ') {
        return *at == separator && !(separator == '|' && at > cutter->at && at[-1] == '\\');
    }
    if (*at != ' ' || at[1] == ' ') {
        return *at == '\t' || *at == ' ';
    }
    const bool unit = (at[1] == '(' && !strchr("0123456789", at[2])) || at[1] == '%' ||
                      strncmp(at + 1, "[%", 2) == 0;
    const bool spread = strncmp(at + 1, "\u00B1", 2) == 0 ||
                        (at >= cutter->at + 2 && strncmp(at - 2, "\u00B1", 2) == 0);
    return !cutter->style.wide && !unit && !spread;
}

/* Moves the quoted text to where its opening quote was, and `*end` behind it. */
static enum status unquote(struct cutter *cutter, char **end) {
    const size_t line = cutter->line;
    for (cutter->at++; *cutter->at != '"' || cutter->at[1] == '"'; cutter->at++) {
        if (!*cutter->at) {
            return FAIL(cutter->error, STATUS_BAD_INPUT,
                        "%zu: a quotation mark opens here and never closes", line);
        }
        cutter->at += *cutter->at == '"';
        cutter->line += *cutter->at == '\n';
        *(*end)++ = (char)(*cutter->at == '\n' ? ' ' : *cutter->at);
    }
    cutter->at++;
    return STATUS_OK;
}

/* Takes out Markdown's escapes, emphasis and code marks. */
static void unmark(char *text) {
    char *out = text;
    for (; *text; text++) {
        if (*text == '\\' && text[1]) {
            *out++ = *++text;
        } else if (*text != '*' && *text != '`') {
            *out++ = *text;
        }
    }
    *out = '\0';
}

/* An apostrophe keeps a spreadsheet from running what follows it as a formula. */
static const char *clean(char *text, char separator) {
    if (separator == '|') {
        unmark(text);
    }
    text = text_trim(text);
    if (text[0] == '\'' && text[1] && strchr("=+-@", text[1])) {
        return text + 1;
    }
    return strcmp(text, "-") == 0 ? "" : text;
}

static void skip_padding(struct cutter *cutter) {
    cutter->at += strspn(cutter->at, cutter->page->separator == '\t' ? " " : " \t");
}

/* `*stop` becomes the character that ended the field. */
static enum status cut_field(struct cutter *cutter, bool comment, struct input_field *field,
                             char *stop) {
    skip_padding(cutter);
    char *text = cutter->at;
    char *end = text;
    *field = (struct input_field){.cell.line = cutter->line,
                                  .start = (unsigned)(text - cutter->line_start)};
    if (*text == '"' && !comment) {
        field->quoted = true;
        TRY(unquote(cutter, &end));
    }
    const bool spaced_clock = cutter->style.clocks && cutter->style.separator == ' ';
    size_t length = spaced_clock && !field->quoted ? clock_length(cutter->at) : 0;
    while (!ends_field(cutter, cutter->at + length)) {
        length++;
    }
    *stop = cutter->at[length];
    memmove(end, cutter->at, length);
    end[length] = '\0';
    field->end = (unsigned)(cutter->at + length - cutter->line_start);
    field->cell.text = clean(text, cutter->page->separator);
    const char *cell = field->cell.text;
    field->number = input_is_number(cell) ||
                    (cutter->style.clocks && *cell && clock_length(cell) == strlen(cell));
    cutter->at += length + (*stop != '\0');
    return STATUS_OK;
}

static enum status add_field(struct cutter *cutter, struct input_line *line,
                             struct input_field field) {
    struct input_page *page = cutter->page;
    if (page->field_count == INPUT_MAX_CELLS) {
        return FAIL(cutter->error, STATUS_LIMIT, "%zu: the table is past the limit of %d cells",
                    field.cell.line, INPUT_MAX_CELLS);
    }
    page->fields = arena_grow(cutter->arena, page->fields, page->field_count, sizeof field);
    if (!page->fields) {
        return FAIL_MEMORY(cutter->error);
    }
    page->fields[page->field_count++] = field;
    line->fields = field.end > field.start ? page->field_count - line->first : line->fields;
    if (*field.cell.text) {
        line->count = page->field_count - line->first;
        line->filled++;
        line->numbers += field.number;
    }
    return STATUS_OK;
}

/* A spreadsheet's #DIV/0! starts no comment, and nor does a cell like #1. */
static bool skip_comment_mark(struct cutter *cutter) {
    char *text = cutter->at + strspn(cutter->at, " ");
    char first[16] = "";
    text_append(first, sizeof first, "%.*s", (int)strcspn(text, " ,;|\t\n"), text);
    const size_t digits = *text == '#' ? strspn(text + 1, "0123456789") : 0;
    const bool label = digits > 0 && text[1 + digits] && strchr(",;\t", text[1 + digits]);
    if ((*text != '#' && strncmp(text, "//", 2) != 0) || input_is_number(first) || label) {
        return false;
    }
    cutter->at = text + strspn(text, "#/");
    return true;
}

static enum status cut_line(struct cutter *cutter, struct input_line *line) {
    cutter->line_start = cutter->at;
    line->first = cutter->page->field_count;
    line->comment = skip_comment_mark(cutter);
    skip_padding(cutter);
    cutter->at += cutter->page->separator == '|' && *cutter->at == '|';
    for (char stop = ' '; stop && stop != '\n';) {
        struct input_field field;
        TRY(cut_field(cutter, line->comment, &field, &stop));
        TRY(add_field(cutter, line, field));
    }
    return STATUS_OK;
}

/* pandas numbers the columns that have no name: ",0,1" with its index, and "0,1" without. The
 * latter is told from data by a second line that has decimals and does not count on. */
static bool starts_with_column_numbers(const struct input_page *page) {
    const struct input_line *line = page->lines;
    if (page->line_count < 2 || line->count < 2) {
        return false;
    }
    const size_t index = !*input_field(page, line, 0).text;
    const char *below = input_field(page, line + 1, 0).text;
    bool decimals = false;
    for (size_t i = index; i < line->count; i++) {
        char label[24] = "";
        text_append(label, sizeof label, "%zu", i - index);
        if (strcmp(input_field(page, line, i).text, label) != 0) {
            return false;
        }
        decimals |= strchr(input_field(page, line + 1, i).text, '.') != NULL;
    }
    return index ? *below != '\0' : page->separator == ',' && decimals && strcmp(below, "1") != 0;
}

enum status input_cut(char *text, struct input_style style, struct arena *arena,
                      struct input_page *page, struct error *error) {
    struct cutter cutter = {.style = style, .page = page, .arena = arena, .error = error};
    *page = (struct input_page){.separator = style.separator};
    cutter.at = text;
    for (bool gap = false; *cutter.at;) {
        struct input_line line = {.after_gap = gap};
        const size_t rule = strspn(cutter.at, " \t|-=+:_,;");
        cutter.line++;
        if (!cutter.at[rule] || cutter.at[rule] == '\n') {
            cutter.at += rule + (cutter.at[rule] == '\n');
        } else {
            TRY(cut_line(&cutter, &line));
        }
        gap = line.filled == 0;
        if (!gap) {
            page->lines = arena_grow(arena, page->lines, page->line_count, sizeof line);
            if (!page->lines) {
                return FAIL_MEMORY(error);
            }
            page->lines[page->line_count++] = line;
        }
    }
    if (starts_with_column_numbers(page)) {
        page->lines->numbers = 0;
    }
    return STATUS_OK;
}
