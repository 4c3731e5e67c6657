/* Trivet: solve a machine-repair or queueing model, and judge a value against it.
 *
 * Build with `pkg-config --cflags --libs trivet`. Nothing here prints or exits. Any number of
 * threads may solve and judge with one model at once; `trivet_set` and `trivet_free` need it to
 * themselves. Texts are UTF-8, shares are fractions, and numbers ignore the locale. */
#ifndef TRIVET_H
#define TRIVET_H

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

/* The first four are the program's exit statuses. */
typedef enum trivet_status {
    TRIVET_OK = 0,       /* done, or the value passes */
    TRIVET_DISAGREE = 1, /* the value fails */
    TRIVET_BAD_INPUT = 2,
    TRIVET_INCONCLUSIVE = 3, /* too little evidence, no solver applies, or past a limit */
    TRIVET_NO_MEMORY = 4
} trivet_status;

/* Why a call did not return TRIVET_OK; empty when it did. Every `message` argument may be NULL. */
typedef struct trivet_message {
    char text[1024];
} trivet_message;

typedef struct trivet_model trivet_model;

/* From a model file, or from the text of one. On failure `*model` is NULL. */
trivet_status trivet_load(const char *path, trivet_model **model, trivet_message *message);
trivet_status trivet_parse(const char *text, trivet_model **model, trivet_message *message);

/* Overrides one key by its dotted path, such as "machines" with "10". If that makes the model
 * invalid, it stays as it was. */
trivet_status trivet_set(trivet_model *model, const char *path, const char *value,
                         trivet_message *message);

/* Gives a metric exactly if a solver can, with `*half_width` 0. Otherwise it is simulated, and
 * `*half_width` is that of its 95 % interval; with `half_width` NULL only an exact value will do.
 * Unless the status is TRIVET_OK, both are NaN. */
trivet_status trivet_solve(const trivet_model *model, const char *metric, double *value,
                           double *half_width, trivet_message *message);

/* What the `amount` of `trivet_judge` is. */
typedef enum trivet_evidence {
    TRIVET_CALCULATED = 0, /* the error allowed, beyond 1e-9 relative */
    TRIVET_FAILURES = 1,   /* the length of the simulation run, for this and the next two */
    TRIVET_EVENTS = 2,
    TRIVET_TIME = 3,
    TRIVET_STANDARD_ERROR = 4 /* taken to rest on ten replications */
} trivet_evidence;

/* Judges your value of a metric. A correct one fails with probability at most 0.001. */
trivet_status trivet_judge(const trivet_model *model, const char *metric, double value,
                           trivet_evidence evidence, double amount, trivet_message *message);

/* NULL is allowed. */
void trivet_free(trivet_model *model);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
