/* The probability law of a failure, repair or service time. */
#ifndef MODEL_TIMES_H
#define MODEL_TIMES_H

#include <stdbool.h>
#include <stddef.h>

enum time_kind {
    TIME_ZERO, /* only for a stage that passes its customers straight on */
    TIME_EXPONENTIAL,
    TIME_ERLANG,
    TIME_HYPEREXPONENTIAL,
    TIME_DETERMINISTIC,
    TIME_UNIFORM,
    TIME_NORMAL,
    TIME_LOGNORMAL,
    TIME_GAMMA,
    TIME_WEIBULL,
};

enum {
    TIME_MAX_BRANCHES = 32
};

/* Fields that a kind does not use are zero. The reader stores a degenerate law as the simpler one
 * that it equals: one phase or one branch as exponential, no spread as deterministic. */
struct time_law {
    enum time_kind kind;
    double mean; /* as written; for a normal law, before truncation */
    double sd;   /* normal (before truncation), lognormal, gamma */
    double min, max;
    double shape, scale; /* Weibull */
    size_t phases;       /* Erlang, at least 2 */
    size_t branches;     /* hyperexponential, at least 2, each with a positive probability */
    double probs[TIME_MAX_BRANCHES];
    double means[TIME_MAX_BRANCHES];
};

/* The name that `dist` has in a model file. */
const char *time_kind_name(enum time_kind kind);

/* Moments of the time itself, for every kind, truncation included. */
double time_mean(const struct time_law *law);
double time_variance(const struct time_law *law);

bool time_equal(const struct time_law *a, const struct time_law *b);

/* Writes the law as a model file would, such as "{dist: erlang, mean: 4, phases: 3}". */
void time_describe(const struct time_law *law, char *text, size_t size);

#endif
