/* The commands, in the order that the help lists them. */
#include "cli/command.h"

extern const struct command command_validate;
extern const struct command command_solve;
extern const struct command command_bounds;

/* clang-format off */
const struct command *const commands[] = {
    &command_validate,
    &command_solve,
    &command_bounds,
    NULL,
};
/* clang-format on */
