/* Runs other programs side by side, without a shell, and leaves none of them behind. */
#ifndef CLI_RUN_PROCESS_H
#define CLI_RUN_PROCESS_H

#include <stdio.h>

#include "base/arena.h"

enum {
    PROCESS_MAX_OUTPUT = 1 << 20,
    PROCESS_MAX_FILE_GIB = 4,
    PROCESS_MAX_PARALLEL = 256,
};

struct process_batch {
    size_t count;
    size_t parallel;
    double timeout; /* seconds for each */

    /* The words of one command, ending with NULL, placed in `arena`. */
    enum status (*command)(void *context, size_t index, struct arena *arena, char ***words,
                           struct error *error);

    /* The standard output of one that succeeded. Called in the order of the indices. */
    enum status (*take)(void *context, size_t index, const char *output, size_t size,
                        struct error *error);
    void *context;

    /* If not NULL, it replaces `take`, and the output goes through a temporary file. */
    enum status (*take_file)(void *context, size_t index, FILE *output, struct error *error);

    /* The standard input of one command, placed in `arena`. Without this function there is none. */
    enum status (*input)(void *context, size_t index, struct arena *arena, const char **text,
                         struct error *error);
};

/* Stops at the first failure, whose message has the command and the end of its standard error.
 * A signal that ends this program first ends the commands and whatever they started. */
enum status process_run_all(const struct process_batch *batch, struct error *error) MUST_CHECK;

#endif
