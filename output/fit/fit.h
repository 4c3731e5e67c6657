/* A sample's fits as output. */
#ifndef OUTPUT_FIT_FIT_H
#define OUTPUT_FIT_FIT_H

#include "output/fit/fitting.h"
#include "output/markup.h"

/* What the user should know before trusting the fit, as paragraphs. */
void show_fit_cautions(const struct fitting *fitting, const struct output *to);

enum status show_fit(const struct fitting *fitting, const struct output *to,
                     struct error *error) MUST_CHECK;
#endif
