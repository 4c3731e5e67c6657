#include "formats/table/layout.h"

#include <string.h>

#include "base/number.h"

enum {
    HEADER_SEARCH_LINES = 1000
};

const char *layout_text(const struct layout *layout, const struct input_line *line, size_t i) {
    return input_field(&layout->page, line, i).text;
}

static bool is_known(const struct layout *layout, const char *text) {
    return layout->names && *text && !input_is_number(text) &&
           layout->names->knows(layout->names->context, text);
}

static size_t count_known(const struct layout *layout, const struct input_line *line) {
    size_t known = 0;
    for (size_t i = 0; i < line->count; i++) {
        known += is_known(layout, layout_text(layout, line, i));
    }
    return known;
}

size_t layout_lead(const struct layout *layout, const struct input_line *line) {
    size_t i = 0;
    while (!*layout_text(layout, line, i)) {
        i++;
    }
    return i;
}

static bool is_mostly_numbers(const struct input_line *line) {
    return !line->comment && 2 * line->numbers > line->filled;
}

/* The line with the largest share of known names, of those above the data that follow any. */
static const struct input_line *find_known_header(const struct layout *layout) {
    const struct input_line *best = NULL;
    double best_share = 0;
    for (const struct input_line *line = layout->first;
         line < layout->end && line < layout->first + HEADER_SEARCH_LINES; line++) {
        const bool fits = best && !line->comment && line->numbers > 0 && line->count >= best->count;
        if (best && (is_mostly_numbers(line) || (fits && best_share > 0.5))) {
            break;
        }
        const double share = (double)count_known(layout, line) / (double)line->filled;
        if (share > 0 && share >= best_share && !(line->comment && line->numbers > 0)) {
            best = line;
            best_share = share;
        }
    }
    return best;
}

static bool starts_data(const struct layout *layout, const struct input_line *line) {
    const struct input_line *next = line + 1;
    return !line->comment && line->numbers > 0 &&
           (is_mostly_numbers(line) || next == layout->end ||
            (next->numbers == line->numbers && next->count == line->count));
}

bool layout_omits_row_names(const struct input_page *page, const struct input_line *header,
                            const struct input_line *first, const struct input_line *end) {
    bool quoted = page->fields[header->first].quoted;
    bool counted = page->separator == ' ' || page->separator == '\t';
    double start = 0;
    const struct input_line *line = first;
    for (; line < end && line->count == header->count + 1 && (quoted || counted); line++) {
        double number = 0;
        quoted = quoted && page->fields[line->first].quoted;
        counted = counted && number_parse(input_field(page, line, 0).text, &number) == NUMBER_OK;
        start = line == first ? number : start;
        counted = counted && (start == 0 || start == 1) && number == start + (double)(line - first);
    }
    return line == end && first < end && (quoted || (counted && end - first >= 3));
}

/* A first row with a bad or empty cell does not look like data, but the header is above it. */
static const struct input_line *header_above_bad_rows(const struct layout *layout,
                                                      const struct input_line *line) {
    const size_t width = layout->first->count;
    const struct input_line *header = line;
    while (header > layout->page.lines && !header->after_gap &&
           (header->numbers > 0 || header->count < width)) {
        header--;
    }
    const bool found = !header->comment && header->numbers == 0 && header->count == width;
    return found && layout->page.separator != ' ' ? header : line;
}

static void find_plain_header(struct layout *layout) {
    const struct input_line *above = NULL;
    for (; layout->first < layout->end && !starts_data(layout, layout->first); layout->first++) {
        above = layout->first->comment ? above : layout->first;
    }
    if (!above || layout->first == layout->end) {
        return;
    }
    const struct input_line *header = header_above_bad_rows(layout, above);
    layout->first = header == above ? layout->first : header + 1;
    if (header->count >= layout->first->count ||
        layout_omits_row_names(&layout->page, header, layout->first, layout->end)) {
        layout->header = header;
    }
}

/* With known names down the first column and nowhere else, the first that has numbers beside it. */
static const struct input_line *find_sideways_row(const struct layout *layout,
                                                  const struct input_line *header) {
    if (count_known(layout, header) > 1 && header->numbers == 0) {
        return NULL;
    }
    for (const struct input_line *line = header;
         line < layout->end && line < header + HEADER_SEARCH_LINES; line++) {
        if (!line->comment && line->numbers > 0 && line->numbers + 1 == line->filled &&
            is_known(layout, layout_text(layout, line, layout_lead(layout, line)))) {
            return line;
        }
    }
    return NULL;
}

/* A title like "Availability" has a known name too, but nothing beside it. */
static bool is_sideways_title(const struct layout *layout, const struct input_line *line) {
    return line->comment || line->filled == 1 ||
           !is_known(layout, layout_text(layout, line, layout_lead(layout, line)));
}

/* A line of words, or a sentence that happens to hold a number. */
static bool is_note(const struct layout *layout, const struct input_line *line) {
    const char *start = layout_text(layout, line, layout_lead(layout, line));
    if (line->comment || line->numbers == 0) {
        return true;
    }
    const bool apart = line->after_gap || strpbrk(start, " :") || layout->page.separator == ' ';
    return apart && !input_is_number(start) && !is_known(layout, start) &&
           line->count != layout->width && !is_mostly_numbers(line);
}

static const struct input_line *take_units(struct layout *layout) {
    const struct input_line *line = layout->first;
    if (!layout->header || line == layout->end || line->comment || line->numbers > 0) {
        return NULL;
    }
    for (size_t c = 0; c < line->count; c++) {
        const char *text = layout_text(layout, line, c);
        const char *unit = strstr(text, "1/") ? strstr(text, "1/") + 2 : text;
        if (strpbrk(unit, "0123456789") || (strlen(text) > 8 && !strchr("([", *text))) {
            return NULL;
        }
    }
    return layout->first++;
}

static void bound_upright(struct layout *layout) {
    const struct input_line *model = layout->header ? layout->header : layout->first;
    layout->width = model < layout->end ? model->count : 0;
    layout->units = take_units(layout);
    while (layout->end > layout->first && is_note(layout, layout->end - 1)) {
        layout->end--;
    }
    layout->short_header = layout->header && layout_omits_row_names(&layout->page, layout->header,
                                                                    layout->first, layout->end);
    layout->width += layout->short_header;
    for (const struct input_line *line = layout->first; !layout->header && line < layout->end;
         line++) {
        layout->width = !line->comment && line->count > layout->width ? line->count : layout->width;
    }
}

static void bound_sideways(struct layout *layout) {
    layout->margin = layout_lead(layout, layout->first);
    layout->width = layout->first->count;
    while (layout->first > layout->page.lines && !is_note(layout, layout->first - 1)) {
        layout->first--;
    }
    while (is_note(layout, layout->end - 1) &&
           !is_known(layout, layout_text(layout, layout->end - 1, layout->margin)) &&
           layout->end - 1 > layout->first) {
        layout->end--;
    }
}

void layout_find(struct layout *layout) {
    layout->first = layout->page.lines;
    layout->end = layout->first + layout->page.line_count;
    const struct input_line *header = find_known_header(layout);
    const struct input_line *row = header ? find_sideways_row(layout, header) : NULL;
    layout->sideways = row != NULL;
    if (row) {
        while (header < row && is_sideways_title(layout, header)) {
            header++;
        }
        layout->first = header;
        bound_sideways(layout);
        return;
    }
    if (header) {
        layout->header = header;
        layout->first = header + 1;
    } else {
        find_plain_header(layout);
    }
    bound_upright(layout);
}
