/* What JSIM's measures come to in a model. docs/reference/jmt.md gives their meanings. */
#ifndef VALIDATE_CHECK_JMT_JSIM_EXPECT_H
#define VALIDATE_CHECK_JMT_JSIM_EXPECT_H

#include "model/jmt/jsim.h"
#include "model/read/source.h"
#include "validate/check/expect.h"

/* The model at one point, solved. `jsim_step_free` is due whatever `jsim_step_solve` returns. */
struct jsim_step {
    const struct jsim *jsim;
    struct model model;
    struct result result;
    enum solver solver;
    bool *in_blocking;  /* by stage: its station blocks another, or is blocked */
    bool blocks_finite; /* a station with a capacity can be blocked */
};

enum status jsim_step_solve(const struct source *source, const struct point *point,
                            bool queue_times, const struct solver_options *options,
                            struct jsim_step *step, struct error *error) MUST_CHECK;

/* Why the measure cannot be compared with the model, or NULL. */
const char *jsim_obstacle(const struct jsim_step *step, const struct jsim_value *value);

/* For a measure without an obstacle. */
struct expectation jsim_expect(const struct jsim_step *step, const struct jsim_value *value);

void jsim_step_free(struct jsim_step *step);

#endif
