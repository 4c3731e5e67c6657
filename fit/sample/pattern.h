/* A header that spells a clock format, like dd:hh:mm, hh.mm or HHMM, decides how cells are read. */
#ifndef FIT_SAMPLE_PATTERN_H
#define FIT_SAMPLE_PATTERN_H

#include "fit/sample/sample.h"
#include "formats/table/table.h"

enum pattern_joint {
    PATTERN_APART,  /* hh:mm or hh_mm, which says nothing of plain numbers */
    PATTERN_POINT,  /* hh.mm */
    PATTERN_PACKED, /* HHMM */
};

struct pattern {
    int parts;       /* 0 when no format is spelled */
    int first, last; /* the seconds in one of the first part and in one of the last */
    enum pattern_joint joint;
    bool unknown_part; /* follows, as in mm:ss:cc */
};

struct pattern pattern_in(const char *text);

/* In its header, or else in the row of units. */
struct pattern pattern_of(const struct input_column *column);

/* "hours" or "minutes". */
const char *pattern_unit(struct pattern pattern);

/* Turns a number like 4.17 or 0417 into a time in that unit, if the format is one of numbers. */
enum status pattern_convert(const struct input_table *input, size_t column, double *number,
                            struct error *error) MUST_CHECK;

/* Converts the times that were read from a column as plain numbers, and states the unit. What is in
 * doubt is refused, unless the user has `named` the column. */
enum status pattern_apply(const struct input_table *input, size_t column, bool named,
                          struct sample *sample, struct error *error) MUST_CHECK;

#endif
