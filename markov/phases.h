/* Exponential, Erlang and hyperexponential times as phases, numbered from 0. */
#ifndef MARKOV_PHASES_H
#define MARKOV_PHASES_H

#include "model/distribution.h"

/* 0 for a law that has no such form. */
static inline size_t phase_count(const struct distribution *dist) {
    switch (dist->kind) {
    case DIST_EXPONENTIAL:
        return 1;
    case DIST_ERLANG:
        return dist->phases;
    case DIST_HYPEREXPONENTIAL:
        return dist->terms;
    default:
        return 0;
    }
}

/* A fresh time starts in one of the first so many phases. */
static inline size_t phase_entries(const struct distribution *dist) {
    return dist->kind == DIST_HYPEREXPONENTIAL ? dist->terms : 1;
}

static inline double phase_chance(const struct distribution *dist, size_t entry) {
    return dist->kind == DIST_HYPEREXPONENTIAL ? dist->probs[entry] : 1;
}

static inline double phase_rate(const struct distribution *dist, size_t phase) {
    if (dist->kind == DIST_HYPEREXPONENTIAL) {
        return 1 / dist->means[phase];
    }
    return (dist->kind == DIST_ERLANG ? (double)dist->phases : 1) / dist->mean;
}

/* Otherwise the next phase follows. */
static inline bool phase_is_last(const struct distribution *dist, size_t phase) {
    return dist->kind != DIST_ERLANG || phase + 1 == dist->phases;
}

#endif
