/* A sample's fits as JSON. */
#ifndef OUTPUT_FIT_JSON_H
#define OUTPUT_FIT_JSON_H

#include <stdio.h>

#include "output/fit/fitting.h"

enum status show_fit_json(const struct fitting *fitting, FILE *out, struct error *error) MUST_CHECK;

#endif
