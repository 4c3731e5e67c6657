/* The words that a command was given. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"

struct command;

struct flag {
    const char *name;  /* "--seed" */
    const char *value; /* "N", or NULL for a switch */
    const char *help;
    const char *alias; /* "-o", or NULL */
    bool list;         /* "A,B": given again, it adds to the list */
};

struct given {
    const struct flag *flag;
    const char *value;
};

struct arguments {
    size_t operand_count;
    const char **operands;
    size_t given_count;
    struct given *given; /* in the order typed */
    bool help;
    struct arena arena;
};

/* `words` follow the command's name. The caller frees the arena whatever this returns. */
enum status arguments_parse(const struct command *command, size_t count, char *const *words,
                            struct arguments *arguments, struct error *error) MUST_CHECK;

/* The last value given, "" for a switch, or NULL. */
const char *arguments_value(const struct arguments *arguments, const struct flag *flag);

/* These leave `*value` as it is when the flag was not given. */

/* A number strictly between the two bounds; `below` may be infinite. */
enum status arguments_number(const struct arguments *arguments, const struct flag *flag,
                             double above, double below, double *value,
                             struct error *error) MUST_CHECK;

/* A whole number, which may be written like 1e6. */
enum status arguments_count(const struct arguments *arguments, const struct flag *flag,
                            uint64_t least, uint64_t most, uint64_t *value,
                            struct error *error) MUST_CHECK;

/* A position in a list of words that ends with NULL. */
enum status arguments_choice(const struct arguments *arguments, const struct flag *flag,
                             const char *const *choices, int *value,
                             struct error *error) MUST_CHECK;

/* The same for one `word` of the flag's value. */
enum status arguments_word(const struct flag *flag, const char *word, const char *const *choices,
                           int *value, struct error *error) MUST_CHECK;

#endif
