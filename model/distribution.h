/* The distribution of a failure, repair or service time. All that is known of one family, apart
 * from how each solver uses it, is in model/families/. */
#ifndef MODEL_DISTRIBUTION_H
#define MODEL_DISTRIBUTION_H

#include <stdbool.h>
#include <stddef.h>

/* The values go into the model's fingerprint, so a new kind comes last. */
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
    DIST_TRIANGULAR,
    DIST_COXIAN,
};

enum {
    DIST_MAX_TERMS = 32,
    DIST_MAX_PARAMETERS = 3,
};

/* Fields that a kind does not use are zero. The reader stores a degenerate distribution as the
 * simpler one that it equals: one phase or one branch as exponential, no spread as deterministic.
 */
struct distribution {
    enum distribution_kind kind;
    double mean; /* as written; for a normal distribution, before truncation */
    double sd;   /* normal (before truncation), lognormal, gamma */
    double min, mode, max;
    double shape, scale; /* Weibull */
    size_t phases;       /* Erlang, at least 2 */

    /* At least 2 branches of a hyperexponential, each with a positive probability. Or at least 2
     * phases of a Coxian, where `probs` is the chance of going on: positive, but 0 for the last. */
    size_t terms;
    double probs[DIST_MAX_TERMS];
    double means[DIST_MAX_TERMS];
};

/* The name that `dist` has in a model file. NULL past the last kind. */
const char *distribution_name(enum distribution_kind kind);

/* The keys that follow `dist` in a model file. Lists borrow from the distribution. */
struct parameters {
    size_t count;
    struct parameter {
        const char *name;
        double value;
        const double *list; /* NULL for a single value */
        size_t length;
    } items[DIST_MAX_PARAMETERS];
};
struct parameters distribution_parameters(const struct distribution *dist);

/* Moments of the time itself, truncation included. */
double distribution_mean(const struct distribution *dist);
double distribution_variance(const struct distribution *dist);

/* E X^3 / (E X)^3, which does not depend on the unit of time. */
double distribution_third_moment(const struct distribution *dist);

/* The chances of a time of at most `time`, and of a longer one, each accurate where it is small.
 * `time` is not negative. */
struct tail_chances {
    double below, above;
};
struct tail_chances distribution_tails(const struct distribution *dist, double time);

/* `time` is positive. A deterministic time has no density, and gives infinity at its value. */
double distribution_log_density(const struct distribution *dist, double time);

/* A time that one draw exceeds with probability at most `chance`. */
double distribution_longest(const struct distribution *dist, double chance);

bool distribution_equal(const struct distribution *a, const struct distribution *b);

/* Writes it as a model file would, such as "{dist: erlang, mean: 4, phases: 3}". */
void distribution_describe(const struct distribution *dist, char *text, size_t size);

#endif
