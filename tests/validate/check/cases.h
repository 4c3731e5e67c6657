/* A results file, read and judged in one call. */
#ifndef TESTS_VALIDATE_CHECK_CASES_H
#define TESTS_VALIDATE_CHECK_CASES_H

#include "tests/support/support.h"
#include "validate/check/check.h"
#include "validate/check/read/results.h"

struct check_case {
    struct results_options reading; /* the caller may set this and the next three first */
    uint64_t max_events;
    double tolerance;
    bool diagnose;
    struct source source;
    struct claim_list claims;
    struct check check;
    struct error error;
};

/* `model` is as for `load_source`. `results` is the text itself if it holds a line break, and
 * otherwise names a file of data/tables. */
enum status check_case_try(struct check_case *example, const char *model, const char *results);

/* The same, where a refusal fails the test. */
enum verdict check_case_open(struct check_case *example, const char *model, const char *results);

/* Whether one of the lines holds the text. */
bool notes_contain(const struct notes *notes, const char *part);

void check_case_close(struct check_case *example);

struct table_case {
    const char *table;
    enum verdict verdict;
};

void expect_verdicts(const char *model, const struct table_case *rows, size_t count);

#endif
