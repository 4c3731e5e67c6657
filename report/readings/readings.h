/* Metrics at several points, as exact, simulated and perhaps printed values: what the sweeps and
 * the published tables of a study have in common. */
#ifndef REPORT_READINGS_READINGS_H
#define REPORT_READINGS_READINGS_H

#include "validate/check/check.h"

struct reading {
    struct point point;
    const char *metric;
    bool share;
    double exact;                  /* NaN when there is none */
    struct value simulated;        /* absent when there is none */
    const struct finding *finding; /* of a printed value, or NULL */
};

/* Texts in the order of their first appearance. */
struct text_set {
    size_t count;
    const char **items;
};

/* The readings of one point lie together. */
struct readings {
    size_t count;
    struct reading *items;

    /* From `readings_index`. */
    struct text_set metrics;
    struct text_set paths; /* of the settings that vary */
};

enum status readings_add(struct readings *readings, struct reading reading, struct arena *arena,
                         struct error *error) MUST_CHECK;

/* Fills in `metrics` and `paths`, and describes the settings that do not vary in `shared`, which
 * holds MESSAGE_SIZE bytes. */
enum status readings_index(struct readings *readings, char *shared, struct arena *arena,
                           struct error *error) MUST_CHECK;

/* "" when the reading's point does not set the path. */
const char *reading_setting(const struct reading *reading, const char *path);

/* The text's position, which is new at the end if need be. The set borrows the text. */
enum status text_set_add(struct text_set *set, const char *text, struct arena *arena, size_t *place,
                         struct error *error) MUST_CHECK;

#endif
