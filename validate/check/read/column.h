/* What a header of a results file means. */
#ifndef VALIDATE_CHECK_READ_COLUMN_H
#define VALIDATE_CHECK_READ_COLUMN_H

#include "validate/check/read/results.h"

enum {
    COLUMN_NAME_SIZE = 512
};

/* The first five are the parts of a value. */
enum column_role {
    COLUMN_VALUE,
    COLUMN_LOW,
    COLUMN_HIGH,
    COLUMN_SE,
    COLUMN_SD, /* of one replication */
    COLUMN_SETTING,
    COLUMN_LENGTH,
    COLUMN_WARMUP,
    COLUMN_REPLICATIONS,
    COLUMN_METRIC, /* in a table with a row a value, where the parts have no name */
    COLUMN_STATUS,
    COLUMN_RUNG,
    COLUMN_LABEL, /* like a seed, which says nothing about the values */
    COLUMN_IGNORED,
};

struct column {
    enum column_role role;
    char name[COLUMN_NAME_SIZE]; /* the metric or the path, as the model spells it */
    enum length_kind length;
    bool percent;
    bool share;          /* the metric lies between 0 and 1 */
    bool field_name;     /* the header is the field's name for it, and not ours */
    bool open, misspelt; /* why a header was refused: it has two meanings, or is near a name */
    const char *unit;    /* of time, if the header states one */
};

/* The names that a model gives a meaning. */
struct vocabulary {
    const struct source *source;
    const struct results_options *options;
    struct model model;
    bool field_names; /* headers like Lq and "mean time in system" count too */
    bool has_talk;    /* a --column may leave out a label that is outside the table */
};

/* `vocabulary_free` is due whatever this returns. */
enum status vocabulary_open(const struct source *source, const struct results_options *options,
                            struct vocabulary *vocabulary, struct error *error) MUST_CHECK;
void vocabulary_free(struct vocabulary *vocabulary);

/* A header in any letter case, after the options' mappings. An unknown one gets the nearest name
 * suggested. */
enum status column_read(const struct vocabulary *vocabulary, const char *header,
                        struct column *column, struct error *error) MUST_CHECK;

/* Whether a mapping is about this header, whatever its case, spaces and dot leaders. */
bool column_is_mapped(const char *mapping, const char *header);

#endif
