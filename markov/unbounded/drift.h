/* A proof, from a network's rates alone, that it soon comes back from holding many customers. */
#ifndef MARKOV_UNBOUNDED_DRIFT_H
#define MARKOV_UNBOUNDED_DRIFT_H

#include "markov/network/rules.h"

/* Let n be the number of open customers. From any state with n at most 1 above the rules' bound,
 * the mean integral of 1 + n, until n is at most `radius`, is at most `cost`. */
struct drift {
    double radius; /* infinite when no proof was found */
    double cost;
    double fastest; /* the rates out of any state sum to at most this times 1 + n */
};

/* The rules are planned. */
enum status markov_drift_find(const struct network_rules *rules, struct drift *drift,
                              struct error *error) MUST_CHECK;

#endif
