/* A process, generated and solved: the engine that fleets and networks share. */
#ifndef MARKOV_CTMC_H
#define MARKOV_CTMC_H

#include "markov/regenerative/regenerative.h"

struct ctmc {
    const struct process *process;
    struct markov_options options;
    struct space space;
    struct moves moves; /* kept only if labelled */
    struct generator q;
    struct equations equations;
    struct regenerative regenerative; /* for a process with clocks */
    double *pi;                       /* after `markov_ctmc_solve` */
    double *means;                    /* of the features */
    struct arena arena;
};

/* A count that grows with each move by a random amount, whose moments depend on the event. */
struct event_rewards {
    const double *mean, *square;
};

/* A total over a run: a feature integrated over time, plus a multiple of a count. */
struct total {
    size_t feature; /* or NO_FEATURE */
    double weight;
    struct event_rewards rewards; /* unused if the weight is 0 */
    bool by_move;                 /* the rewards are listed by move, not by event */
};

static inline size_t total_entry(const struct total *total, const struct moves *moves,
                                 size_t move) {
    return total->by_move ? move : moves->event[move];
}

/* The mean that a move adds to the total. */
static inline double total_growth(const struct total *total, const struct moves *moves,
                                  size_t move) {
    return total->weight == 0 || !total->rewards.mean
               ? 0
               : total->weight * total->rewards.mean[total_entry(total, moves, move)];
}

#define NO_FEATURE SIZE_MAX

/* Starts with no states. `options` has its defaults filled in, and `labelled` keeps the moves.
 * A process with clocks always keeps them. */
enum status markov_ctmc_open(struct ctmc *ctmc, const struct process *process,
                             const struct markov_options *options, bool labelled,
                             struct error *error) MUST_CHECK;

/* Adds all that can be reached from `start`, or from the states already there if it is NULL. */
enum status markov_ctmc_build(struct ctmc *ctmc, const uint32_t *start,
                              struct error *error) MUST_CHECK;

/* Keeps only the closed class of a built chain, since the long run sees no other state. */
enum status markov_ctmc_close(struct ctmc *ctmc, struct error *error) MUST_CHECK;

/* Finds `pi` and `means` of an irreducible chain. */
enum status markov_ctmc_solve(struct ctmc *ctmc, struct error *error) MUST_CHECK;

/* Overwrites b with the mean time spent in each state of a built chain that ends, after starts from
 * b. */
enum status markov_ctmc_occupation(struct ctmc *ctmc, double *b, struct error *error) MUST_CHECK;

/* One feature of every state. */
enum status markov_ctmc_feature(const struct ctmc *ctmc, size_t feature, double *values,
                                struct error *error) MUST_CHECK;

/* Marks the result exact, and says how the chain was solved. */
void markov_ctmc_report(const struct ctmc *ctmc, struct result *result);

/* Sets a value that rests on `sum`, a sum of solved probabilities or times, unless that sum is too
 * small to be trusted. */
void markov_value_set(struct value *value, double number, double sum,
                      const struct equations *equations);

/* Sets the variance rate of `scale` times the total over the length of the run, or leaves it out if
 * the Poisson equation cannot be solved. The chain is solved, and labelled if the total counts. */
enum status markov_value_vary(struct value *value, struct ctmc *ctmc, struct total total,
                              double scale, struct error *error) MUST_CHECK;

/* Sets a variance rate that was found with this status. Only a lack of memory is passed on. */
enum status markov_value_set_variance(struct value *value, enum status status,
                                      double rate) MUST_CHECK;

/* The value and variance rate of the time average of a feature, divided by `among`. */
enum status markov_value_average(struct value *value, struct ctmc *ctmc, size_t feature,
                                 size_t among, struct error *error) MUST_CHECK;

void markov_ctmc_free(struct ctmc *ctmc);

#endif
