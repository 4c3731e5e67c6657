/* Exponential, Erlang and hyperexponential times as phases, numbered from 0. */
#ifndef MARKOV_PHASES_H
#define MARKOV_PHASES_H

#include "model/times.h"

/* 0 for a law that has no such form. */
static inline size_t phase_count(const struct time_law *law) {
    switch (law->kind) {
    case TIME_EXPONENTIAL:
        return 1;
    case TIME_ERLANG:
        return law->phases;
    case TIME_HYPEREXPONENTIAL:
        return law->branches;
    default:
        return 0;
    }
}

/* A fresh time starts in one of the first so many phases. */
static inline size_t phase_entries(const struct time_law *law) {
    return law->kind == TIME_HYPEREXPONENTIAL ? law->branches : 1;
}

static inline double phase_chance(const struct time_law *law, size_t entry) {
    return law->kind == TIME_HYPEREXPONENTIAL ? law->probs[entry] : 1;
}

static inline double phase_rate(const struct time_law *law, size_t phase) {
    if (law->kind == TIME_HYPEREXPONENTIAL) {
        return 1 / law->means[phase];
    }
    return (law->kind == TIME_ERLANG ? (double)law->phases : 1) / law->mean;
}

/* Otherwise the next phase follows. */
static inline bool phase_is_last(const struct time_law *law, size_t phase) {
    return law->kind != TIME_ERLANG || phase + 1 == law->phases;
}

#endif
