/* A fleet's estimates are the shares of time with K machines down, and a network's the mean numbers
 * at its stages. There can be many, so a first pass over the path finds the largest. */
#include "output/views/trace_chart.h"

#include <math.h>

#include "solve/views.h"

enum {
    MOST_STEPS = 1000, /* of the path that are drawn */
    FIRST_SAMPLE = 99, /* events before the estimates are drawn, then every 4 % more */
    FEW = 4,           /* the estimates drawn when there are not colours for all */
};

struct recorder {
    const struct trace *trace;
    bool fleet;
    size_t size;  /* of `sums` */
    double *sums; /* integrals over time, by K or by stage */
    size_t down;  /* the state since the last event */
    size_t *numbers;
    double time;
    uint64_t events, next_sample;

    size_t chosen_count;
    size_t chosen[CHART_COLOURS];
    size_t sample_count;
    struct moment {
        double time;
        double values[CHART_COLOURS];
    } samples[MOST_STEPS + 1];
};

static void advance(struct recorder *recorder, const struct trace_event *event) {
    const double span = event->time - recorder->time;
    if (recorder->fleet) {
        recorder->sums[recorder->down] += span;
        recorder->down = event->down;
    }
    for (size_t i = 0; !recorder->fleet && i < recorder->size; i++) {
        recorder->sums[i] += span * (double)recorder->numbers[i];
        recorder->numbers[i] = event->numbers[i];
    }
    recorder->time = event->time;
}

static enum status take_estimates(void *context, const struct trace_event *event,
                                  struct error *error) {
    (void)error;
    struct recorder *recorder = context;
    advance(recorder, event);
    const bool due = recorder->events >= recorder->next_sample ||
                     recorder->events == recorder->trace->run_events;
    recorder->events++;
    if (due && recorder->time > 0 && recorder->sample_count < COUNT_OF(recorder->samples)) {
        struct moment *sample = &recorder->samples[recorder->sample_count++];
        sample->time = recorder->time;
        for (size_t i = 0; i < recorder->chosen_count; i++) {
            sample->values[i] = recorder->sums[recorder->chosen[i]] / recorder->time;
        }
        recorder->next_sample = recorder->events + recorder->events / 25;
    }
    return STATUS_OK;
}

static enum status take_steps(void *context, const struct trace_event *event, struct error *error) {
    (void)error;
    struct recorder *recorder = context;
    struct moment *sample = &recorder->samples[recorder->sample_count++];
    sample->time = event->time;
    for (size_t i = 0; i < recorder->chosen_count; i++) {
        sample->values[i] =
            (double)(recorder->fleet ? event->down : event->numbers[recorder->chosen[i]]);
    }
    return STATUS_OK;
}

static enum status follow(struct recorder *recorder, const struct trace_sink *sink, uint64_t events,
                          double until, struct error *error) {
    struct run_options run = recorder->trace->options.run;
    run.events = events;
    for (size_t i = 0; i < recorder->size; i++) {
        recorder->sums[i] = 0;
    }
    recorder->time = 0;
    recorder->events = recorder->sample_count = 0;
    recorder->next_sample = FIRST_SAMPLE;
    return view_path(recorder->trace->model, &run, until, sink, error);
}

/* The largest sums, in the order of their places. */
static void choose(struct recorder *recorder) {
    const size_t wanted = recorder->size <= CHART_COLOURS ? recorder->size : FEW;
    while (recorder->chosen_count < wanted) {
        size_t largest = 0;
        for (size_t i = 1; i < recorder->size; i++) {
            largest = recorder->sums[i] > recorder->sums[largest] ? i : largest;
        }
        recorder->sums[largest] = -1;
        size_t place = recorder->chosen_count++;
        for (; place > 0 && recorder->chosen[place - 1] > largest; place--) {
            recorder->chosen[place] = recorder->chosen[place - 1];
        }
        recorder->chosen[place] = largest;
    }
}

static const char *name_of(const struct recorder *recorder, size_t i, struct chart *chart) {
    const struct network *network = &recorder->trace->model->network;
    return recorder->fleet         ? chart_text(chart, "%zu down", recorder->chosen[i])
           : network->single_queue ? "number"
                                   : network->stages[recorder->chosen[i]].name;
}

static void add_samples(const struct recorder *recorder, size_t i, double scale,
                        struct chart *chart) {
    for (size_t s = 0; s < recorder->sample_count; s++) {
        chart_point(chart, recorder->samples[s].time, scale * recorder->samples[s].values[i]);
    }
}

