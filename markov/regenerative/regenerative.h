/* A process in which at most one general time runs at once is Markov regenerative.
 * These stand in for the equations of a Markov chain. Of `equations`, they read
 * the method, threads and effort, and write the method, error and floor. */
#ifndef MARKOV_REGENERATIVE_REGENERATIVE_H
#define MARKOV_REGENERATIVE_REGENERATIVE_H

#include "markov/regenerative/matrix.h"

enum {
    REGENERATIVE_VARIED_STATES = 2500
};

/* The states, and their moves with marked events. */
struct clocked_chain {
    const struct process *process;
    const struct space *space;
    struct moves *moves;
};

/* What remains of a solution. Variance rates need the matrix, so they can be had if `formed`. */
struct regenerative {
    bool wants_matrix; /* set by the caller, to have it formed up to REGENERATIVE_VARIED_STATES */
    bool formed;
    struct embedded embedded;
    struct embedded_matrix matrix;
};

/* The share of time in each state of an irreducible chain. Each move then gets its plain event, and
 * the rate at which it happens per time spent in its state. */
enum status markov_regenerative_stationary(struct regenerative *solution,
                                           struct clocked_chain chain, struct equations *equations,
                                           double *pi, struct error *error) MUST_CHECK;

/* For a chain that ends, overwrites b with the mean time spent in each state after fresh starts
 * from b. The moves' rates become those per time spent, and their events stay as they are. */
enum status markov_regenerative_occupation(struct clocked_chain chain, struct equations *equations,
                                           double *b, struct error *error) MUST_CHECK;

void markov_regenerative_free(struct regenerative *solution);

/* The event of a move, without its mark. */
static inline uint32_t plain_event(uint32_t event) {
    return event & ((1U << CLOCK_MARK_SHIFT) - 1);
}

#endif
