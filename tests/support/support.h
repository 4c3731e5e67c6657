/* What most tests need. Tests run from the top of the tree. A helper that meets a failure fails
 * the test with its message. */
#ifndef TESTS_SUPPORT_SUPPORT_H
#define TESTS_SUPPORT_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "model/results/result.h"

#define assert_ok(call, error) support_assert_ok((call), (error), __FILE__, __LINE__)
#define assert_close(got, expected, relative)                                                      \
    support_assert_close((got), (expected), (relative), __FILE__, __LINE__)
#define assert_contains(text, part) support_assert_contains((text), (part), __FILE__, __LINE__)

void support_assert_ok(enum status status, const struct error *error, const char *file, int line);
void support_assert_close(double got, double expected, double relative, const char *file, int line);
void support_assert_contains(const char *text, const char *part, const char *file, int line);

/* A model, its metrics, and a result that is ready for a solver. */
struct trial {
    struct model model;
    struct metric_set metrics;
    struct result result;
    struct error error;
};

/* `model` is YAML if it holds a colon, and otherwise names a file of data/models or
 * tests/data. `settings` is like "machines=3 repairers=2". It and `metrics` may be NULL. */
void trial_open(struct trial *trial, const char *model, const char *settings, const char *metrics);
const struct value *trial_value(const struct trial *trial, const char *metric);

/* The value, which must be known. */
double trial_number(const struct trial *trial, const char *metric);

/* The same for a metric whose name is put together as by printf. */
double trial_number_of(const struct trial *trial, const char *format, ...) PRINTF_LIKE(2, 3);

void trial_close(struct trial *trial);

/* Calls `attempt` with its first allocation failing, then its second, and so on until it needs no
 * more. It must return STATUS_NO_MEMORY or STATUS_OK, and LeakSanitizer sees the rest. */
void fail_each_allocation(enum status (*attempt)(void *context), void *context);

/* The rows of a file of data/reference that share a model and its settings. */
struct reference_case {
    const char *model;
    const char *settings;
    const char *metric_list; /* comma-separated, without the se.METRIC rows */
    size_t count;
    struct reference_value {
        const char *metric;
        double value;
    } * values;
};

typedef void reference_visit(const struct reference_case *reference, void *context);

/* Visits every case in values.csv of one kind of model, and returns their number. */
size_t reference_each(enum model_kind kind, reference_visit *visit, void *context);

/* The same for general.csv: queues, open networks, and times that are not phase-type. */
size_t reference_each_general(enum model_kind kind, reference_visit *visit, void *context);

#endif
