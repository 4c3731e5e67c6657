#include "tests/support/support.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "tests/support/load.h"

void support_assert_ok(enum status status, const struct error *error, const char *file, int line) {
    if (status != STATUS_OK) {
        print_error("status %d: %s\n", (int)status, error->message);
        _fail(file, line);
    }
}

void support_assert_close(double got, double expected, double relative, const char *file,
                          int line) {
    if (!(fabs(got - expected) <= relative * fabs(expected))) {
        print_error("got %.17g, expected %.17g within %g relative\n", got, expected, relative);
        _fail(file, line);
    }
}

void support_assert_contains(const char *text, const char *part, const char *file, int line) {
    if (!text || !strstr(text, part)) {
        print_error("expected \"%s\" in:\n%s\n", part, text ? text : "(null)");
        _fail(file, line);
    }
}

void trial_open(struct trial *trial, const char *model, const char *settings, const char *metrics) {
    *trial = (struct trial){0};
    struct error *error = &trial->error;
    assert_ok(load_model(model, settings, &trial->model, error), error);
    assert_ok(metric_set_build(&trial->model, metrics, &trial->metrics, error), error);
    assert_ok(result_init(&trial->result, &trial->metrics, error), error);
}

const struct value *trial_value(const struct trial *trial, const char *metric) {
    const size_t index = metric_set_find(&trial->metrics, metric);
    if (index == trial->metrics.count) {
        fail_msg("no metric '%s'", metric);
    }
    return &trial->result.values[index];
}

double trial_number(const struct trial *trial, const char *metric) {
    const struct value *value = trial_value(trial, metric);
    if (value->state != VALUE_KNOWN) {
        fail_msg("'%s' is not known: %s", metric, value->note ? value->note : "no note");
    }
    return value->value;
}

double trial_number_of(const struct trial *trial, const char *format, ...) {
    char name[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    return trial_number(trial, name);
}

void trial_close(struct trial *trial) {
    result_free(&trial->result);
    metric_set_free(&trial->metrics);
    model_free(&trial->model);
}
