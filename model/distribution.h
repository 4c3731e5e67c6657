/* The probability law of a failure, repair or service time. */
#ifndef MODEL_DISTRIBUTION_H
#define MODEL_DISTRIBUTION_H

#include <stdbool.h>
#include <stddef.h>

enum distribution_kind {
    DIST_ZERO, /* only for a stage that passes its customers straight on */
    DIST_EXPONENTIAL,
    DIST_ERLANG,
    DIST_HYPEREXPONENTIAL,
    DIST_DETERMINISTIC,
    DIST_UNIFORM,
    DIST_NORMAL,
    DIST_LOGNORMAL,
    DIST_GAMMA,
    DIST_WEIBULL,
};

enum {
    DIST_MAX_BRANCHES = 32
};

/* Fields that a kind does not use are zero. The reader stores a degenerate law as the simpler one
 * that it equals: one phase or one branch as exponential, no spread as deterministic. */
struct distribution {
    enum distribution_kind kind;
    double mean; /* as written; for a normal law, before truncation */
    double sd;   /* normal (before truncation), lognormal, gamma */
    double min, max;
    double shape, scale; /* Weibull */
    size_t phases;       /* Erlang, at least 2 */
    size_t branches;     /* hyperexponential, at least 2, each with a positive probability */
    double probs[DIST_MAX_BRANCHES];
    double means[DIST_MAX_BRANCHES];
};

/* The name that `dist` has in a model file. */
const char *distribution_name(enum distribution_kind kind);

/* Moments of the time itself, for every kind, truncation included. */
double distribution_mean(const struct distribution *dist);
double distribution_variance(const struct distribution *dist);

bool distribution_equal(const struct distribution *a, const struct distribution *b);

/* Writes the law as a model file would, such as "{dist: erlang, mean: 4, phases: 3}". */
void distribution_describe(const struct distribution *dist, char *text, size_t size);

#endif
