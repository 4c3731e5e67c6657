/* One running command, in a process group of its own. */
#ifndef CLI_RUN_CHILD_H
#define CLI_RUN_CHILD_H

#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

#include "base/arena.h"

enum {
    CHILD_COMPLAINT_SIZE = 400
};

struct child {
    char **words;
    const char *input; /* its standard input, or NULL for none */
    pid_t pid;         /* 0 unless it has yet to be waited for */
    int pipes[2];      /* its standard output and error; -1 once closed */
    double started;
    FILE *spool; /* if not NULL, it takes the standard output, and is closed with the child */
    char *output;
    size_t size;                              /* one more than the limit when there was too much */
    char complaint[CHILD_COMPLAINT_SIZE + 1]; /* the end of its standard error */
    struct arena arena;
};

/* Needs `words`. */
enum status child_start(struct child *child, struct error *error) MUST_CHECK;

/* Takes what is in the pipes, without waiting. */
void child_read(struct child *child);

bool child_has_ended(const struct child *child);

/* Kills the whole group, reads what is left, and returns the status as `waitpid` gives it. */
int child_stop(struct child *child);

/* Adds the command and its standard error to a message that says what went wrong. */
void child_blame(const struct child *child, struct error *error);

/* Stops it if need be. A zeroed child is allowed. */
void child_free(struct child *child);

#endif
