/* An Erlang time that is taken for a general one must give what its phases give, on random models.
 * TRIVET_MODELS=1000 tries more, and prints how much was compared. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tests/markov/chains.h"
#include "tests/support/random_open.h"

struct phase_counts {
    size_t models, iterated, values, variances, refused;
};

static void reshape(struct distribution *time, size_t phases, bool general) {
    const double mean = distribution_mean(time);
    if (time->kind != DIST_ZERO) {
        *time = general
                    ? (struct distribution){.kind = DIST_GAMMA,
                                            .mean = mean,
                                            .sd = mean / sqrt((double)phases)}
                    : (struct distribution){.kind = DIST_ERLANG, .mean = mean, .phases = phases};
    }
}

static void make_plain(struct distribution *time) {
    if (time->kind != DIST_ZERO && time->kind != DIST_HYPEREXPONENTIAL) {
        *time = (struct distribution){.kind = DIST_EXPONENTIAL, .mean = distribution_mean(time)};
    }
}

/* The first module, and some of the others. One time in three, its lives have phases. */
static void reshape_fleet(struct fleet *fleet, unsigned long seed, bool general) {
    fleet->repairers = 1;
    fleet->preempt =
        fleet->preempt == PREEMPT_RESUME && seed % 2 ? PREEMPT_RESTART : fleet->preempt;
    if (seed % 3 == 0) {
        reshape(&fleet->modules[0].failure, 2, false);
    }
    for (size_t m = 0; m < fleet->module_count; m++) {
        if (m == 0 || (seed >> m) % 2) {
            reshape(&fleet->modules[m].repair, 2 + m % 2, general);
        }
    }
}

/* One stream of arrivals, or one stage and some of the others at its station. */
static void reshape_network(struct network *network, unsigned long seed, bool general) {
    const size_t chosen = seed / 4 % network->stage_count;
    const bool arrivals = network->stages[chosen].has_arrivals && seed % 3 == 0;
    for (size_t s = 0; s < network->stage_count; s++) {
        struct stage *stage = &network->stages[s];
        make_plain(&stage->time);
        make_plain(&stage->arrivals);
        make_plain(&stage->patience);
        if (s == chosen ||
            (!arrivals && stage->station == network->stages[chosen].station && (seed >> s) % 2)) {
            reshape(arrivals ? &stage->arrivals : &stage->time, 2 + s % 2, general);
        }
    }
}

static enum status solve(struct trial *trial, const char *text, const char *metrics,
                         unsigned long seed, bool general, enum markov_method method) {
    const struct markov_options options = {
        .threads = 1, .max_states = general ? 800 : 3000, .method = method, .variances = true};
    trial_open(trial, text, NULL, metrics);
    if (trial->model.kind == MODEL_FLEET) {
        reshape_fleet(&trial->model.fleet, seed, general);
    } else {
        reshape_network(&trial->model.network, seed, general);
    }
    return markov_solve(&trial->model, &trial->metrics, &options, &trial->result, &trial->error);
}

static void compare(const struct trial *got, const struct trial *expected, const char *text,
                    struct phase_counts *counts) {
    for (size_t i = 0; i < got->metrics.count; i++) {
        const struct value *a = &got->result.values[i];
        const struct value *b = &expected->result.values[i];
        if (a->state == VALUE_ABSENT || b->state == VALUE_ABSENT) {
            continue;
        }
        if (a->state != b->state || !(fabs(a->value - b->value) <= 1e-9 * fabs(b->value))) {
            fail_msg("%s is %.12g, not %.12g, in\n%s", got->metrics.items[i].name, a->value,
                     b->value, text);
        }
        counts->values++;
        if (a->has_variance_rate && b->has_variance_rate &&
            b->variance_rate > 1e-9 * b->value * b->value) {
            assert_close(a->variance_rate, b->variance_rate, 1e-5);
            counts->variances++;
        }
    }
}

static void try_model(const char *text, const char *metrics, unsigned long seed,
                      struct phase_counts *counts) {
    for (enum markov_method method = MARKOV_ELIMINATION; method <= MARKOV_ITERATION; method++) {
        struct trial general;
        const enum status status = solve(&general, text, metrics, seed, true, method);
        counts->refused += status == STATUS_NUMERIC;
        if (status == STATUS_OK && strstr(general.result.method, "regenerative")) {
            struct trial phases;
            if (solve(&phases, text, metrics, seed, false, MARKOV_AUTO) == STATUS_OK &&
                !strstr(phases.result.method, "regenerative")) {
                compare(&general, &phases, text, counts);
                ++*(method == MARKOV_ITERATION ? &counts->iterated : &counts->models);
            }
            trial_close(&phases);
        }
        trial_close(&general);
    }
}

static unsigned long model_count(void) {
    const char *asked = getenv("TRIVET_MODELS");
    return asked ? strtoul(asked, NULL, 10) : 24;
}

static void require(const struct phase_counts *counts, size_t least) {
    if (getenv("TRIVET_MODELS")) {
        print_message("%zu by matrix, %zu by iteration, %zu unproved: %zu values, %zu variances\n",
                      counts->models, counts->iterated, counts->refused, counts->values,
                      counts->variances);
    }
    assert_true(counts->models >= least && counts->iterated >= least);
    assert_true(counts->values >= 10 * least && counts->variances >= 4 * least);
}

static void fleets(void **state) {
    (void)state;
    gsl_rng *rng = chain_random(1);
    struct phase_counts counts = {0};
    for (unsigned long seed = 1; seed <= model_count(); seed++) {
        char text[CHAIN_TEXT] = "";
        chain_random_fleet(rng, seed % 4 > 0, 2, 300, text);
        try_model(text,
                  "p_wait,time_to_stop,response_time,machine.1.availability,repairer.1.utilization",
                  seed, &counts);
    }
    require(&counts, model_count() / 2);
    gsl_rng_free(rng);
}

static void closed_networks(void **state) {
    (void)state;
    gsl_rng *rng = chain_random(2);
    struct phase_counts counts = {0};
    for (unsigned long seed = 1; seed <= 2 * model_count(); seed++) {
        char text[CHAIN_TEXT] = "";
        chain_random_network(rng, 2, 300, text);
        try_model(text, NULL, seed, &counts);
    }
    require(&counts, model_count() / 3);
    gsl_rng_free(rng);
}

static void queues_and_open_networks(void **state) {
    (void)state;
    struct phase_counts counts = {0};
    for (unsigned long seed = 1; seed <= model_count(); seed++) {
        struct random_model model;
        random_open_queue(seed, &model);
        try_model(model.text, model.metrics, seed, &counts);
        random_open_network(seed, &model);
        try_model(model.text, model.metrics, seed, &counts);
    }
    require(&counts, model_count() / 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fleets),
        cmocka_unit_test(closed_networks),
        cmocka_unit_test(queues_and_open_networks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
