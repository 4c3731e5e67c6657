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
    bool sideways; /* then each line of the body is a column, with its name first */
    size_t margin; /* the empty fields before those names */
    struct input_table *input;
    struct error *error;
};

/* Needs `names`, and a `page` with at least one line. */
void layout_find(struct layout *layout);

const char *layout_text(const struct layout *layout, const struct input_line *line, size_t i);

/* The first field that is not empty. */
size_t layout_lead(const struct layout *layout, const struct input_line *line);

#endif
