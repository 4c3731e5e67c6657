/* What each file in commands/ offers, and the list of them. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include <stdio.h>

#include "cli/arguments.h"
#include "validate/verdict.h"

struct command {
    const char *name;
    const char *usage; /* what follows the name, such as "MODEL" */
    const char *summary;
    const char *details;             /* lines of at most 80 columns, or NULL */
    const char *examples;            /* a line each */
    const struct flag *const *flags; /* ends with NULL */
    size_t least_operands, most_operands;

    /* Writes its results to standard output. `*outcome` starts as a pass, which exits with 0. */
    enum status (*run)(const struct arguments *arguments, enum verdict *outcome,
                       struct error *error);
};

/* Ends with NULL. */
extern const struct command *const commands[];

#endif
