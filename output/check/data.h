/* A check in the two formats for programs: JSON and JUnit XML. */
#ifndef OUTPUT_CHECK_DATA_H
#define OUTPUT_CHECK_DATA_H

#include "output/check/view.h"

enum status show_check_json(const struct check_view *view, FILE *out,
                            struct error *error) MUST_CHECK;
void show_check_junit(const struct check_view *view, FILE *out);

#endif
