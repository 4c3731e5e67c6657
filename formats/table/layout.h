/* Where on a page the table is: its header and body, without the titles and notes around it. */
#ifndef FORMATS_TABLE_LAYOUT_H
#define FORMATS_TABLE_LAYOUT_H

#include "formats/table/split.h"

struct layout {
    struct input_page page;
    const struct input_names *names;
    const struct input_line *header;      /* may be NULL */
    const struct input_line *first, *end; /* the lines of the body */
    const struct input_line *units;       /* may be NULL */
    size_t width;
    bool short_header; /* it has no field for the row names */
    bool sideways;     /* then each line of the body is a column, with its name first */
    size_t margin;     /* the empty fields before those names */
    struct input_table *input;
    struct error *error;
};

/* Needs `names`, and a `page` with at least one line. */
void layout_find(struct layout *layout);

const char *layout_text(const struct layout *layout, const struct input_line *line, size_t i);

/* Whether the lines start with row names for which the header above them has no field, as in R's
 * write.table and a printed data frame. */
bool layout_omits_row_names(const struct input_page *page, const struct input_line *header,
                            const struct input_line *first, const struct input_line *end);

/* The first field that is not empty. */
size_t layout_lead(const struct layout *layout, const struct input_line *line);

#endif
