/* Measured events per second of the simulator, pilot and warm-up included in the time, as a
 * multiple of the plain loop's. */
#include <math.h>
#include <stdio.h>

#include "bench/unit.h"
#include "sim/analysis/run_length.h"
#include "sim/sim.h"

enum {
    REPEATS = 3
};

static const char GENERAL_TIMES[] = "{kind: fleet, machines: 10, modules: {machine: {"
                                    "failure: {dist: erlang, mean: 10, phases: 3}, "
                                    "repair: {dist: uniform, min: 0.5, max: 1.5}}}}";

struct row {
    const char *title;
    const char *model;
    const char *settings;
    uint64_t events;
};

static const struct row ROWS[] = {
    {"plant-a, 10 machines", "plant-a", "machines=10", 200000000},
    {"plant-a-spare, 10 machines", "plant-a-spare", "machines=10", 100000000},
    {"Erlang and uniform, 10 machines, 1 repairer", GENERAL_TIMES, NULL, 30000000},
    {"Erlang and uniform, 1,000 machines, 100 repairers", GENERAL_TIMES,
     "machines=1000 repairers=100", 60000000},
    {"depot", "depot", NULL, 40000000},
};

static double time_run(const struct engine *engine, const struct run_options *options) {
    struct result result;
    struct error error;
    unit_require(result_init(&result, engine->metrics, &error), &error);
    const double start = unit_seconds();
    unit_require(solve_with(engine, options, &result, NULL, &error), &error);
    const double seconds = unit_seconds() - start;
    result_free(&result);
    return seconds;
}

static double measure(const struct row *row, enum run_method method, const struct isa *isa,
                      int threads) {
    const struct run_options options = {.seed = 1,
                                        .events = row->events,
                                        .tolerance = 0.01,
                                        .confidence = 0.95,
                                        .threads = threads,
                                        .method = method};
    struct model model;
    struct metric_set metrics;
    struct engine engine = {0};
    struct error error;
    unit_load(row->model, row->settings, &model, &metrics);
    unit_require(engine_choose(&model, &metrics, &options, &engine, &error), &error);
    engine.isa = isa;
    double best = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        best = fmin(best, time_run(&engine, &options));
    }
    arena_free(&engine.arena);
    metric_set_free(&metrics);
    model_free(&model);
    return (double)row->events / best;
}

static void print_row(const char *title, double rate, double ratio) {
    printf("%-52s %7.1f M events/s %6.2fx\n", title, rate / 1e6, ratio);
    fflush(stdout);
}

/* The same model on the slower instruction sets and in the general engine. */
static void print_variants(struct row row, double unit) {
    const struct isa *list[ISA_MAX];
    const size_t count = isa_list(list);
    row.events /= 8;
    for (size_t i = 1; i <= count; i++) {
        const double rate = i < count ? measure(&row, METHOD_AUTO, list[i], 1)
                                      : measure(&row, METHOD_EVENTS, list[0], 1);
        char title[64];
        snprintf(title, sizeof title, "  %s", i < count ? list[i]->name : "--method events");
        print_row(title, rate, rate / unit);
    }
}

int main(void) {
    const double unit = unit_rate();
    printf("Simulation on one core, with %s\n", isa_best()->name);
    print_row("the plain loop", unit, 1);
    double rates[COUNT_OF(ROWS)];
    for (size_t i = 0; i < COUNT_OF(ROWS); i++) {
        rates[i] = measure(&ROWS[i], METHOD_AUTO, isa_best(), 1);
        print_row(ROWS[i].title, rates[i], rates[i] / unit);
        if (i < 2) {
            print_variants(ROWS[i], unit);
        }
    }
    printf("Two threads against one\n");
    for (size_t i = 0; i < COUNT_OF(ROWS); i += 2) {
        const double rate = measure(&ROWS[i], METHOD_AUTO, isa_best(), 2);
        print_row(ROWS[i].title, rate, rate / rates[i]);
    }
    return 0;
}
