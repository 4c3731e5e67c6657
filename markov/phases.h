/* A phase-type time as exponential phases, numbered from 0. When a phase is over, the time either
 * ends or goes on to the next phase. Any other time is general. The rules see it as one phase with
 * its mean, and regenerative/ gives it its true shape; where it cannot, the model is refused. */
#ifndef MARKOV_PHASES_H
#define MARKOV_PHASES_H

#include "base/status.h"
#include "model/distribution.h"

struct phase_form {
    size_t count;          /* 0 for no time at all */
    const double *initial; /* the chance of starting in each phase; NULL to start in the first */
    const double *means;   /* of each phase; NULL when they share the whole mean equally */
    const double *onward;  /* the chance of going on after each phase; NULL for `in_series` */
    bool in_series;        /* all but the last go on; otherwise none does */
    bool general;
};

static inline struct phase_form phase_form(const struct distribution *dist) {
    switch (dist->kind) {
    case DIST_EXPONENTIAL:
        return (struct phase_form){.count = 1};
    case DIST_ERLANG:
        return (struct phase_form){.count = dist->phases, .in_series = true};
    case DIST_HYPEREXPONENTIAL:
        return (struct phase_form){
            .count = dist->terms, .initial = dist->probs, .means = dist->means};
    case DIST_COXIAN:
        return (struct phase_form){
            .count = dist->terms, .means = dist->means, .onward = dist->probs};
    case DIST_ZERO:
        return (struct phase_form){0};
    case DIST_DETERMINISTIC:
    case DIST_UNIFORM:
    case DIST_NORMAL:
    case DIST_LOGNORMAL:
    case DIST_GAMMA:
    case DIST_WEIBULL:
    case DIST_TRIANGULAR:
        return (struct phase_form){.count = 1, .general = true};
    }
    UNREACHABLE();
}

static inline bool is_general(const struct distribution *dist) {
    return phase_form(dist).general;
}

static inline size_t phase_count(const struct distribution *dist) {
    return phase_form(dist).count;
}

/* A fresh time starts in one of the first so many phases. */
static inline size_t phase_entries(const struct distribution *dist) {
    const struct phase_form form = phase_form(dist);
    return form.initial ? form.count : 1;
}

static inline double phase_entry_chance(const struct distribution *dist, size_t entry) {
    const struct phase_form form = phase_form(dist);
    return form.initial ? form.initial[entry] : 1;
}

static inline double phase_rate(const struct distribution *dist, size_t phase) {
    const struct phase_form form = phase_form(dist);
    if (form.general) {
        return 1 / distribution_mean(dist);
    }
    return form.means ? 1 / form.means[phase] : (double)form.count / dist->mean;
}

/* The chances of what follows a phase. Both are kept, so that a tiny one keeps its digits. */
struct phase_exit {
    double ends, goes_on;
};

static inline struct phase_exit phase_exit(const struct distribution *dist, size_t phase) {
    const struct phase_form form = phase_form(dist);
    const double goes_on =
        form.onward ? form.onward[phase] : form.in_series && phase + 1 < form.count;
    return (struct phase_exit){1 - goes_on, goes_on};
}

#endif
