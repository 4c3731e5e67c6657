/* A fleet's estimates are the shares of time with K machines down, and a network's the mean numbers
 * at its stages. There can be many, so a first pass over the path finds the largest. */
#include <math.h>

#include "output/views/trace.h"
#include "solve/views.h"

enum {
    MOST_STEPS = 1000, /* of the path that are drawn */
    FIRST_SAMPLE = 99, /* events before the estimates are drawn, then every 4 % more */
    FEW = 4,           /* the estimates drawn when there are not colours for all */
};

struct watch {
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

static void advance(struct watch *watch, const struct trace_event *event) {
    const double span = event->time - watch->time;
    if (watch->fleet) {
        watch->sums[watch->down] += span;
        watch->down = event->down;
    }
    for (size_t i = 0; !watch->fleet && i < watch->size; i++) {
        watch->sums[i] += span * (double)watch->numbers[i];
        watch->numbers[i] = event->numbers[i];
    }
    watch->time = event->time;
}

static enum status take_estimates(void *context, const struct trace_event *event,
                                  struct error *error) {
    (void)error;
    struct watch *watch = context;
    advance(watch, event);
    const bool due =
        watch->events >= watch->next_sample || watch->events == watch->trace->run_events;
    watch->events++;
    if (due && watch->time > 0 && watch->sample_count < COUNT_OF(watch->samples)) {
        struct moment *sample = &watch->samples[watch->sample_count++];
        sample->time = watch->time;
        for (size_t i = 0; i < watch->chosen_count; i++) {
            sample->values[i] = watch->sums[watch->chosen[i]] / watch->time;
        }
        watch->next_sample = watch->events + watch->events / 25;
    }
    return STATUS_OK;
}

static enum status take_steps(void *context, const struct trace_event *event, struct error *error) {
    (void)error;
    struct watch *watch = context;
    struct moment *sample = &watch->samples[watch->sample_count++];
    sample->time = event->time;
    for (size_t i = 0; i < watch->chosen_count; i++) {
        sample->values[i] = (double)(watch->fleet ? event->down : event->numbers[watch->chosen[i]]);
    }
    return STATUS_OK;
}

static enum status follow(struct watch *watch, const struct trace_sink *sink, uint64_t events,
                          double until, struct error *error) {
    struct run_options run = watch->trace->options.run;
    run.events = events;
    for (size_t i = 0; i < watch->size; i++) {
        watch->sums[i] = 0;
    }
    watch->time = 0;
    watch->events = watch->sample_count = 0;
    watch->next_sample = FIRST_SAMPLE;
    return view_path(watch->trace->model, &run, until, sink, error);
}

/* The largest sums, in the order of their places. */
static void choose(struct watch *watch) {
    const size_t wanted = watch->size <= CHART_COLOURS ? watch->size : FEW;
    while (watch->chosen_count < wanted) {
        size_t largest = 0;
        for (size_t i = 1; i < watch->size; i++) {
            largest = watch->sums[i] > watch->sums[largest] ? i : largest;
        }
        watch->sums[largest] = -1;
        size_t place = watch->chosen_count++;
        for (; place > 0 && watch->chosen[place - 1] > largest; place--) {
            watch->chosen[place] = watch->chosen[place - 1];
        }
        watch->chosen[place] = largest;
    }
}

static const char *name_of(const struct watch *watch, size_t i, struct chart *chart) {
    return watch->fleet ? chart_text(chart, "%zu down", watch->chosen[i])
                        : watch->trace->model->network.stages[watch->chosen[i]].name;
}

static void add_samples(const struct watch *watch, size_t i, double scale, struct chart *chart) {
    for (size_t s = 0; s < watch->sample_count; s++) {
        chart_point(chart, watch->samples[s].time, scale * watch->samples[s].values[i]);
    }
}

static enum status draw_path(struct watch *watch, struct chart *chart, struct error *error) {
    const struct trace *trace = watch->trace;
    const uint64_t asked = trace->options.run.events;
    const uint64_t events = asked > 0 && asked < MOST_STEPS ? asked : MOST_STEPS;
    TRY(follow(watch, &(struct trace_sink){false, take_steps, watch}, events, trace->until, error));
    const struct moment *last = &watch->samples[watch->sample_count - 1];
    chart->title = chart_text(chart, "The first %zu events", watch->sample_count - 1);
    chart->x_label = "time";
    chart->y_label = trace->label ? trace->label : watch->fleet ? "machines down" : "customers";
    chart->from_zero = true;
    for (size_t i = 0; i < (watch->fleet ? 1 : watch->chosen_count); i++) {
        chart_series(chart, CHART_STEPS, (int)i, watch->fleet ? NULL : name_of(watch, i, chart));
        add_samples(watch, i, 1, chart);
        chart_point(chart, watch->sample_count <= events ? trace->until : NAN, last->values[i]);
    }
    return STATUS_OK;
}

static void add_exact(const struct watch *watch, const struct result *exact, struct chart *chart) {
    const char *name = "exact";
    for (size_t i = 0; i < watch->chosen_count && watch->sample_count > 0; i++) {
        if (exact->values[i].state == VALUE_KNOWN) {
            const double value = (watch->fleet ? 100 : 1) * exact->values[i].value;
            chart_series(chart, CHART_DASHES, CHART_GREY, name);
            chart_series(chart, CHART_DASHES, (int)i, NULL);
            chart_point(chart, watch->samples[0].time, value);
            chart_point(chart, watch->samples[watch->sample_count - 1].time, value);
            name = NULL;
        }
    }
    chart->title = name ? "Running estimates; no solver has exact values" : "Running estimates";
}

static enum status draw_exact(const struct watch *watch, struct chart *chart, struct error *error) {
    const struct trace *trace = watch->trace;
    const char *names = "";
    for (size_t i = 0; names && i < watch->chosen_count; i++) {
        const char *comma = i > 0 ? "," : "";
        names = watch->fleet
                    ? chart_text(chart, "%s%sp_down.%zu", names, comma, watch->chosen[i])
                    : chart_text(chart, "%s%s%s.number", names, comma, name_of(watch, i, chart));
    }
    struct metric_set metrics = {0};
    struct result exact = {0};
    enum status status =
        names ? metric_set_build(trace->model, names, &metrics, error) : FAIL_MEMORY(error);
    if (status == STATUS_OK) {
        status = view_exact(trace->model, &metrics, &trace->options, &exact, error);
    }
    if (status == STATUS_OK) {
        add_exact(watch, &exact, chart);
    }
    result_free(&exact);
    metric_set_free(&metrics);
    return status;
}

static enum status draw_estimates(struct watch *watch, struct chart *chart, struct error *error) {
    const struct trace_sink sink = {false, take_estimates, watch};
    TRY(follow(watch, &sink, watch->trace->run_events, INFINITY, error));
    choose(watch);
    TRY(follow(watch, &sink, watch->trace->run_events, INFINITY, error));
    chart->x_label = "time (logarithmic)";
    chart->y_label = watch->fleet ? "p_down: share of the time so far (%)" : "mean number so far";
    chart->log_x = chart->from_zero = true;
    for (size_t i = 0; i < watch->chosen_count; i++) {
        chart_series(chart, CHART_LINE, (int)i, name_of(watch, i, chart));
        add_samples(watch, i, watch->fleet ? 100 : 1, chart);
    }
    return draw_exact(watch, chart, error);
}

enum status trace_charts(const struct trace *trace, struct chart *charts, struct error *error) {
    const bool fleet = trace->model->kind == MODEL_FLEET;
    const size_t size =
        fleet ? trace->model->fleet.machines + 1 : trace->model->network.stage_count;
    struct watch *watch = arena_array(&charts->arena, 1, sizeof *watch);
    double *sums = arena_array(&charts->arena, size, sizeof *sums);
    size_t *numbers = arena_array(&charts->arena, fleet ? 0 : size, sizeof *numbers);
    if (!watch || !sums || !numbers) {
        return FAIL_MEMORY(error);
    }
    *watch = (struct watch){trace, fleet, size, sums, .numbers = numbers};
    TRY(draw_estimates(watch, &charts[1], error));
    return draw_path(watch, &charts[0], error);
}
