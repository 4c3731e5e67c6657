/* Runs the built program as a user would. */
#ifndef TESTS_SUPPORT_PROGRAM_H
#define TESTS_SUPPORT_PROGRAM_H

#include <jansson.h>

#include "tests/support/support.h"

struct outcome {
    int status; /* the exit status, or 128 plus the signal */
    char *out;
    char *err;
    struct arena arena;
};

/* Runs a line of sh from the top of the tree. In it, `trivet` is the program under test and $WORK
 * is a folder that lasts as long as this test program. */
struct outcome program_run(const char *format, ...) PRINTF_LIKE(1, 2);

/* Fails with both outputs unless the status is the expected one. */
#define assert_exit(outcome, expected)                                                             \
    program_assert_exit((outcome), (expected), __FILE__, __LINE__)
void program_assert_exit(const struct outcome *outcome, int expected, const char *file, int line);

/* Standard output, parsed. The caller releases it. */
json_t *program_json(const struct outcome *outcome);

/* The value at a path like "points/0/solvers/markov/status", which must be there. */
json_t *json_at(json_t *root, const char *path);

/* Writes $WORK/NAME. */
void program_write(const char *name, const char *text);

void outcome_free(struct outcome *outcome);

#endif
