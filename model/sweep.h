/* Overrides of a model's keys, and the points that several of them span. */
#ifndef MODEL_SWEEP_H
#define MODEL_SWEEP_H

#include "base/arena.h"

enum {
    SWEEP_MAX_POINTS = 100000
};

struct setting {
    const char *path;  /* dotted */
    const char *value; /* YAML: a scalar, [a list] or {a: mapping} */
};

struct point {
    size_t count;
    struct setting *settings;
};

/* One dimension of the sweep. A row may set several keys at once. */
struct sweep_axis {
    size_t count;
    struct point *rows;
};

/* A zeroed sweep has one point, which sets nothing. The last axis varies fastest. */
struct sweep {
    size_t axis_count;
    struct sweep_axis *axes;
    struct arena arena;
};

/* Adds "PATH=VALUE", where VALUE may be 1..13, 0..1:0.25 or a,b,c. */
enum status sweep_add(struct sweep *sweep, const char *assignment, struct error *error) MUST_CHECK;

/* Adds rows that the sweep borrows. An axis without rows changes nothing. */
enum status sweep_add_axis(struct sweep *sweep, struct sweep_axis axis,
                           struct error *error) MUST_CHECK;

size_t sweep_size(const struct sweep *sweep);

/* The settings are placed in `arena` and borrow their texts from the sweep. */
enum status sweep_point(const struct sweep *sweep, size_t index, struct arena *arena,
                        struct point *point, struct error *error) MUST_CHECK;

void sweep_free(struct sweep *sweep);

/* Writes "machines=2 repairers=1". */
void point_describe(const struct point *point, char *text, size_t size);

#endif
