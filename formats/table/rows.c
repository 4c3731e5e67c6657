/* The first block of the file shows the separator and the header. Lines with a plain separator
 * are then cut where they lie. The forms that are laid out for the eye go through table.c. */
#include "formats/table/rows.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/table/layout.h"

enum {
    BLOCK_BYTES = 1 << 22,
    HEAD_BYTES = 1 << 15,
};

struct reader {
    const char *name;
    FILE *file;
    struct input_rows *rows;
    struct error *error;

    char *bytes; /* the block, and after it the start of a line that belongs to the next */
    size_t room, size, used;
    bool ended;
    struct arena decoded;

    struct input_style style;
    size_t line, header_line;
    size_t width, offset; /* `offset` is 1 when rows start with a name that has no header */
    const char **header, **cells;
    bool after_gap;
    size_t note_line; /* of a note below the rows */
    struct arena arena, scratch;
};

static enum status fill(struct reader *reader, size_t room) {
    if (room > reader->room) {
        char *larger = realloc(reader->bytes, room + 1);
        if (!larger) {
            return FAIL_MEMORY(reader->error);
        }
        reader->bytes = larger;
        reader->room = room;
    }
    reader->size += fread(reader->bytes + reader->size, 1, room - reader->size, reader->file);
    reader->ended = reader->size < room;
    return ferror(reader->file) ? FAIL(reader->error, STATUS_BAD_INPUT, "%s: cannot read: %s",
                                       reader->name, strerror(errno))
                                : STATUS_OK;
}

/* Whether decoding would change nothing that matters. It has no branch, so that it is vectorized.
 */
static bool is_plain(const char *text, size_t size) {
    const unsigned char *bytes = (const unsigned char *)text;
    unsigned char odd = size > 0 && bytes[size - 1] != '\n';
#pragma omp simd reduction(| : odd)
    for (size_t i = 1; i < size; i++) {
        const unsigned char c = bytes[i - 1];
        odd |= (unsigned char)(((c < ' ') | (c > '~')) & (c != '\n') & (c != '\t') &
                               ((c != '\r') | (bytes[i] != '\n')));
    }
    return !odd;
}

/* The bytes up to the last end of a line. */
static size_t whole_lines(const struct reader *reader) {
    const char *last = memrchr(reader->bytes, '\n', reader->size);
    last = last ? last : memrchr(reader->bytes, '\r', reader->size);
    return reader->ended ? reader->size : last ? (size_t)(last - reader->bytes) + 1 : 0;
}

/* UTF-16 and UTF-32, which show in their null bytes, are decoded as one block. */
static enum status next_block(struct reader *reader, bool first, char **text, size_t *size) {
    if (!first) {
        reader->size -= reader->used;
        memmove(reader->bytes, reader->bytes + reader->used, reader->size);
    }
    TRY(fill(reader, first ? BLOCK_BYTES : reader->room));
    if (first && !reader->ended && memchr(reader->bytes, 0, reader->size)) {
        TRY(fill(reader, TEXT_MAX_BYTES));
        if (!reader->ended) {
            return FAIL(reader->error, STATUS_LIMIT, "%s: a file of more than %d MiB must be UTF-8",
                        reader->name, TEXT_MAX_BYTES >> 20);
        }
    }
    *size = reader->used = whole_lines(reader);
    if (reader->used == 0 && !reader->ended) {
        return FAIL(reader->error, STATUS_BAD_INPUT, "%s:%zu: the line is longer than %d MiB",
                    reader->name, reader->line + 1, BLOCK_BYTES >> 20);
    }
    *text = reader->bytes;
    if (first || !is_plain(reader->bytes, reader->used)) {
        arena_free(&reader->decoded);
        TRY(text_decode(reader->name, reader->bytes, reader->used, &reader->decoded, text,
                        reader->error));
        *size = input_fold(*text, *text);
    }
    return STATUS_OK;
}

static enum status at_line(const struct reader *reader, size_t line, enum status status) {
    if (status == STATUS_BAD_INPUT || status == STATUS_LIMIT) {
        error_prefix(reader->error, "%s:%zu: ", reader->name, line);
    }
    return status;
}

static void skip(struct input_rows *rows, size_t line) {
    rows->first_skipped = rows->skipped_count++ == 0 ? line : rows->first_skipped;
}

