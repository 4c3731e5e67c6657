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

/* A model file with the sweep that it and --set ask for, and the batch that they give. */
struct workload {
    struct source source;
    struct sweep sweep;
    struct batch batch;
};

/* Adds each --set to the sweep. */
enum status workload_add_settings(const struct arguments *arguments, struct workload *workload,
                                  struct error *error) MUST_CHECK;

/* Reads the file and the sweep, and leaves the batch empty. `workload_free` is due whatever these
 * return. */
enum status workload_read(const char *path, const struct arguments *arguments,
                          struct workload *workload, struct error *error) MUST_CHECK;

/* Also opens the batch, with the options' metrics and solvers. */
enum status workload_open(const char *path, const struct arguments *arguments,
                          const struct options *options, struct workload *workload,
                          struct error *error) MUST_CHECK;

/* Solves the batch, with progress on a terminal. */
enum status workload_solve(struct workload *workload, const struct options *options,
                           struct error *error) MUST_CHECK;

void workload_free(struct workload *workload);

/* Calls a command's `work` with an empty workload, and frees that afterwards. */
enum status workload_run(enum status (*work)(const struct arguments *, struct workload *,
                                             enum verdict *, struct error *),
                         const struct arguments *arguments, enum verdict *outcome,
                         struct error *error) MUST_CHECK;

#endif
