/* The times of a model, each with the path of its key and its name in a sentence. */
#ifndef VALIDATE_CHECK_DIAGNOSE_TIMES_H
#define VALIDATE_CHECK_DIAGNOSE_TIMES_H

#include "model/model.h"

enum time_role {
    TIME_LIFE,
    TIME_REPAIR,
    TIME_ARRIVAL,
    TIME_SERVICE,
    TIME_PATIENCE,
    TIME_ROLES,
};

struct model_time {
    enum time_role role;
    const char *path;
    const char *owner; /* like " of A", or "" where there is only one */
    const struct distribution *dist;
};

struct model_times {
    size_t count;
    struct model_time *items;
};

/* Leaves out times of 0. False when memory runs out. */
bool model_times_list(const struct model *model, struct arena *arena,
                      struct model_times *times) MUST_CHECK;

/* Like "repair". */
const char *time_role_name(enum time_role role);

/* The same shape with another mean. */
struct distribution time_with_mean(const struct distribution *dist, double mean);

#endif
