/* A whole validation through the library, in steps that a test can get between. */
#ifndef TESTS_VALIDATE_COMPARE_VALIDATION_H
#define TESTS_VALIDATE_COMPARE_VALIDATION_H

#include "tests/support/support.h"
#include "validate/compare/judge.h"

struct validation_case {
    struct source source;
    struct sweep sweep;
    struct batch batch;
    struct validation validation;
    struct solver_options options;
    struct error error;
};

/* With all three solvers and the default options. The arguments are those of `trial_open`. */
void validation_open(struct validation_case *example, const char *model, const char *settings,
                     const char *metrics);
void validation_solve(struct validation_case *example);
enum verdict validation_judge(struct validation_case *example);

/* A value of the first job. */
struct value *validation_value(struct validation_case *example, enum solver solver,
                               const char *metric);
void validation_close(struct validation_case *example);

#endif
