/* Recorded times, checked and in rising order. */
#ifndef FIT_SAMPLE_SAMPLE_H
#define FIT_SAMPLE_SAMPLE_H

#include <stdbool.h>

#include "base/arena.h"

enum {
    SAMPLE_LEAST_COUNT = 5,
};

/* Times other than 0 lie within these, so that their squares and reciprocals cannot overflow. */
#define SAMPLE_SMALLEST 1e-40
#define SAMPLE_LARGEST 1e40

/* A pattern in a file means something if chance gives it this rarely, or if it is this many
 * standard errors out, which is the same. */
#define SAMPLE_RARE 1e-3
#define SAMPLE_UNLIKE 3.29

struct sample {
    size_t count;
    const char *unit;     /* NULL when the file has plain numbers */
    bool by_format;       /* the header or the date stamps settle how cells are read */
    bool may_be_instants; /* by their header, or as a column of a log */

    /* No continuous distribution gives 0, so a recorded 0 is taken for a time that was rounded
     * down: the zeros are spread evenly between 0 and `zero_bound`, half of the smallest positive
     * time. */
    double *times;
    size_t zeros;
    double zero_bound;

    double mean, sd;  /* of the times as recorded */
    size_t most_tied; /* the longest run of equal times */

    /* What the reader passed over or chose, for the user to see. */
    size_t remark_count;
    const char **remarks;
    struct arena arena;
};

/* Sorts, checks and summarizes `times` and `count`, which the caller has filled in. */
enum status sample_prepare(struct sample *sample, struct error *error) MUST_CHECK;

void sample_free(struct sample *sample);

#endif
