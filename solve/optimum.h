/* The best point of a solved sweep, named only when the evidence singles it out. */
#ifndef SOLVE_OPTIMUM_H
#define SOLVE_OPTIMUM_H

#include "solve/batch.h"

/* A quantity is the name of a metric, or the path of a swept setting. */
struct constraint {
    const char *quantity;
    bool upper; /* the bound is an upper one */
    bool strict;
    double bound;
};

struct goal {
    const char *quantity;
    bool maximize;
    size_t constraint_count;
    const struct constraint *constraints;
};

/* Reads a text like "utilization<=0.9" or "availability >= 95%". */
enum status constraint_parse(const char *text, struct arena *arena, struct constraint *constraint,
                             struct error *error) MUST_CHECK;

enum feasibility {
    FEASIBLE,
    FEASIBILITY_UNCERTAIN,
    INFEASIBLE,
};

struct standing {
    enum feasibility feasibility;
    double objective; /* NAN when no solver gave it */
    bool leads;       /* no feasible point is shown to be better */
};

enum optimum_outcome {
    OPTIMUM_FOUND, /* several points lead only when they tie exactly */
    OPTIMUM_NONE_FEASIBLE,
    OPTIMUM_UNSEPARATED,
};

struct optimum {
    enum optimum_outcome outcome;
    size_t best; /* the first leader */
    size_t leaders;
    struct standing *standings; /* by job, in the batch's arena */
};

/* Simulation noise names a wrong winner with probability at most `alpha`. */
enum status optimum_find(struct batch *batch, const struct goal *goal, double alpha,
                         struct optimum *optimum, struct error *error) MUST_CHECK;

/* The setting with this path, or NULL. */
const struct setting *optimum_setting(const struct point *point, const char *quantity);

#endif
