#include "tests/markov/chains.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum status chain_try(struct trial *trial, const char *model, const char *settings,
                      const char *metrics, const struct markov_options *options) {
    const struct markov_options plain = {.threads = 1};
    trial_open(trial, model, settings, metrics);
    return markov_solve(&trial->model, &trial->metrics, options ? options : &plain, &trial->result,
                        &trial->error);
}

void chain_solve(struct trial *trial, const char *model, const char *settings, const char *metrics,
                 const struct markov_options *options) {
    if (chain_try(trial, model, settings, metrics, options) != STATUS_OK) {
        fail_msg("%s\n%s %s", trial->error.message, model, settings ? settings : "");
    }
    assert_int_equal(trial->result.kind, RESULT_EXACT);
    assert_true(trial->result.residual < 1e-10);
}

double chain_number(const char *model, const char *settings, const char *metric) {
    struct trial trial;
    chain_solve(&trial, model, settings, metric, NULL);
    const double number = trial_number(&trial, metric);
    trial_close(&trial);
    return number;
}

double chain_variance_rate(const struct trial *trial, const char *metric) {
    const struct value *value = trial_value(trial, metric);
    assert_true(value->has_variance_rate);
    return value->variance_rate;
}

/* A variance that is truly 0, like that of a fixed ratio, comes out as rounding noise. */
void chain_assert_same(const struct trial *a, const struct trial *b, const char *model) {
    assert_int_equal(a->metrics.count, b->metrics.count);
    for (size_t i = 0; i < a->metrics.count; i++) {
        const struct value *x = &a->result.values[i];
        const struct value *y = &b->result.values[i];
        const double noise = 1e-12 * x->value * x->value;
        if (x->state == VALUE_ABSENT || x->state != y->state ||
            !(fabs(x->value - y->value) <= 1e-9 * fabs(x->value)) ||
            x->has_variance_rate != y->has_variance_rate ||
            !(fabs(x->variance_rate - y->variance_rate) <= 1e-5 * x->variance_rate + noise)) {
            fail_msg("%s: %.15g (state %d, variance %g) against %.15g (%d, %g)\n%s",
                     a->metrics.items[i].name, x->value, x->state, x->variance_rate, y->value,
                     y->state, y->variance_rate, model);
        }
    }
}

void chain_append(char *text, const char *format, ...) {
    const size_t length = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    const int added = vsnprintf(text + length, CHAIN_TEXT - length, format, arguments);
    va_end(arguments);
    assert_in_range(added, 0, CHAIN_TEXT - length - 1);
}

gsl_rng *chain_random(unsigned long seed) {
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    assert_non_null(rng);
    gsl_rng_set(rng, seed);
    return rng;
}

static int below(gsl_rng *rng, int count) {
    return (int)gsl_rng_uniform_int(rng, (unsigned long)count);
}

static double random_mean(gsl_rng *rng, double decades) {
    return pow(10, decades * (gsl_rng_uniform(rng) - 0.5));
}

void chain_random_time(gsl_rng *rng, double decades, char *text) {
    const double mean = random_mean(rng, decades);
    const int kind = below(rng, 4);
    if (kind == 0) {
        chain_append(text, "{dist: erlang, mean: %g, phases: %d}", mean, 2 + below(rng, 2));
    } else if (kind == 1) {
        chain_append(text, "{dist: hyperexponential, probs: [0.75, 0.25], means: [%g, %g]}",
                     mean / 2, 2.5 * mean);
    } else {
        chain_append(text, "{mean: %g}", mean);
    }
}

static bool is_small(const char *text, double most_states) {
    struct trial trial;
    double states = 0;
    trial_open(&trial, text, NULL, NULL);
    assert_ok(markov_size(&trial.model, &states, &trial.error), &trial.error);
    trial_close(&trial);
    return states <= most_states;
}

static const char *const PREEMPTS[] = {"none", "resume", "restart"};