static enum status hand_over(struct reader *reader, const struct input_table *table) {
    struct input_rows *rows = reader->rows;
    const char **cells = arena_array(&reader->arena, table->column_count, sizeof *cells);
    if (!cells) {
        return FAIL_MEMORY(reader->error);
    }
    struct input_row row = {table->columns[table->column_count - 1].header.line,
                            table->column_count, cells};
    for (size_t c = 0; c < row.count; c++) {
        cells[c] = table->columns[c].header.text;
    }
    rows->marks = table->marks;
    for (size_t i = 0; i < table->skipped_count; i++) {
        skip(rows, table->skipped[i].line);
    }
    TRY(at_line(reader, row.line, rows->header(rows->context, &row, reader->error)));
    for (size_t r = 0; r < table->row_count; r++) {
        for (size_t c = 0; c < row.count; c++) {
            cells[c] = input_cell_at(table, r, c)->text;
        }
        row.line = input_cell_at(table, r, 0)->line;
        TRY(at_line(reader, row.line, rows->row(rows->context, &row, reader->error)));
    }
    return STATUS_OK;
}

static enum status read_as_table(struct reader *reader, const char *text) {
    struct input_table table;
    enum status status =
        input_table_parse(reader->name, text, &reader->rows->names, &table, reader->error);
    if (status == STATUS_OK) {
        status = hand_over(reader, &table);
    }
    input_table_free(&table);
    return status;
}

/* Splits at the separator. False, with nothing changed, for a line that needs more than that. */
static bool cut_plainly(struct reader *reader, char *line, size_t *count) {
    const char separator = reader->style.separator;
    const size_t most = reader->width + reader->offset;
    char **cells = (char **)reader->cells;
    *count = 0;
    if (strchr("#/-=+:_|'", *line) || separator == '|' || reader->style.wide) {
        return false;
    }
    for (char *at = line;; at++) {
        const bool quoted = *at == '"';
        char *start = at;
        for (at += quoted; *at && *at != separator && *at != '"'; at++) {
        }
        const bool padded = at > start + quoted && (start[quoted] <= ' ' || at[-1] <= ' ');
        if (*count == most || padded || quoted != (*at == '"') ||
            (separator == ' ' && at == start)) {
            return false;
        }
        at += quoted;
        cells[(*count)++] = start;
        if (*at != separator) {
            if (*at || (separator == ' ' && *count < most)) {
                return false;
            }
            cells[*count] = at + 1;
            break;
        }
    }
    for (size_t c = 0; c < *count; c++) {
        const bool quoted = *cells[c] == '"';
        cells[c + 1][-1 - quoted] = '\0';
        cells[c] += quoted + (cells[c][0] == '-' && !cells[c][1]);
    }
    return true;
}

/* `*count` is 0 for a comment or a rule. */
static enum status cut_fully(struct reader *reader, char *line, size_t *count) {
    struct input_page page;
    arena_free(&reader->scratch);
    const enum status status =
        input_cut(line, reader->style, &reader->scratch, &page, reader->error);
    if (status == STATUS_BAD_INPUT) {
        return FAIL(reader->error, status, "a quotation mark opens here and never closes");
    }
    TRY(status);
    const size_t most = reader->width + reader->offset;
    *count = page.line_count == 0 || page.lines->comment ? 0 : page.field_count;
    if (*count > 0 && page.lines->count > most) {
        return FAIL(reader->error, STATUS_BAD_INPUT,
                    "%zu cells under %zu headers; name every column, and put quotes around a "
                    "number that has the separator in it",
                    page.lines->count, most);
    }
    if (*count > 1 && page.separator == ' ' && page.lines->fields < most) {
        return FAIL(reader->error, STATUS_BAD_INPUT,
                    "%zu values under %zu headers, and spaces do not show which is missing; "
                    "write - in an empty cell",
                    page.lines->fields, most);
    }
    *count = *count < most ? *count : most;
    for (size_t c = 0; c < *count; c++) {
        reader->cells[c] = input_field(&page, page.lines, c).text;
    }
    return STATUS_OK;
}

static bool repeats_header(const struct reader *reader, size_t count) {
    bool same = count == reader->width;
    for (size_t c = 0; same && c < count; c++) {
        same = text_same(reader->cells[c], reader->header[c]);
    }
    return same;
}

/* Words in one cell below an empty line are a note, as long as no row follows. */
static enum status take_line(struct reader *reader, char *line) {
    size_t count = 0;
    size_t filled = 0;
    if (strcmp(line, "```") != 0 && !cut_plainly(reader, line, &count)) {
        TRY(cut_fully(reader, line, &count));
    }
    for (size_t c = 0; c < count && filled < 2; c++) {
        filled += *reader->cells[c] != '\0';
    }
    const bool apart = reader->after_gap || reader->note_line > 0;
    reader->after_gap = filled == 0;
    if (filled == 0 || repeats_header(reader, count)) {
        return STATUS_OK;
    }
    if (apart && filled == 1 && *reader->cells[0] && !input_is_number(reader->cells[0])) {
        reader->note_line = reader->line;
        skip(reader->rows, reader->line);
        return STATUS_OK;
    }
    if (reader->note_line > 0) {
        reader->line = reader->note_line;
        return FAIL(reader->error, STATUS_BAD_INPUT, "expected a row; start a comment with #");
    }
    const struct input_row row = {reader->line, count - reader->offset,
                                  reader->cells + reader->offset};
    return reader->rows->row(reader->rows->context, &row, reader->error);
}

