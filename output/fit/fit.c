#include "output/fit/fit.h"

#include <math.h>

#include "fit/family_line.h"
#include "output/fit/json.h"
#include "output/table.h"

enum {
    SMALL_SAMPLE = 30
};

#define REJECTED 0.01 /* a p-value */

/* A run of equal times is a jump that no continuous distribution can follow: it alone makes D at
 * least half its share, and the tests reject at about D = 1 / sqrt(n). */
static bool is_coarse(const struct sample *sample) {
    return sample->most_tied > 2 && (double)sample->most_tied > 0.3 * sqrt((double)sample->count);
}

static void caution_ranking(const struct fitting *fitting, const struct output *to) {
    const struct sample *sample = &fitting->sample;
    const struct goodness *best = &fitting->ranking.candidates[0].goodness;
    if (sample->count < SMALL_SAMPLE) {
        markup_note(to, "With only %zu times, the families can hardly be told apart.",
                    sample->count);
    }
    if (is_coarse(sample)) {
        markup_note(to,
                    "As many as %zu times are equal. If they were rounded, that makes the "
                    "p-values too small.",
                    sample->most_tied);
    }
    const double mean = distribution_mean(&fitting->ranking.candidates[0].dist);
    if (fabs(mean / sample->mean - 1) > 0.05) {
        markup_note(
            to,
            "The best distribution has the mean %.4g, and the times %.4g. A model's results depend "
            "on the mean above all.",
            mean, sample->mean);
    }
    if (best->ad_p < REJECTED || best->ks_p < REJECTED) {
        markup_note(
            to,
            "Even the best distribution is rejected (p below %g): take it as an approximation, and "
            "look at it with --plot.",
            REJECTED);
    }
}

void show_fit_cautions(const struct fitting *fitting, const struct output *to) {
    const struct sample *sample = &fitting->sample;
    for (size_t i = 0; i < sample->remark_count; i++) {
        markup_note(to, "%s", sample->remarks[i]);
    }
    if (sample->zeros > 0) {
        markup_note(to,
                    "%zu of the times %s 0, which no continuous distribution gives. Such a time is "
                    "taken to "
                    "lie below %g, half of the smallest other one; the exponential rate uses it as "
                    "recorded.",
                    sample->zeros, sample->zeros == 1 ? "is" : "are", sample->zero_bound);
    }
    if (fitting->ranking.fitted > 0) {
        caution_ranking(fitting, to);
    }
    if (fitting->squares.at_end) {
        markup_note(to, "The least-squares rate is at an end of the range that is searched, so the "
                        "times are probably not exponential.");
    }
}

static void add_figure(struct table *table, enum format format, int decimals, double value) {
    if (format == FORMAT_CSV || !isfinite(value)) {
        table_number(table, format, value);
    } else {
        table_cell(table, "%.*f", decimals, value);
    }
}

static void add_candidate(struct table *table, enum format format,
                          const struct family_fit *candidate) {
    const struct goodness *goodness = &candidate->goodness;
    table_cell(table, "%s", distribution_name(candidate->family));
    add_figure(table, format, 2, candidate->log_likelihood);
    add_figure(table, format, 2, candidate->score);
    add_figure(table, format, 4, goodness->ks);
    add_figure(table, format, 3, goodness->ks_p);
    add_figure(table, format, 4, goodness->ad);
    add_figure(table, format, 3, goodness->ad_p);
}

static enum status ranking_csv(const struct fitting *fitting, FILE *out, struct error *error) {
    static const char *const headers[] = {"dist",     "log_likelihood", "score", "ks",   "ks_p",
                                          "ad",       "ad_p",           "law",   "rate", "rate.low",
                                          "rate.high"};
    const struct rate_interval rate = fit_rate(&fitting->sample, fitting->confidence);
    struct table table = {0};
    for (size_t i = 0; i < COUNT_OF(headers); i++) {
        table_column(&table, ALIGN_LEFT, "%s", headers[i]);
    }
    for (size_t i = 0; i < fitting->ranking.fitted; i++) {
        const struct family_fit *candidate = &fitting->ranking.candidates[i];
        const bool has_rate = candidate->family == DIST_EXPONENTIAL;
        add_candidate(&table, FORMAT_CSV, candidate);
        table_cell(&table, "%s", family_line(&candidate->dist).text);
        table_number(&table, FORMAT_CSV, has_rate ? rate.rate : NAN);
        table_number(&table, FORMAT_CSV, has_rate ? rate.low : NAN);
        table_number(&table, FORMAT_CSV, has_rate ? rate.high : NAN);
    }
    return table_finish(&table, FORMAT_CSV, out, error);
}