static void write_fleet(gsl_rng *rng, bool spares, double decades, int most_machines, char *text) {
    static const char *const disciplines[] = {"fcfs", "random", "stopped-first", "priority"};
    const int discipline = below(rng, 4);
    chain_append(text, "kind: fleet\nmachines: %d\n", 1 + below(rng, most_machines));
    chain_append(text, "repairers: %d\ndiscipline: %s\n", 1 + below(rng, 3),
                 disciplines[discipline]);
    chain_append(text, "preempt: %s\n", PREEMPTS[discipline < 2 ? 0 : below(rng, 3)]);
    chain_append(text, "pool: %d\nmodules:\n", spares ? 0 : below(rng, 3));
    for (int m = below(rng, 3); m >= 0; m--) {
        chain_append(text, "  m%d:\n    failure: {mean: %g}\n", m, 4 * random_mean(rng, decades));
        chain_append(text, "    needed: %d\n    repair: ", 1 + below(rng, 2));
        chain_random_time(rng, decades, text);
        const int count = spares ? (m == 0) + below(rng, 2) : 0;
        chain_append(text, "\n    spares: %d\n", count);
        chain_append(text, "    dormancy: %g\n", count ? 0.5 * below(rng, 3) : 0);
    }
}

void chain_random_fleet(gsl_rng *rng, bool spares, double decades, double most_states, char *text) {
    do {
        text[0] = '\0';
        write_fleet(rng, spares, decades, most_states > 5000 ? 25 : 4, text);
    } while (!is_small(text, most_states));
}

enum {
    STATIONS = 3,
    STAGES = 5,
};

static void write_station(gsl_rng *rng, int k, const int *at, char *text) {
    const int kind = below(rng, 5);
    const int servers = 1 + below(rng, 2);
    char order[CHAIN_TEXT] = "";
    for (int turn = 0, shift = below(rng, STAGES); turn < STAGES; turn++) {
        const int s = (turn + shift) % STAGES;
        if (at[s] == k) {
            chain_append(order, "%ss%d", order[0] ? ", " : "", s);
        }
    }
    if (kind == 0) {
        chain_append(text, "  k%d: {servers: infinite}\n", k);
        return;
    }
    chain_append(text, "  k%d: {servers: %d", k, servers);
    if (kind > 2) {
        chain_append(text, ", discipline: priority, order: [%s], preempt: %s", order,
                     PREEMPTS[below(rng, 3)]);
    }
    chain_append(text, "%s%s}\n", kind == 1 ? ", discipline: ps" : "",
                 servers == 1 && below(rng, 4) == 0 ? ", speeds: [1, 1.5, 0.75]" : "");
}

/* Stages 0 to 2 are one chain. The other two join it, or are a chain of their own. Each chain is a
 * ring with random short cuts, and all of its stages but the first may take no time. */
static void write_network(gsl_rng *rng, double decades, int most_customers, char *text) {
    const int split = below(rng, 2) ? 3 : STAGES;
    int at[STAGES];
    for (int s = 0; s < STAGES; s++) {
        at[s] = s < STATIONS ? s : below(rng, STATIONS);
    }
    chain_append(text, "kind: network\npopulation:\n  s%d: %d\n", 1,
                 1 + below(rng, most_customers));
    if (split < STAGES) {
        chain_append(text, "  s3: %d\n", 1 + below(rng, most_customers));
    }
    chain_append(text, "regions: {r: [s1, s2, s4]}\nstations:\n");
    for (int k = 0; k < STATIONS; k++) {
        write_station(rng, k, at, text);
    }
    chain_append(text, "stages:\n");
    for (int s = 0; s < STAGES; s++) {
        const int first = s < split ? 0 : split;
        const int length = s < split ? split : STAGES - split;
        const double cut = 0.5 * pow(10, -decades * gsl_rng_uniform(rng));
        chain_append(text, "  s%d: {at: k%d, time: ", s, at[s]);
        if (s != first && below(rng, 4) == 0) {
            chain_append(text, "{mean: 0}");
        } else {
            chain_random_time(rng, decades, text);
        }
        const double onward = below(rng, 2) ? cut : 1 - cut;
        const int other = first + (s - first + 2 + below(rng, length - 1)) % length;
        chain_append(text, ", next: {s%d: %.17g, s%d: %.17g}}\n", first + (s - first + 1) % length,
                     onward, other, 1 - onward);
    }
}

void chain_random_network(gsl_rng *rng, double decades, double most_states, char *text) {
    do {
        text[0] = '\0';
        write_network(rng, decades, most_states > 5000 ? 25 : 4, text);
    } while (!is_small(text, most_states));
}
