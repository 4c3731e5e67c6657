/* Printed outputs, with what should be read from them. */
#ifndef TESTS_VALIDATE_CHECK_PRINTED_H
#define TESTS_VALIDATE_CHECK_PRINTED_H

#include "validate/check/claim.h"

#define QUEUE "{kind: queue, arrivals: {rate: 0.8}, service: {mean: 1}}"
#define LOSSY "{kind: queue, arrivals: {rate: 2}, service: {mean: 1}, servers: 2, capacity: 4}"
#define FLEET                                                                                      \
    "{kind: fleet, machines: 10, modules: {m: {failure: {mean: 100}, repair: {mean: 1.5}}}}"
#define LINE                                                                                       \
    "{kind: network, arrivals: {cut: {rate: 0.5}}, stations: {saw: {}, oven: {}}, stages: {cut: "  \
    "{at: saw, time: {mean: 1}, next: dry}, dry: {at: oven, time: {mean: 1.5}}}}"
#define CLOSED                                                                                     \
    "{kind: network, population: {cpu: 3}, stations: {cpu: {}, disk: {}}, stages: {cpu: {at: "     \
    "cpu, time: {mean: 1}, next: disk}, disk: {at: disk, time: {mean: 2}, next: cpu}}}"

struct example {
    const char *model, *text;
    const char *expected; /* the claims, then each label that is left to the user after a ? */
    const char *mapping;
};

/* Appends the claims in the form of `expected`. */
void describe_claims(const struct claim_list *list, char *text, size_t size);

/* A file and a command's output are read alike, unless a | in `expected` parts the two. */
void expect_all(const struct example *examples, size_t count);

#endif
