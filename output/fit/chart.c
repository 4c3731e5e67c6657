#include "output/fit/chart.h"

#include <math.h>

#include "fit/family.h"

enum {
    CURVE_POINTS = 200
};

/* A long tail would squeeze the rest into one bin, so the picture stops short of it. The number of
 * bins follows Rice's rule. */
static struct histogram histogram_for(const struct sample *sample, size_t bins) {
    const double *times = sample->times;
    const size_t count = sample->count;
    const double upper = times[count * 9 / 10];
    const double end = fmin(times[count - 1], upper + 2 * (upper - times[0]));
    const double last = end > times[0] ? end : times[count - 1];
    const double gap = (last - times[0]) / 100;
    return (struct histogram){
        .start = times[0] < last / 4 ? 0 : times[0] - gap,
        .end = last + gap,
        .bins = bins > 0 ? bins : (size_t)fmin(60, ceil(2 * cbrt((double)count))),
    };
}

/* Returns the height of the tallest bar. */
static double add_bars(struct chart *chart, const struct sample *sample,
                       const struct histogram *histogram) {
    size_t beyond = sample->count;
    double tallest = 0;
    for (size_t bin = 0; bin < histogram->bins; bin++) {
        beyond -= histogram_count(histogram, sample, bin);
    }
    chart_series(chart, CHART_BARS, CHART_GREY,
                 beyond > 0 ? chart_text(chart, "%zu times (%zu beyond)", sample->count, beyond)
                            : chart_text(chart, "%zu times", sample->count));
    for (size_t bin = 0; bin < histogram->bins; bin++) {
        const double left = histogram_edge(histogram, bin);
        const double density = histogram_density(histogram, sample, bin);
        chart_add(chart,
                  (struct chart_point){left, density, left, histogram_edge(histogram, bin + 1)});
        tallest = fmax(tallest, density);
    }
    return tallest;
}

/* A density may have no bound near 0, and is drawn only up to `ceiling`. */
static void add_density(struct chart *chart, const struct distribution *dist,
                        struct histogram range, double ceiling) {
    range.bins = CURVE_POINTS;
    for (size_t i = 0; i <= CURVE_POINTS; i++) {
        const double time = fmax(histogram_edge(&range, i), range.end * 1e-3);
        const double density = exp(distribution_log_density(dist, time));
        chart_point(chart, time, density <= ceiling ? density : NAN);
    }
}

void chart_fit(struct chart *chart, const struct fitting *fitting, size_t bins) {
    const struct least_squares *squares = &fitting->squares;
    const bool searched = squares->histogram.bins > 0;
    const struct histogram histogram =
        searched ? squares->histogram : histogram_for(&fitting->sample, bins);
    *chart = (struct chart){.x_label = "time", .y_label = "density", .from_zero = true};
    chart->title = chart_text(chart, "%s", fitting->name);
    const double ceiling = 2 * add_bars(chart, &fitting->sample, &histogram);
    for (size_t i = 0; i < fitting->ranking.fitted && i < (searched ? 1 : 2); i++) {
        const struct distribution *dist = &fitting->ranking.candidates[i].dist;
        chart_series(chart, i == 0 ? CHART_LINE : CHART_DASHES, (int)i,
                     chart_text(chart, "%s (%s)", distribution_name(dist->kind),
                                i == 0 ? "best" : "second"));
        add_density(chart, dist, histogram, ceiling);
    }
    if (searched) {
        const struct distribution dist = {DIST_EXPONENTIAL, .mean = 1 / squares->rate};
        chart_series(chart, CHART_DASHES, 1,
                     chart_text(chart, "exponential by least squares, rate %.5g", squares->rate));
        add_density(chart, &dist, histogram, ceiling);
    }
}
