/* Verdicts as JUnit XML. An inconclusive case is an error, not a skip, so that a CI server does not
 * show as green what the exit status does not. */
#ifndef OUTPUT_JUNIT_H
#define OUTPUT_JUNIT_H

#include <jansson.h>
#include <stdio.h>

#include "validate/verdict.h"

/* `counts` is the number of cases with each verdict, by `enum verdict`. */
void junit_begin(const char *suite, const size_t *counts, FILE *out);

/* `message` may be NULL. */
void junit_case(const char *suite, const char *name, enum verdict verdict, const char *message,
                FILE *out);

/* GitLab keeps only the first case of each name, which could hide a failure. So a name that is in
 * `seen`, a JSON object that counts them, gets a number like " (2)". */
void junit_number_repeat(json_t *seen, char *name, size_t size);

void junit_end(FILE *out);

#endif
