/* The error of the approximations in docs/methods/mva.md. Each family is a sweep of models, and the
 * truth is the chain's answer. */
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench/unit.h"
#include "markov/markov.h"
#include "model/read/source.h"
#include "mva/mva.h"

enum {
    MAX_AXES = 6,
    MAX_ERRORS = 20000,
};

struct family {
    const char *title;
    const char *model;
    const char *axes[MAX_AXES];
};

#define VARIED(mean, low, high)                                                                    \
    "{dist: erlang, mean: " #mean ", phases: 4},"                                                  \
    "{dist: hyperexponential, probs: [0.9, 0.1], means: [" #low ", " #high "]}"
#define REPAIRS "modules.machine.repair=" VARIED(1, 0.5, 5.5)

static const struct family FAMILIES[] = {
    {"plant-a-spare",
     "plant-a-spare",
     {"machines=1..13", "modules.A.dormancy=0,0.5,1", "discipline=stopped-first,priority",
      "preempt=none,restart"}},
    {"plant-b-spare",
     "plant-b-spare",
     {"machines=1..9", "modules.B.dormancy=0,0.5,1", "discipline=stopped-first,priority",
      "preempt=none,restart"}},
    {"spares, random order",
     "plant-b-spare",
     {"machines=1..9", "modules.B.dormancy=0,1", "discipline=random", "repairers=1,2"}},
    {"spares in two modules",
     "voting",
     {"machines=1..4", "repairers=1..3", "preempt=none,resume", "modules.pump.spares=1,2"}},
    {"a crew, repair cv 0.5 and 2.3",
     "workshop",
     {"machines=4..16:2", "repairers=2,3", "modules.machine.failure.mean=2,5,10,30", REPAIRS}},
    {"a pool, repair cv 0.5 and 2.3",
     "pool",
     {"pool=1,3", "repairers=1,2", "modules.machine.failure.mean=4,8,15,50", REPAIRS}},
    {"priority without spares",
     "plant-a",
     {"machines=3..12", "discipline=priority", "modules.A.repair.rate=1,30", "order=[A,B],[B,A]"}},
    {"depot-markov",
     "depot-markov",
     {"population.running=2..10:4", "stages.running.time.mean=500,2500",
      "stations.repair.preempt=none,resume",
      "stations.repair.order=[damaged,faulty],[faulty,damaged]"}},
    {"two-chains, unequal disk times",
     "two-chains",
     {"population.think=2,4", "stations.disk.servers=1,2", "stages.write.time.mean=0.1,2,6",
      "stages.build.time.mean=0.2,1"}},
    {"one queue, cv 0.5 and 2.3",
     "teller",
     {"servers=2,3", "capacity=none,8", "arrivals={mean: 0.6}," VARIED(0.6, 0.3, 3.3),
      "service=" VARIED(1, 0.5, 5.5)}},
    {"line, with blocking",
     "line",
     {"stations.saw.capacity=10", "stations.oven.capacity=1,3", "arrivals.cut.rate=0.5,1",
      "stages.cut.time=" VARIED(1, 0.5, 5.5), "stages.dry.time=" VARIED(1, 0.5, 5.5)}},
    {"web, cv 0.5 and 2.3",
     "web",
     {"stations.cpu.capacity=12", "stations.cpu.when_full=drop", "stations.disks.capacity=12",
      "stations.disks.when_full=drop", "arrivals.front={mean: 1}," VARIED(1, 0.5, 5.5),
      "stages.store.time=" VARIED(0.8, 0.4, 4.4)}},
};

struct errors {
    size_t count;
    double values[MAX_ERRORS];
};

struct tally {
    size_t points;
    struct errors main;    /* availability, in points; a stage's throughput, in percent */
    struct errors waiting; /* waiting_time; a stage's response time; in percent */
};

static void note(struct errors *errors, double error) {
    if (errors->count < MAX_ERRORS) {
        errors->values[errors->count++] = 100 * fabs(error);
    }
}

static void compare(const struct metric_set *metrics, const struct result *guess,
                    const struct result *truth, struct tally *tally) {
    tally->points++;
    for (size_t i = 0; i < metrics->count; i++) {
        const enum metric_kind kind = metrics->items[i].kind;
        const double exact = truth->values[i].value;
        const double error = guess->values[i].value - exact;
        if (kind == METRIC_AVAILABILITY) {
            note(&tally->main, error);
        } else if (kind == METRIC_STAGE_THROUGHPUT && exact > 0) {
            note(&tally->main, error / exact);
        } else if ((kind == METRIC_WAITING_TIME || kind == METRIC_STAGE_RESPONSE_TIME) &&
                   exact > 0) {
            note(&tally->waiting, error / exact);
        }
    }
}

static void measure_point(const struct source *source, const struct point *point,
                          struct tally *tally) {
    struct error error;
    struct model model;
    struct metric_set metrics;
    struct result guess;
    struct result truth;
    unit_require(source_build(source, point, &model, &error), &error);
    unit_require(metric_set_build(&model, NULL, &metrics, &error), &error);
    unit_require(result_init(&guess, &metrics, &error), &error);
    unit_require(result_init(&truth, &metrics, &error), &error);
    unit_require(mva_solve(&model, &metrics, &guess, &error), &error);
    if (guess.kind == RESULT_APPROXIMATE) {
        unit_require(
            markov_solve(&model, &metrics, &(struct markov_options){.threads = 1}, &truth, &error),
            &error);
        compare(&metrics, &guess, &truth, tally);
    }
    result_free(&guess);
    result_free(&truth);
    metric_set_free(&metrics);
    model_free(&model);
}

static void measure_family(const struct family *family, struct tally *tally) {
    struct error error;
    struct source source;
    struct sweep sweep = {0};
    char path[128];
    snprintf(path, sizeof path, "data/models/%s.yaml", family->model);
    unit_require(source_read(path, &source, &error), &error);
    for (size_t a = 0; a < MAX_AXES && family->axes[a]; a++) {
        unit_require(sweep_add(&sweep, family->axes[a], &error), &error);
    }
    for (size_t i = 0; i < sweep_size(&sweep); i++) {
        struct point point;
        unit_require(sweep_point(&sweep, i, &source.arena, &point, &error), &error);
        measure_point(&source, &point, tally);
    }
    sweep_free(&sweep);
    source_free(&source);
}

static void print_errors(struct errors *errors) {
    gsl_sort(errors->values, 1, errors->count);
    printf(" %.2f | %.1f |", gsl_stats_median_from_sorted_data(errors->values, 1, errors->count),
           errors->count > 0 ? errors->values[errors->count - 1] : 0);
}

int main(void) {
    puts("Errors of approximate MVA: availability in points or throughput in %, then times in %\n"
         "| Family | Models | Median | Worst | Times, median | Times, worst "
         "|\n|---|---|---|---|---|---|");
    for (size_t f = 0; f < COUNT_OF(FAMILIES); f++) {
        struct tally *tally = calloc(1, sizeof *tally);
        if (!tally) {
            return EXIT_FAILURE;
        }
        measure_family(&FAMILIES[f], tally);
        printf("| %s | %zu |", FAMILIES[f].title, tally->points);
        print_errors(&tally->main);
        print_errors(&tally->waiting);
        putchar('\n');
        free(tally);
    }
    return EXIT_SUCCESS;
}
