/* Builds and solves large chains, in events of the plain loop. Each runs in a process of its own,
 * so that the peak memory is its own too. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/unit.h"
#include "markov/markov.h"

enum {
    THREADS = 2,
    MOST_RUNS = 5,
};

/* A chain is solved again until this much time has gone, and the best run counts. */
static const double PATIENCE = 4;

struct row {
    const char *model, *settings;
};

/* Where a model comes twice or more, the second has about ten times the states. */
static const struct row ROWS[] = {
    {"depot-simple", "population.running=20"},  {"depot-simple", "population.running=33"},
    {"depot-simple", "population.running=40"},  {"depot-markov", "population.running=20"},
    {"plant-a-spare", "machines=30"},           {"plant-a-spare", "machines=54"},
    {"plant-a", "machines=1000 repairers=100"}, {"plant-a", "machines=10000 repairers=100"},
};

static double best_seconds(const struct row *row, size_t *states) {
    const struct markov_options options = {.threads = THREADS};
    struct model model;
    struct metric_set metrics;
    struct result result;
    struct error error;
    unit_load(row->model, row->settings, &model, &metrics);
    unit_require(result_init(&result, &metrics, &error), &error);
    const double deadline = unit_seconds() + PATIENCE;
    double best = INFINITY;
    for (int run = 0; run < MOST_RUNS && unit_seconds() < deadline; run++) {
        const double start = unit_seconds();
        unit_require(markov_solve(&model, &metrics, &options, &result, &error), &error);
        best = fmin(best, unit_seconds() - start);
    }
    *states = result.states;
    result_free(&result);
    metric_set_free(&metrics);
    model_free(&model);
    return best;
}

static int print_row(const struct row *row, double rate) {
    size_t states = 0;
    const double seconds = best_seconds(row, &states);
    struct rusage usage;
    if (getrusage(RUSAGE_SELF, &usage) != 0) {
        return EXIT_FAILURE;
    }
    printf("%-14s %-29s %8zu %8.3f %6.0f %9.1f\n", row->model, row->settings, states, seconds,
           (double)usage.ru_maxrss * 1024 / 1e6, seconds * rate / 1e6);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(void) {
    const double rate = unit_rate();
    printf("Markov chains on %d threads; the plain loop makes %.1f million events a second\n",
           THREADS, rate / 1e6);
    printf("%-14s %-29s %8s %8s %6s %9s\n", "model", "settings", "states", "seconds", "MB",
           "M events");
    for (size_t i = 0; i < COUNT_OF(ROWS) && fflush(stdout) == 0; i++) {
        const pid_t child = fork();
        if (child == 0) {
            _exit(print_row(&ROWS[i], rate));
        }
        int status = -1;
        if (child < 0 || waitpid(child, &status, 0) != child || status != 0) {
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
