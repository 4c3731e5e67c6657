/* The choices that one key of the model leaves to chance. */
#ifndef VALIDATE_AUDIT_CHANCE_CHOICES_H
#define VALIDATE_AUDIT_CHANCE_CHOICES_H

#include "validate/audit/chance/draws.h"

/* Something that a choice does or does not do, such as to take one route. */
struct option {
    const char *words; /* "went to fix" */
    struct share {
        struct sum sum; /* of taken - chance */
        double count, taken, expected;
    } shares[1 + QUARTERS]; /* in all, and after each quarter of the service before it */
};

struct choices {
    const char *path;
    size_t count; /* 0 when nothing is left to chance */
    struct option *options;
    struct run_count runs;
    double hidden; /* choices that the log does not show */
};

void option_add(struct option *option, double chance, bool taken, uint8_t quarter);

/* One that may have gone either way. */
void option_add_hidden(struct option *option, double chance, uint8_t quarter);

#endif
