/* The command line of a user's simulator, with {names} to fill in. */
#ifndef CLI_RUN_TEMPLATE_H
#define CLI_RUN_TEMPLATE_H

#include "model/read/source.h"

/* Splits at spaces, and honours quotes and backslashes as sh does. The list ends with NULL. */
enum status template_split(const char *line, struct arena *arena, char ***words,
                           struct error *error) MUST_CHECK;

/* What the names stand for in one run: `extras`, or else the keys of the model at the point. */
struct template_values {
    const struct source *source;
    const struct point *point;
    const struct model *model;
    struct point extras;
};

/* Each word stays one word, whatever the values hold. */
enum status template_fill(char *const *words, const struct template_values *values,
                          struct arena *arena, char ***filled, struct error *error) MUST_CHECK;

#endif
