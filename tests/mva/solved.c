#include "tests/mva/solved.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "mva/mva.h"

enum status solved_attempt(void *trial) {
    struct trial *open = trial;
    return mva_solve(&open->model, &open->metrics, &open->result, &open->error);
}

void solved_as(struct trial *trial, enum result_kind kind) {
    assert_ok(solved_attempt(trial), &trial->error);
    if (trial->result.kind != kind) {
        fail_msg("%s (%s): %s", result_kind_name(trial->result.kind), trial->result.method,
                 trial->result.reason);
    }
}

void solved_open(struct trial *trial, enum result_kind kind, const char *model,
                 const char *settings, const char *metrics) {
    trial_open(trial, model, settings, metrics);
    solved_as(trial, kind);
}

static void add(char *text, const char *format, ...) PRINTF_LIKE(2, 3);

static void add(char *text, const char *format, ...) {
    const size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + used, DRAWN_SIZE - used, format, arguments);
    va_end(arguments);
}

static unsigned long below(gsl_rng *random, unsigned long count) {
    return gsl_rng_uniform_int(random, count);
}

static double spread(gsl_rng *random, double decades) {
    return pow(10, decades * (gsl_rng_uniform(random) - 0.5));
}

static void add_time(gsl_rng *random, double mean, char *text) {
    switch (below(random, 8)) {
    case 0:
        add(text, "{dist: erlang, mean: %g, phases: 3}", mean);
        break;
    case 1:
        add(text, "{dist: uniform, min: 0, max: %g}", 2 * mean);
        break;
    case 2:
        add(text, "{dist: lognormal, mean: %g, sd: %g}", mean, 3 * mean);
        break;
    default:
        add(text, "{mean: %g}", mean);
    }
}

void solved_draw_fleet(gsl_rng *random, char *text) {
    static const char *const disciplines[] = {"fcfs", "random", "stopped-first", "priority",
                                              "priority, preempt: resume"};
    const unsigned long pool = below(random, 4) == 0 ? 1 + below(random, 4) : 0;
    text[0] = '\0';
    add(text, "{kind: fleet, machines: %lu, pool: %lu, ", 1 + below(random, 30), pool);
    add(text, "repairers: %lu, ", 1 + below(random, 2) * below(random, 8));
    add(text, "discipline: %s, modules: {", disciplines[below(random, COUNT_OF(disciplines))]);
    for (unsigned long m = 1 + below(random, 3); m > 0; m--) {
        add(text, "m%lu: {needed: %lu, failure: ", m, 1 + below(random, 2));
        add_time(random, 100 * spread(random, 6), text);
        add(text, ", repair: ");
        add_time(random, spread(random, 2), text);
        if (pool == 0 && below(random, 3) == 0) {
            add(text, ", spares: %lu", 1 + below(random, 4));
            add(text, ", dormancy: %g", (double)below(random, 3) / 2);
        }
        add(text, "}, ");
    }
    add(text, "}}");
}

enum {
    STATIONS = 3
};

/* Every chain has one stage at every station. Returns whether the station is first come. */
static bool add_station(gsl_rng *random, bool product_form, unsigned long chains, int k,
                        char *text) {
    static const char *const kinds[] = {"servers: 1",
                                        "servers: 3",
                                        "speeds: [1, 1.5, 1.75]",
                                        "servers: infinite",
                                        "discipline: ps",
                                        "discipline: ps, servers: 2",
                                        "discipline: priority",
                                        "discipline: priority, preempt: resume, servers: 2",
                                        "discipline: priority, preempt: resume"};
    const unsigned long kind = below(random, product_form ? 6 : COUNT_OF(kinds));
    add(text, "k%d: {%s", k, kinds[kind]);
    for (unsigned long r = 0; kind >= 6 && r < chains; r++) {
        add(text, "%ss%lu%d%s", r == 0 ? ", order: [" : "", r, k, r + 1 == chains ? "]" : ", ");
    }
    add(text, "}, ");
    return kind < 3;
}

void solved_draw_network(gsl_rng *random, bool product_form, char *text) {
    const unsigned long chains = 1 + below(random, 3);
    double fixed_mean[STATIONS];
    text[0] = '\0';
    add(text, "{kind: network, population: {");
    for (unsigned long r = 0; r < chains; r++) {
        add(text, "s%lu0: %lu, ", r, 1 + below(random, 12));
    }
    add(text, "}, stations: {");
    for (int k = 0; k < STATIONS; k++) {
        const bool first_come = add_station(random, product_form, chains, k, text);
        fixed_mean[k] = first_come && product_form ? spread(random, 2) : 0;
    }
    add(text, "}, stages: {");
    for (unsigned long r = 0; r < chains; r++) {
        for (int k = 0; k < STATIONS; k++) {
            add(text, "s%lu%d: {at: k%d, chain: s%lu0, visits: %g, time: ", r, k, k, r,
                spread(random, 1));
            if (fixed_mean[k] > 0) {
                add(text, "{mean: %g}", fixed_mean[k]);
            } else {
                add_time(random, spread(random, 2), text);
            }
            add(text, "}, ");
        }
    }
    add(text, "}}");
}
