/* While commands run, signals wait until they have been ended, and their orphans come to us. */
#ifndef CLI_RUN_GUARD_H
#define CLI_RUN_GUARD_H

#include <signal.h>
#include <sys/types.h>

#include "base/status.h"

enum {
    GUARD_SIGNALS = 6,
    GUARD_MOST_CHILDREN = 64,
};

struct guard {
    int wake[2]; /* the first becomes readable when a child ends or a signal comes */
    struct sigaction previous[GUARD_SIGNALS];
    size_t inherited_count;
    pid_t inherited[GUARD_MOST_CHILDREN]; /* children that this process was started with */
};

enum status guard_begin(struct guard *guard, struct error *error) MUST_CHECK;

/* Empties the pipe, and tells whether a signal asks this program to end. */
int guard_signal(const struct guard *guard);

/* Kills every remaining descendant, and then lets a signal that has come take its course. */
void guard_end(struct guard *guard);

#endif
