/* Where on a page the table is: its header and body, without the titles and notes around it. */
#ifndef MODEL_GRID_LAYOUT_H
#define MODEL_GRID_LAYOUT_H

#include "model/grid_split.h"

struct layout {
    struct grid_page page;
    const struct grid_names *names;
    const struct grid_line *header;      /* may be NULL */
    const struct grid_line *first, *end; /* the lines of the body */
    const struct grid_line *units;       /* may be NULL */
    size_t width;
    bool sideways; /* then each line of the body is a column, with its name first */
    size_t margin; /* the empty fields before those names */
    struct grid *grid;
    struct error *error;
};

/* Needs `names`, and a `page` with at least one line. */
void layout_find(struct layout *layout);

const char *layout_text(const struct layout *layout, const struct grid_line *line, size_t i);

/* The first field that is not empty. */
size_t layout_lead(const struct layout *layout, const struct grid_line *line);

#endif
