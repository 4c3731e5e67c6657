/* Trivet: solve a machine-repair or queueing model, and judge results against it.
 *
 * Build with `pkg-config --cflags --libs trivet`. Nothing here prints or exits. Any number of
 * threads may use one model or result at once; `trivet_set` and the functions that free need it to
 * themselves. Texts are UTF-8, shares are fractions, and numbers ignore the locale. */
#ifndef TRIVET_H
#define TRIVET_H

#include <stddef.h>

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
    TRIVET_NO_MEMORY = 4,
    TRIVET_STOPPED = 5 /* only from a call that was given a trivet_stop */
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

/* A new model with overrides, which need only be valid together. `settings` holds a path, its
 * value, the next path and so on, and ends with NULL. The two models may be freed in any order. */
trivet_status trivet_derive(const trivet_model *model, const char *const *settings,
                            trivet_model **derived, trivet_message *message);

/* Like "1.0.0". */
const char *trivet_version(void);

/* ---- Ending a long call ---- */

typedef struct trivet_stop trivet_stop;

/* NULL when memory runs out. */
trivet_stop *trivet_stop_new(void);

/* Every call that has this stop, now or later, soon returns TRIVET_STOPPED. It may be requested
 * from any thread, and from a signal handler. */
void trivet_stop_request(trivet_stop *stop);

/* Once those calls have returned. NULL is allowed. */
void trivet_stop_free(trivet_stop *stop);

/* ---- The program's commands ----
 *
 * `options` are the command's own without the dashes, and end with NULL:
 *
 *     const char *const options[] = {"solver=sim", "seed=7", "set=machines=1..5", NULL};
 *
 * `options` and `stop` may be NULL. The status is the program's exit status. `*result` is what the
 * program would print, so it is there after a disagreement too; it is NULL if the work could not be
 * done. It borrows nothing from the arguments. */

typedef struct trivet_result trivet_result;

trivet_status trivet_solve_all(const trivet_model *model, const char *const *options,
                               const trivet_stop *stop, trivet_result **result,
                               trivet_message *message);

trivet_status trivet_validate(const trivet_model *model, const char *const *options,
                              const trivet_stop *stop, trivet_result **result,
                              trivet_message *message);

/* Results in a file, or the text of such a file. A NULL `path` judges the solutions that are stored
 * in a JMT model. The option "name" gives a text a file's name; with "name=mine.csv" it is read
 * as a table, and never as a program's printed output. */
trivet_status trivet_check(const trivet_model *model, const char *path, const char *const *options,
                           const trivet_stop *stop, trivet_result **result,
                           trivet_message *message);
trivet_status trivet_check_text(const trivet_model *model, const char *text,
                                const char *const *options, const trivet_stop *stop,
                                trivet_result **result, trivet_message *message);

/* An event log in a file, or the text of one. */
trivet_status trivet_audit(const trivet_model *model, const char *path, const char *const *options,
                           const trivet_stop *stop, trivet_result **result,
                           trivet_message *message);
trivet_status trivet_audit_text(const trivet_model *model, const char *text,
                                const char *const *options, const trivet_stop *stop,
                                trivet_result **result, trivet_message *message);

/* ---- Results ---- */

typedef enum trivet_quality {
    TRIVET_EXACT = 0,
    TRIVET_ESTIMATE = 1,    /* simulated, with an interval */
    TRIVET_APPROXIMATE = 2, /* its error is not known */
    TRIVET_RARE = 3,        /* simulated, with too little behind it for an interval */
    TRIVET_UNDEFINED = 4,   /* from here on there is no number: the metric does not exist, */
    TRIVET_UNSUPPORTED = 5, /* the solver cannot give it, */
    TRIVET_NO_LONG_RUN = 6  /* or the model is overloaded or can deadlock */
} trivet_quality;

/* One solver's value of one metric. Later releases may add fields at the end. */
typedef struct trivet_value {
    size_t point;         /* its place in the sweep, from 0 */
    const char *settings; /* of that point, like "machines=2 repairers=1" */
    const char *metric;
    const char *solver;
    trivet_quality quality;
    double value;
    double low, high;   /* an estimate's interval, or an exact value itself; otherwise NaN */
    const char *reason; /* why it is no better, or "" */
} trivet_value;

/* The values from `trivet_solve_all` or `trivet_validate`, by point, metric and solver. NULL past
 * the last. They last as long as the result. */
const trivet_value *trivet_result_value(const trivet_result *result, size_t index);

/* The first of those values that is of this metric, or NULL. */
const trivet_value *trivet_result_find(const trivet_result *result, const char *metric);

/* One value that `trivet_check` judged, or the mean of its replications. What could not be had is
 * NaN. Later releases may add fields at the end. */
typedef struct trivet_comparison {
    const char *settings;
    const char *metric;
    trivet_status verdict;
    double reported, expected;
    double se, z;
    double detectable; /* a difference beyond this would have failed */
} trivet_comparison;

/* NULL past the last. */
const trivet_comparison *trivet_result_comparison(const trivet_result *result, size_t index);

/* What `trivet_audit` found wrong. Later releases may add fields at the end. */
typedef struct trivet_finding {
    const char *kind; /* "rule" for what the model cannot do, "chance" for a wrong distribution */
    const char *subject;
    const char *message;
    size_t line, count; /* of a rule: where it is first broken, and how often */
} trivet_finding;

/* NULL past the last. */
const trivet_finding *trivet_result_finding(const trivet_result *result, size_t index);

/* What the program prints with this --format: "table", "json", "csv", "markdown", "latex" or, for a
 * verdict, "junit". The caller releases `*text` with free(); it is NULL on failure. */
trivet_status trivet_result_text(const trivet_result *result, const char *format, char **text,
                                 trivet_message *message);

/* NULL is allowed. */
void trivet_result_free(trivet_result *result);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
