/* Broken rules: of each, at each station or module, the first occurrence and the count. */
#ifndef VALIDATE_AUDIT_REPLAY_BREACHES_H
#define VALIDATE_AUDIT_REPLAY_BREACHES_H

#include "validate/audit/log/log.h"

enum rule {
    RULE_TIME,
    RULE_OUTCOME, /* one that the model does not have there */
    RULE_DOUBLE,
    RULE_VANISH,
    RULE_ROUTE,
    RULE_STOPPED,
    RULE_STANDBY,
    RULE_CAPACITY,
    RULE_LOSS,
    RULE_BLOCKING,
    RULE_UNBLOCKING,
    RULE_PATIENCE,
    RULE_SERVERS, /* in a fleet, this and those after it are the crew's */
    RULE_ORDER,
    RULE_PREEMPTION,
    RULE_VICTIM,
    RULE_IDLE,
    RULES,
};

/* Whether a customer who is missing from the log could explain it. */
enum certainty {
    EXCUSED,
    EARLY, /* only one left from a warm-up could, and the run seems to have had none */
    CERTAIN,
};

struct breaches {
    const struct log *log;
    struct breach **found; /* by rule, subject, and whether certain */
    bool out_of_memory;
    struct arena arena;
};

struct occurrence {
    enum rule rule;
    const struct row *row;
    double time;
    enum certainty certainty;
};

/* Counts it. Returns room for MESSAGE_SIZE characters if it is the first so far, or else NULL. */
char *breaches_add(struct breaches *breaches, struct occurrence occurrence);

/* The message is put together only when it is needed. */
#define BREACH(breaches, rule, row, time, certainty, ...)                                          \
    do {                                                                                           \
        char *room = breaches_add(breaches, (struct occurrence){rule, row, time, certainty});      \
        if (room) {                                                                                \
            snprintf(room, MESSAGE_SIZE, __VA_ARGS__);                                             \
        }                                                                                          \
    } while (0)

/* Adds the findings of both sets in order of time. A rule that is broken for certain is shown at
 * its early occurrences too, and one that has only those gets a note. Returns whether one did. */
bool breaches_report(const struct breaches sets[2], struct audit *audit);

#endif
