/* A sample's fits as output. */
#ifndef OUTPUT_FIT_FIT_H
#define OUTPUT_FIT_FIT_H

#include "fit/fit.h"
#include "fit/histogram.h"
#include "output/chart/chart.h"
#include "output/markup.h"

struct fitting {
    const char *name;
    struct sample sample;
    double confidence;
    struct ranking ranking;       /* by maximum likelihood; none is fitted when it was not run */
    struct least_squares squares; /* without bins when it was not run */
};

/* The best law by likelihood, or else the one by least squares. */
struct distribution fitting_best(const struct fitting *fitting);

/* What the user should know before trusting the fit, as paragraphs. */
void show_fit_cautions(const struct fitting *fitting, enum format format, FILE *out);

enum status show_fit(const struct fitting *fitting, enum format format, FILE *out,
                     struct error *error) MUST_CHECK;
enum status show_fit_json(const struct fitting *fitting, FILE *out, struct error *error) MUST_CHECK;

/* The histogram and the fitted densities. With `bins` 0, a number that suits the sample. */
void chart_fit(struct chart *chart, const struct fitting *fitting, size_t bins);

#endif
