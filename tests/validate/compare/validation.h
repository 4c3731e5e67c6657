/* A whole validation through the library, in steps that a test can get between. */
#ifndef TESTS_VALIDATE_COMPARE_VALIDATION_H
#define TESTS_VALIDATE_COMPARE_VALIDATION_H

#include "solve/batch.h"
#include "tests/support/support.h"

struct sitting {
    struct source source;
    struct sweep sweep;
    struct batch batch;
    struct solver_options options;
    struct error error;
};

/* With all three solvers and the default options. The arguments are those of `trial_open`. */
void sitting_open(struct sitting *sitting, const char *model, const char *settings,
                  const char *metrics);
void sitting_solve(struct sitting *sitting);
enum verdict sitting_judge(struct sitting *sitting);

/* A value of the first job. */
struct value *sitting_value(struct sitting *sitting, enum solver solver, const char *metric);
void sitting_close(struct sitting *sitting);

#endif
