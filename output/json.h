/* Building JSON on Jansson. A failed allocation is remembered and reported by `json_finish`, so
 * the steps between need no checks. */
#ifndef OUTPUT_JSON_H
#define OUTPUT_JSON_H

#include <jansson.h>
#include <stdio.h>

#include "model/sweep.h"

/* A new top-level object that holds "format": 1. */
json_t *json_begin(void);

/* These take over `value` and return it, or NULL when it could not be added. */
json_t *json_put(json_t *object, const char *key, json_t *value);
json_t *json_push(json_t *array, json_t *value);

/* null for NULL. Bytes that are not UTF-8 become '?'. */
json_t *json_text(const char *text);

/* null when the value is not finite. */
json_t *json_figure(double value);

/* The settings as an object, with numbers as numbers and lists as lists. */
json_t *json_params(const struct point *point);

/* Writes the document and frees it. */
enum status json_finish(json_t *document, FILE *out, struct error *error) MUST_CHECK;

#endif
