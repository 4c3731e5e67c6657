/* A judged check as output. */
#ifndef OUTPUT_CHECK_CHECK_H
#define OUTPUT_CHECK_CHECK_H

#include "output/table.h"
#include "validate/check/check.h"

struct check_view {
    const char *title;
    const struct check *check;
    const struct notes *notes; /* from the reader; may be NULL */
    double alpha;
    enum format format;
};

/* In any format. Where it has no place for remarks, they go to standard error. */
enum status show_check(const struct check_view *view, FILE *out, struct error *error) MUST_CHECK;

/* The two formats for programs, which `show_check` hands on. */
enum status show_check_json(const struct check_view *view, FILE *out,
                            struct error *error) MUST_CHECK;
void show_check_junit(const struct check_view *view, FILE *out);

#endif
