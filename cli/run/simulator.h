/* Runs a user's simulator at each point and seed, and collects what it prints. */
#ifndef CLI_RUN_SIMULATOR_H
#define CLI_RUN_SIMULATOR_H

#include "validate/audit/audit.h"
#include "validate/check/read/results.h"

struct simulator {
    const char *command; /* with {names} */
    const char *input;   /* likewise, with \n for a new line; or NULL */
    const struct source *source;
    const struct sweep *sweep;
    struct results_options reading;
    uint64_t seed;
    size_t replications;
    bool insists; /* on that many runs, even of a program that always prints the same */
    size_t parallel;
    double timeout;
    struct log *log; /* if not NULL, the output is an event log, and is added to this */
};

enum status simulator_run(const struct simulator *simulator, struct claim_list *list,
                          struct error *error) MUST_CHECK;

#endif
