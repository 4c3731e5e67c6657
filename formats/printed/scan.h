/* What the readers of lines, tables and JSON in printed text have in common. */
#ifndef FORMATS_PRINTED_SCAN_H
#define FORMATS_PRINTED_SCAN_H

#include "formats/printed/printed.h"

#define DIGITS "0123456789"

enum {
    SCAN_LONGEST_LINE = 4000, /* a longer line is no report, unless it is JSON */
    SCAN_MOST_CELLS = 64,
};

/* The first failure is remembered, and whatever is added after it is lost. */
struct scan {
    struct printed_text *printed;
    size_t line;
    bool parted;
    const char *header, *upper_header; /* the last lines without a number, or NULL */
    bool in_table;
    size_t joined_line; /* the last one whose numbers took their label from a line above */
    enum status status;
    struct error *error;
};

/* A copy without the spaces, leaders, quotes and rules around it. */
const char *scan_text(struct scan *scan, const char *start, const char *end);

/* The two with a space between. */
const char *scan_join(struct scan *scan, const char *first, const char *second);

/* Texts that are NULL become "". */
void scan_add(struct scan *scan, struct printed_entry entry);

/* The length of the number that starts here, or 0. NaN and infinity are numbers. */
size_t scan_number(const char *text);

/* The same, with whatever follows that makes it another value, as in "4 min 3 s" or "72.9k". */
size_t scan_value(const char *text);

/* Where a bound like "< 0.001" starts, or `number` if it is none. Nothing before `from` is read. */
const char *scan_bound(const char *from, const char *number);

/* Writes a power of ten in any typography as C does, and returns the length read, which is no less
 * than that written, or 0. `before` is the character before the text. */
size_t scan_power(const char *text, char before, char **out);

/* Adds the labelled numbers of a line. For a table's cell, `cell` has its row and column. */
void scan_pairs(struct scan *scan, const char *text, const struct printed_entry *cell);

/* Adds the line's numbers if it is a row under the header. */
bool scan_row(struct scan *scan, const char *line);

/* Adds the numbers of the JSON that starts here, and returns its length, or 0 if it is none. */
size_t scan_object(struct scan *scan, const char *text);

#endif