static void add_title(struct table *table, const struct fitting *fitting) {
    const struct sample *sample = &fitting->sample;
    table_title(table, "%s: %zu times, mean %.6g%s%s, standard deviation %.6g", fitting->name,
                sample->count, sample->mean, sample->unit ? " " : "",
                sample->unit ? sample->unit : "", sample->sd);
}

static enum status ranking_tables(const struct fitting *fitting, const struct output *to,
                                  struct error *error) {
    static const char *const headers[] = {"log-likelihood", "score", "KS D", "p", "AD A²", "p"};
    const struct ranking *ranking = &fitting->ranking;
    struct table table = {0};
    add_title(&table, fitting);
    table_column(&table, ALIGN_LEFT, "family");
    for (size_t i = 0; i < COUNT_OF(headers); i++) {
        table_column(&table, ALIGN_RIGHT, "%s", headers[i]);
    }
    for (size_t i = 0; i < ranking->fitted; i++) {
        add_candidate(&table, to->format, &ranking->candidates[i]);
    }
    TRY(table_finish(&table, to->format, to->stream, error));
    table_column(&table, ALIGN_LEFT, "family");
    table_column(&table, ALIGN_LEFT, "maximum-likelihood distribution");
    for (size_t i = 0; i < FIT_FAMILIES; i++) {
        const struct family_fit *candidate = &ranking->candidates[i];
        table_cell(&table, "%s", distribution_name(candidate->family));
        table_cell(&table, "%s",
                   candidate->unfitted ? candidate->unfitted : family_line(&candidate->dist).text);
    }
    TRY(table_finish(&table, to->format, to->stream, error));
    const struct rate_interval rate = fit_rate(&fitting->sample, fitting->confidence);
    markup_note(to, "If the times are exponential, the rate is %s (exact %g %% interval %s to %s).",
                table_figure(rate.rate, 6).text, 100 * fitting->confidence,
                table_figure(rate.low, 6).text, table_figure(rate.high, 6).text);
    return STATUS_OK;
}

static enum status squares_table(const struct fitting *fitting, const struct output *to,
                                 struct error *error) {
    const struct least_squares *squares = &fitting->squares;
    struct table table = {0};
    add_title(&table, fitting);
    table_column(&table, ALIGN_LEFT, "compared");
    table_column(&table, ALIGN_RIGHT, "bins");
    table_column(&table, ALIGN_RIGHT, "rate");
    table_column(&table, ALIGN_RIGHT, "criterion");
    table_cell(&table, "%s", criterion_names[squares->criterion]);
    table_cell(&table, "%zu", squares->histogram.bins);
    table_number(&table, to->format, squares->rate);
    table_number(&table, to->format, squares->sum);
    return table_finish(&table, to->format, to->stream, error);
}

static enum status show_fits(const struct fitting *fitting, const struct output *to,
                             struct error *error) {
    const bool ranked = fitting->ranking.fitted > 0;
    switch (to->format) {
    case FORMAT_JSON:
        return show_fit_json(fitting, to->stream, error);
    case FORMAT_CSV:
        return ranked ? ranking_csv(fitting, to->stream, error) : squares_table(fitting, to, error);
    case FORMAT_JUNIT:
    CASES_OF_PROSE_FORMATS:
        return (ranked ? ranking_tables : squares_table)(fitting, to, error);
    }
    UNREACHABLE();
}

enum status show_fit(const struct fitting *fitting, const struct output *to, struct error *error) {
    TRY(show_fits(fitting, to, error));
    show_fit_cautions(fitting, to);
    const struct distribution best = fitting_best(fitting);
    switch (to->format) {
    case FORMAT_TABLE: /* never wrapped, since it is for pasting */
        fprintf(to->stream, "For a model file: %s\n", family_line(&best).text);
        break;
    case FORMAT_MARKDOWN:
        fprintf(to->stream, "For a model file: `%s`\n", family_line(&best).text);
        break;
    case FORMAT_LATEX:
    case FORMAT_HTML:
        markup_note(to, "For a model file: %s", family_line(&best).text);
        break;
    case FORMAT_JSON:
    case FORMAT_CSV:
    case FORMAT_JUNIT:
        break;
    }
    return STATUS_OK;
}
