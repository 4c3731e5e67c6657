/* The three solvers behind one call. */
#ifndef SOLVE_SOLVER_H
#define SOLVE_SOLVER_H

#include "model/results/counters.h"
#include "model/results/repeats.h"
#include "model/results/result.h"
#include "model/run.h"

enum solver {
    SOLVER_MARKOV,
    SOLVER_MVA,
    SOLVER_SIM,
    SOLVER_COUNT,
};

/* By `enum solver`, and ending with NULL. */
extern const char *const solver_names[];

/* Marks the solvers in a list like "mva,sim", or all for NULL. `option` is for messages. */
enum status solver_read_list(const char *option, const char *list, bool *wanted,
                             struct error *error) MUST_CHECK;

struct solver_options {
    struct run_options run; /* its threads serve the chain too */
    size_t max_states;      /* 0 for the default */
    bool variances;         /* see struct markov_options */
    bool brief;             /* likewise */
    double alpha;           /* the chance that a whole run fails a correct result */
};

/* The documented defaults, on one thread. */
struct solver_options solver_defaults(void);

/* Initializes `result` and solves. A solver that does not apply, is past a limit or runs out of
 * memory gives STATUS_OK and an unsupported result with the reason. So does a model that is found
 * to have no long run, which the result then says. `counters` may be NULL. A run that was stopped
 * on request is a failure, and leaves no result. */
enum status solver_run(enum solver solver, const struct model *model,
                       const struct metric_set *metrics, const struct solver_options *options,
                       struct result *result, struct sim_counters *counters,
                       struct error *error) MUST_CHECK;

/* The first of exact MVA, the chain and the simulator that gives every shown metric. Failing that,
 * the one that gives most, and last of all an approximation. */
enum status solver_run_best(const struct model *model, const struct metric_set *metrics,
                            const struct solver_options *options, struct result *result,
                            enum solver *chosen, struct error *error) MUST_CHECK;

/* Makes the result an unsupported one, with no figures. */
void solver_withdraw(struct result *result, bool no_long_run, const char *reason);

/* Withdraws figures that a simulation of the same model does not bear out. */
void solver_heed(struct result *result, const struct result *simulated);

/* How many of the shown metrics the result lacks. */
size_t solver_missing(const struct metric_set *metrics, const struct result *result);

/* The interval around a known estimate that misses the true value with probability at most `miss`,
 * which may be as small as 1e-12. */
void solver_interval(const struct value *estimate, double miss, double *low, double *high);

/* Repeats a simulation experiment. A model that the simulator does not take gives STATUS_OK and no
 * runs. The caller frees the arena of `repeats`, whatever this returns. */
enum status solver_repeat(const struct model *model, const struct metric_set *metrics,
                          const struct run_options *options, const struct repeat_plan *plan,
                          struct repeats *repeats, struct error *error) MUST_CHECK;

/* The number of states of the model's chain, or a close upper bound, found without building it.
 * Infinite when there are too many to count. */
enum status solver_chain_size(const struct model *model, double *states,
                              struct error *error) MUST_CHECK;

#endif
