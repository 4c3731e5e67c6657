#include "output/fit/fit.h"
#include "cli/console.h"
#include "cli/options.h"
#include "cli/save.h"
#include "fit/sample/read.h"
#include "output/fit/chart.h"

enum fit_method {
    FIT_LIKELIHOOD,
    FIT_LEAST_SQUARES,
};

static const struct flag flag_column = {
    "--column", "NAME", .help = "the column of times: a header, a number from 1, or START..END"};
static const struct flag flag_fit_method = {
    "--method", "NAME", .help = "likelihood (default), or least-squares for an exponential rate"};
static const struct flag flag_bins = {
    "--bins", "K", .help = "bins of the least-squares search (default 1 + 3.222 ln N), or plot"};
static const struct flag flag_criterion = {
    "--criterion", "NAME", .help = "what least squares compares: density (default) or cdf"};
static const struct flag flag_plot = {"--plot", "FILE.svg",
                                      .help = "draw the histogram and the fitted density"};

struct fit_options {
    int method;
    int criterion;
    uint64_t bins;
    const char *plot;
};

static enum status read_options(const struct arguments *arguments, struct fit_options *options,
                                struct error *error) {
    static const char *const methods[] = {"likelihood", "least-squares", NULL};
    *options = (struct fit_options){.plot = arguments_value(arguments, &flag_plot)};
    TRY(arguments_choice(arguments, &flag_fit_method, methods, &options->method, error));
    TRY(arguments_choice(arguments, &flag_criterion, criterion_names, &options->criterion, error));
    TRY(arguments_count(arguments, &flag_bins, 2, HISTOGRAM_MOST_BINS, &options->bins, error));
    if (options->method == FIT_LIKELIHOOD && arguments_value(arguments, &flag_criterion)) {
        return FAIL(error, STATUS_BAD_INPUT, "--criterion needs --method least-squares");
    }
    if (options->method == FIT_LIKELIHOOD && options->bins > 0 && !options->plot) {
        return FAIL(error, STATUS_BAD_INPUT, "--bins needs --method least-squares or --plot");
    }
    return STATUS_OK;
}

static enum status fit(const struct arguments *arguments, struct fitting *fitting,
                       struct chart *chart, struct error *error) {
    struct options options;
    struct fit_options own;
    TRY(options_read(arguments, &options, error));
    TRY(read_options(arguments, &own, error));
    const struct run_options *run = &options.solver.run;
    struct sample *sample = &fitting->sample;
    fitting->confidence = run->confidence;
    TRY(sample_read(fitting->name, arguments_value(arguments, &flag_column), sample, error));
    if (own.method == FIT_LIKELIHOOD) {
        TRY(fit_rank(sample, &fitting->ranking, error));
        TRY(fit_test(sample, run->seed, run->threads, &fitting->ranking, error));
    } else {
        const size_t bins = own.bins > 0 ? own.bins : histogram_default_bins(sample);
        fitting->squares = histogram_search(sample, bins, (enum criterion)own.criterion);
    }
    if (own.plot) {
        chart_fit(chart, fitting, own.bins);
        TRY(save_charts(chart, 1, own.plot, error));
    }
    const struct output to = console_output(options.format);
    return show_fit(fitting, &to, error);
}

static enum status run(const struct arguments *arguments, enum verdict *outcome,
                       struct error *error) {
    struct fitting fitting = {.name = arguments->operands[0]};
    struct chart chart = {0};
    const enum status status = fit(arguments, &fitting, &chart, error);
    chart_free(&chart);
    sample_free(&fitting.sample);
    *outcome = VERDICT_PASS;
    return status;
}

static const struct flag *const flags[] = {
    &flag_column, &flag_fit_method, &flag_bins, &flag_criterion, &flag_plot,
    &flag_format, &flag_confidence, &flag_seed, &flag_threads,   NULL};

const struct command command_fit = {
    .name = "fit",
    .usage = "SAMPLE",
    .summary = "estimate a distribution from recorded times",
    .details = "SAMPLE is a list of times, or a table. Seven families are fitted and ranked by\n"
               "a score that charges for each parameter; the lowest wins. A small p-value says\n"
               "that the family does not describe the times.\n",
    .examples = "trivet fit repair-a.txt --plot repair-a.svg\n"
                "trivet fit log.csv --column minutes --format json\n"
                "trivet fit failure-a.txt --method least-squares --bins 17\n",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
};
