/* The commands, in the order that the help lists them. */
#include "cli/command.h"

extern const struct command command_validate;
extern const struct command command_solve;
extern const struct command command_chain;
extern const struct command command_trace;
extern const struct command command_check;
extern const struct command command_audit;
extern const struct command command_bounds;
extern const struct command command_report;
extern const struct command command_fit;
extern const struct command command_optimize;
extern const struct command command_example;

/* clang-format off */
const struct command *const commands[] = {
    &command_validate,
    &command_solve,
    &command_chain,
    &command_trace,
    &command_check,
    &command_audit,
    &command_bounds,
    &command_report,
    &command_fit,
    &command_optimize,
    &command_example,
    NULL,
};
/* clang-format on */