static enum status draw_path(struct recorder *recorder, struct chart *chart, struct error *error) {
    const struct trace *trace = recorder->trace;
    const uint64_t asked = trace->options.run.events;
    const uint64_t events = asked > 0 && asked < MOST_STEPS ? asked : MOST_STEPS;
    TRY(follow(recorder,
               &(struct trace_sink){.words = false, .take = take_steps, .context = recorder},
               events, trace->until, error));
    const struct moment *last = &recorder->samples[recorder->sample_count - 1];
    chart->title = chart_text(chart, "The first %zu events", recorder->sample_count - 1);
    chart->x_label = "time";
    chart->y_label = trace->label ? trace->label : recorder->fleet ? "machines down" : "customers";
    chart->from_zero = true;
    for (size_t i = 0; i < (recorder->fleet ? 1 : recorder->chosen_count); i++) {
        chart_series(chart, CHART_STEPS, (int)i,
                     recorder->fleet ? NULL : name_of(recorder, i, chart));
        add_samples(recorder, i, 1, chart);
        chart_point(chart, recorder->sample_count <= events ? trace->until : NAN, last->values[i]);
    }
    return STATUS_OK;
}

static void add_exact(const struct recorder *recorder, const struct result *exact,
                      struct chart *chart) {
    const char *name = "exact";
    for (size_t i = 0; i < recorder->chosen_count && recorder->sample_count > 0; i++) {
        if (exact->values[i].state == VALUE_KNOWN) {
            const double value = (recorder->fleet ? 100 : 1) * exact->values[i].value;
            chart_series(chart, CHART_DASHES, CHART_GREY, name);
            chart_series(chart, CHART_DASHES, (int)i, NULL);
            chart_point(chart, recorder->samples[0].time, value);
            chart_point(chart, recorder->samples[recorder->sample_count - 1].time, value);
            name = NULL;
        }
    }
    chart->title = name ? "Running estimates; no solver has exact values" : "Running estimates";
}

static enum status draw_exact(const struct recorder *recorder, struct chart *chart,
                              struct error *error) {
    const struct trace *trace = recorder->trace;
    const char *names = "";
    if (model_lacks_repairers(trace->model)) {
        chart->title = "Shares so far; without repairers there is no long run";
        return STATUS_OK;
    }
    for (size_t i = 0; names && i < recorder->chosen_count; i++) {
        const char *comma = i > 0 ? "," : "";
        names = recorder->fleet
                    ? chart_text(chart, "%s%sp_down.%zu", names, comma, recorder->chosen[i])
                : trace->model->network.single_queue
                    ? "number"
                    : chart_text(chart, "%s%s%s.number", names, comma, name_of(recorder, i, chart));
    }
    struct metric_set metrics = {0};
    struct result exact = {0};
    enum status status =
        names ? metric_set_build(trace->model, names, &metrics, error) : FAIL_MEMORY(error);
    if (status == STATUS_OK) {
        status = view_exact(trace->model, &metrics, &trace->options, &exact, error);
    }
    if (status == STATUS_OK) {
        add_exact(recorder, &exact, chart);
    }
    result_free(&exact);
    metric_set_free(&metrics);
    return status;
}

static enum status draw_estimates(struct recorder *recorder, struct chart *chart,
                                  struct error *error) {
    const struct trace_sink sink = {.words = false, .take = take_estimates, .context = recorder};
    TRY(follow(recorder, &sink, recorder->trace->run_events, INFINITY, error));
    choose(recorder);
    TRY(follow(recorder, &sink, recorder->trace->run_events, INFINITY, error));
    chart->x_label = "time (logarithmic)";
    chart->y_label =
        recorder->fleet ? "p_down: share of the time so far (%)" : "mean number so far";
    chart->log_x = chart->from_zero = true;
    for (size_t i = 0; i < recorder->chosen_count; i++) {
        chart_series(chart, CHART_LINE, (int)i, name_of(recorder, i, chart));
        add_samples(recorder, i, recorder->fleet ? 100 : 1, chart);
    }
    return draw_exact(recorder, chart, error);
}

enum status trace_charts(const struct trace *trace, struct chart *charts, struct error *error) {
    bool fleet = false;
    size_t size = 0;
    switch (trace->model->kind) {
    case MODEL_FLEET:
        fleet = true;
        size = trace->model->fleet.machines + 1;
        break;
    case MODEL_NETWORK:
        size = trace->model->network.stage_count;
        break;
    }
    struct recorder *recorder = arena_array(&charts->arena, 1, sizeof *recorder);
    double *sums = arena_array(&charts->arena, size, sizeof *sums);
    size_t *numbers = arena_array(&charts->arena, fleet ? 0 : size, sizeof *numbers);
    if (!recorder || !sums || !numbers) {
        return FAIL_MEMORY(error);
    }
    *recorder = (struct recorder){trace, fleet, size, sums, .numbers = numbers};
    TRY(draw_estimates(recorder, &charts[1], error));
    return draw_path(recorder, &charts[0], error);
}
