/* Whether lines of numbers are a list of times, or a table in which only some are. */
#ifndef FIT_SAMPLE_LIST_SHAPE_H
#define FIT_SAMPLE_LIST_SHAPE_H

#include "formats/table/split.h"

struct list_reader {
    const char *name;
    struct input_page page;
    const struct input_line *first, *end; /* the lines of times */
    const struct input_line *above;       /* the title nearest to them, or NULL */
    size_t width;                         /* the most times on a line */
};

struct input_marks list_marks(const struct list_reader *list);

bool list_is_table(const struct list_reader *list);
bool list_has_default_header(const struct list_reader *list);

/* These ask the user about what only looks like a table, or like machine numbers. */
enum status list_refuse_columns(const struct list_reader *list, struct error *error) MUST_CHECK;
enum status list_refuse_labels(const struct list_reader *list, struct error *error) MUST_CHECK;

#endif
