/* Tables inside printed text: a row's cells under those of the last line without a number. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "formats/printed/scan.h"

struct cells {
    size_t count;
    bool indented;
    struct cell {
        const char *start, *end;
    } items[SCAN_MOST_CELLS];
};

/* A separator of two spaces stands for a tab too. Only bars and commas keep empty cells. */
static bool split(const char *line, const char *separator, struct cells *cells) {
    const bool spaces = *separator == ' ';
    cells->count = 0;
    cells->indented = *line == ' ';
    line += strspn(line, " \t");
    line += *separator == '|' && *line == '|';
    while (line[strspn(line, " \t")] && cells->count < SCAN_MOST_CELLS) {
        const char *end = line;
        while (*end && strncmp(end, separator, strlen(separator)) != 0 &&
               !(spaces && *end == '\t')) {
            end++;
        }
        cells->items[cells->count++] = (struct cell){line + strspn(line, " \t\"*"), end};
        line = spaces ? end + strspn(end, " \t") : end + (*end != '\0');
    }
    return cells->count >= 2 && cells->count < SCAN_MOST_CELLS;
}

static bool is_figure(struct cell cell) {
    const char *at = cell.start + strspn(cell.start, "[( <>~$");
    at += strncmp(at, "\u2264", 3) == 0 || strncmp(at, "\u2265", 3) == 0 ? 3 : 0;
    at += strncmp(at, "\u00B1", 2) == 0 ? 2 : strncmp(at, "+/-", 3) == 0 ? 3 : 0;
    const bool per_unit = strncmp(at, "1/", 2) == 0 && isalpha((unsigned char)at[2]);
    return at < cell.end && !per_unit && scan_number(at + strspn(at, " ")) > 0;
}

static const char *text_of(struct scan *scan, struct cell cell) {
    return scan_text(scan, cell.start, cell.end);
}

/* A header with one cell less has none above the rows' names, as in R and pandas. */
static bool fits(const struct cells *header, const struct cells *row, const char *separator) {
    size_t figures = 0;
    size_t late_words = 0;
    for (size_t i = 0; i < row->count; i++) {
        const struct cell cell = row->items[i];
        late_words += figures > 0 && !is_figure(cell);
        figures += is_figure(cell);
        if (i > 0 && cell.start < cell.end &&
            memchr(cell.start, '=', (size_t)(cell.end - cell.start))) {
            return false;
        }
    }
    const struct cell first = row->items[0];
    for (const char *c = first.start; c < first.end; c++) {
        if (strchr(":=", *c) && c + 1 + strspn(c + 1, " ") < first.end &&
            scan_number(c + 1 + strspn(c + 1, " ")) > 0) {
            return false;
        }
    }
    const bool words = strcmp(separator, " ") == 0;
    if (words && strchr(":=", header->items[header->count - 1].end[-1])) {
        return false; /* one label, above a vector */
    }
    const char *name = first.start + strspn(first.start, DIGITS);
    if (*separator == ' ' && name > first.start && name + 1 < first.end && *name == ' ' &&
        isalpha((unsigned char)name[1]) && header->count == row->count &&
        memchr(name + 1, ' ', (size_t)(first.end - name - 1)) == NULL && header->indented &&
        !row->indented) {
        return false; /* R parts a row's number from its name by one space */
    }
    const bool indexed = header->count < row->count && is_figure(first) && late_words <= 1;
    return (header->count == row->count || header->count + 1 == row->count) &&
           (words ? figures >= 2 && figures + 1 >= row->count && (late_words == 0 || indexed)
                  : figures >= 1 + (header->count < row->count));
}

static bool is_spreadsheet_error(struct cell cell) {
    return cell.start + 1 < cell.end && *cell.start == '#' && cell.start[1] != ' ' &&
           !isdigit((unsigned char)cell.start[1]);
}

/* Such an error, or words around a number with decimals. */
static bool hides_figure(struct cell cell) {
    bool decimals = false;
    for (const char *c = cell.start + 1; c + 1 < cell.end; c++) {
        decimals = decimals ||
                   (*c == '.' && isdigit((unsigned char)c[-1]) && isdigit((unsigned char)c[1]));
    }
    return !is_figure(cell) && (decimals || is_spreadsheet_error(cell));
}

/* Words name the row. So does a whole number in the first column, together with its header. */
static void add_row(struct scan *scan, const struct cells *row, const char *const *columns) {
    struct printed_entry entry = {.lead = "", .label = "", .tail = ""};
    const char *first = text_of(scan, row->items[0]);
    const bool numbered = *first && !first[strspn(first, DIGITS)];
    entry.lead = numbered ? scan_join(scan, columns[0], first) : "";
    bool named = false;
    for (size_t i = 0; i < row->count; i++) {
        const char *text = is_figure(row->items[i]) ? "" : text_of(scan, row->items[i]);
        if (strncasecmp(columns[i], "unit", 4) == 0) {
            entry.tail = text;
        } else if (!named && !(*entry.label ? hides_figure : is_spreadsheet_error)(row->items[i])) {
            entry.label = scan_join(scan, entry.label, text);
        }
        named = named || (*entry.label && is_figure(row->items[i]));
    }
    for (size_t i = 0; i < row->count; i++) {
        const struct cell cell = row->items[i];
        const char *text =
            is_figure(cell) && *columns[i]
                ? arena_text(&scan->printed->arena, cell.start, (size_t)(cell.end - cell.start))
                : "";
        entry.column = columns[i];
        if (i > 0 ? hides_figure(cell) : is_spreadsheet_error(cell)) {
            struct printed_entry worded = entry;
            worded.number = text_of(scan, cell);
            worded.unreadable = worded.worded = true;
            scan_add(scan, worded);
        } else if (text) {
            scan_pairs(scan, text, &entry);
        } else {
            scan->status = FAIL_MEMORY(scan->error);
        }
    }
}

bool scan_row(struct scan *scan, const char *line) {
    static const char *const separators[] = {"|", "  ", ";", ",", " "};
    struct cells header;
    struct cells upper;
    struct cells row;
    for (size_t s = 0; scan->header && s < COUNT_OF(separators); s++) {
        if (!split(scan->header, separators[s], &header) || !split(line, separators[s], &row) ||
            !fits(&header, &row, separators[s])) {
            continue;
        }
        const bool two_lines = s < 2 && scan->upper_header &&
                               split(scan->upper_header, separators[s], &upper) &&
                               upper.count == header.count;
        const char *columns[SCAN_MOST_CELLS] = {""};
        for (size_t i = 0; i < header.count; i++) {
            columns[i + row.count - header.count] =
                scan_join(scan, two_lines ? text_of(scan, upper.items[i]) : "",
                          text_of(scan, header.items[i]));
        }
        if (!scan->in_table && scan->status == STATUS_OK) { /* the header was no heading */
            scan->printed->count -= 1 + (size_t)two_lines;
        }
        scan->in_table = true;
        add_row(scan, &row, columns);
        return true;
    }
    return false;
}
