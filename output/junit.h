/* Verdicts as JUnit XML. An inconclusive case is an error, not a skip, so that a CI server does not
 * show as green what the exit status does not. */
#ifndef OUTPUT_JUNIT_H
#define OUTPUT_JUNIT_H

#include <stdio.h>

#include "validate/verdict.h"

/* `counts` is the number of cases with each verdict, by `enum verdict`. */
void junit_begin(const char *suite, const size_t *counts, FILE *out);

/* `message` may be NULL. */
void junit_case(const char *suite, const char *name, enum verdict verdict, const char *message,
                FILE *out);

void junit_end(FILE *out);

#endif
