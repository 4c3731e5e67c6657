/* The options that several commands share. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/command.h"
#include "output/markup.h"
#include "solve/batch.h"

extern const struct flag flag_set, flag_metrics, flag_format, flag_verdict_format, flag_solver,
    flag_seed, flag_threads, flag_events, flag_max_events, flag_tolerance, flag_confidence,
    flag_alpha, flag_method, flag_dt, flag_intervals, flag_max_states;

/* For the list of a command that may run any solver. */
#define SOLVING_FLAGS                                                                              \
    &flag_seed, &flag_threads, &flag_events, &flag_max_events, &flag_tolerance, &flag_confidence,  \
        &flag_alpha, &flag_method, &flag_dt, &flag_intervals, &flag_max_states

struct options {
    enum format format; /* from whichever of the two format flags the command has */
    const char *metrics;
    struct solver_options solver;
    bool wanted[SOLVER_COUNT]; /* from --solver, or from an option that only the simulator has */
};

/* Flags that the command lacks keep their defaults. */
enum status options_read(const struct arguments *arguments, struct options *options,
                         struct error *error) MUST_CHECK;

#endif