/* The end of the line that starts here, or of a later one if a quoted cell goes on there. */
static char *record_end(const struct reader *reader, char *start, char *end, size_t *lines) {
    char *stop = memchr(start, '\n', (size_t)(end - start));
    stop = stop ? stop : end;
    *lines = 1;
    char *quote = *start == '#' ? NULL : memchr(start, '"', (size_t)(stop - start));
    for (bool open = false; quote && quote < end; quote++) {
        if (*quote == '"') {
            open = !open && (quote == start || quote[-1] == reader->style.separator ||
                             quote[-1] == '"' || quote[-1] == ' ');
        } else if (*quote == '\n' && !open) {
            return quote;
        }
        *lines += *quote == '\n';
    }
    return quote ? end : stop;
}

static enum status take_block(struct reader *reader, char *text, size_t size) {
    for (char *start = text, *end = text + size; start < end;) {
        size_t lines = 1;
        char *stop = record_end(reader, start, end, &lines);
        stop[stop > start && stop[-1] == '\r' ? -1 : 0] = '\0';
        if (++reader->line > reader->header_line) {
            const enum status status = take_line(reader, start);
            TRY(at_line(reader, reader->line, status));
        }
        reader->line += lines - 1;
        start = stop + 1;
    }
    return STATUS_OK;
}

static const struct input_line *find_header(const struct input_page *page,
                                            const struct input_names *names) {
    for (const struct input_line *line = page->lines; line < page->lines + page->line_count;
         line++) {
        size_t known = 0;
        for (size_t f = 0; f < line->count; f++) {
            known += names->knows(names->context, input_field(page, line, f).text);
        }
        if (known >= 2) {
            return line;
        }
    }
    return NULL;
}

static enum status take_header(struct reader *reader, const struct input_page *page,
                               const struct input_line *header) {
    struct input_rows *rows = reader->rows;
    const struct input_line *end = page->lines + page->line_count;
    reader->style = (struct input_style){page->separator, false, rows->names.clocks};
    reader->header_line = input_field(page, header, 0).line;
    reader->width = header->count;
    reader->offset = header + 1 < end && layout_omits_row_names(page, header, header + 1, end);
    reader->header = arena_array(&reader->arena, reader->width, sizeof *reader->header);
    reader->cells = arena_array(&reader->arena, reader->width + 2, sizeof *reader->cells);
    if (!reader->header || !reader->cells) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t c = 0; c < reader->width; c++) {
        reader->header[c] = input_field(page, header, c).text;
    }
    for (const struct input_line *line = page->lines; line < end; line++) {
        if (line < header && !line->comment) {
            skip(rows, input_field(page, line, 0).line);
        }
        for (size_t f = 0; line > header && !line->comment && f < line->count; f++) {
            input_learn(input_field(page, line, f).text, &rows->marks);
        }
    }
    const struct input_row row = {reader->header_line, reader->width, reader->header};
    return at_line(reader, row.line, rows->header(rows->context, &row, reader->error));
}

static enum status read_all(struct reader *reader) {
    char *text = NULL;
    size_t size = 0;
    TRY(next_block(reader, true, &text, &size));
    size_t length = strnlen(text, HEAD_BYTES);
    length += strcspn(text + length, "\n");
    const char *head = arena_text(&reader->arena, text, length);
    struct input_page page = {0};
    const enum status split =
        head ? input_split(head, reader->rows->names.clocks, &reader->arena, &page, reader->error)
             : FAIL_MEMORY(reader->error);
    if (split == STATUS_NO_MEMORY) {
        return split;
    }
    const struct input_line *header = find_header(&page, &reader->rows->names);
    if (!header || (reader->ended && page.separator == ' ')) {
        TRY(read_as_table(reader, text));
        return reader->ended
                   ? STATUS_OK
                   : FAIL(reader->error, STATUS_BAD_INPUT,
                          "%s:1: a table of this length needs its header at the top", reader->name);
    }
    TRY(take_header(reader, &page, header));
    TRY(take_block(reader, text, size));
    while (!reader->ended) {
        TRY(next_block(reader, false, &text, &size));
        TRY(take_block(reader, text, size));
    }
    return STATUS_OK;
}

enum status input_rows_read(const char *name, FILE *file, struct input_rows *rows,
                            struct error *error) {
    struct reader reader = {.name = name, .file = file, .rows = rows, .error = error};
    const enum status status = read_all(&reader);
    free(reader.bytes);
    arena_free(&reader.decoded);
    arena_free(&reader.arena);
    arena_free(&reader.scratch);
    return status;
}
