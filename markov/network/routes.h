/* Routing with the zero-time stages taken out. A hop leads from a stage, through any number of
 * those, to the next stage that takes time. The outside counts as stages that take time,
 * after the model's own: first the exit, and then a source for each stage with arrivals. */
#ifndef MARKOV_NETWORK_ROUTES_H
#define MARKOV_NETWORK_ROUTES_H

#include "markov/markov.h"

struct hops {
    const struct network *network; /* with the outside */
    size_t exit;
    size_t count;
    size_t *first; /* by stage, and one more */
    struct route *items;
    size_t *from; /* the stage that each leaves */

    size_t instant_count;
    size_t *instants; /* the zero-time stages */
    double *visits;   /* to each of them from each, the first included; by columns */
    double *scratch;
};

/* Routes to count: those that leave one stage, or those that enter a region. */
struct crossing {
    size_t stage;
    const bool *region; /* or NULL */
    bool lost;          /* the customer does not get in at the end of the hop */
};

enum status markov_hops_find(struct hops *hops, const struct network *network, struct arena *arena,
                             struct error *error) MUST_CHECK;

/* How often the crossing is made, given the rate at which each stage finishes services. */
double markov_hops_rate(const struct hops *hops, struct crossing crossing, const double *finishing);

/* The first two moments of the number of crossings in each hop. */
void markov_hops_moments(const struct hops *hops, struct crossing crossing, double *mean,
                         double *square);

#endif
