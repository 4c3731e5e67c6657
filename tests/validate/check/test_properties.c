/* What must hold of any verdict, on random models with random kinds of evidence. TRIVET_MODELS
 * tries more of them. The correct runs are our simulator's, on streams that `check` does not use;
 * test_false_alarms.c has a simulator of its own. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_rng.h>
#include <gsl/gsl_statistics_double.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/random_model.h"
#include "tests/validate/check/judging.h"

enum {
    USUAL_MODELS = 24,
    TRIALS = 20, /* for each model */
};

#define ALPHA 0.01

struct tally {
    size_t trials, decisive, failures;
    size_t scaled, scaled_passes;
    size_t moves, improvements;
};

struct scene {
    unsigned long seed;
    struct judging judging;
    struct telling telling;
    struct repeats correct;
    double values[JUDGING_MOST_METRICS][JUDGING_MOST_RUNS];
    struct finding findings[JUDGING_MOST_METRICS];
};

/* From 30 to 10,000 events a run, with a warm-up or without, and with all or little of that told.
 */
static struct repeat_plan draw_evidence(const struct time_scales *scales, gsl_rng *rng,
                                        struct telling *telling) {
    static const size_t runs[] = {1, 1, 2, 3, 5, 10, 16};
    *telling = (struct telling){.runs = runs[gsl_rng_uniform_int(rng, COUNT_OF(runs))]};
    const bool timed = telling->runs == 1 || gsl_rng_uniform(rng) < 0.5;
    const double least = timed ? 30 : SHORTEST_RUN;
    const double events = round(least * pow(1e4 / least, gsl_rng_uniform(rng)));
    const struct run_length length =
        gsl_rng_uniform(rng) < 0.5 ? (struct run_length){LENGTH_EVENTS, events}
                                   : (struct run_length){LENGTH_TIME, events / scales->events};
    const double warmup = gsl_rng_uniform(rng) < 0.5 ? 0 : length.amount;
    telling->summary = telling->runs > 1 ? (enum summary)gsl_rng_uniform_int(rng, 3) : AS_ROWS;
    telling->counted = gsl_rng_uniform(rng) < 0.5;
    if (timed) {
        telling->shared = (struct claim){
            .length = length, .has_warmup = gsl_rng_uniform(rng) < 0.5, .warmup = warmup};
    }
    return (struct repeat_plan){{length.kind, warmup}, length, TRIALS * telling->runs, 1e7};
}

/* 0 for a value that allows a pass, 1 for one that makes the check inconclusive, 2 for a fail. */
static int badness(const struct finding *finding) {
    return finding->verdict == VERDICT_FAIL ? 2
                                            : finding->verdict != VERDICT_PASS && !finding->minor;
}

static void judge(struct scene *scene) {
    judging_judge(&scene->judging, &scene->telling, scene->values,
                  ALPHA / (double)scene->judging.count, scene->findings);
}

static void complain(const struct scene *scene, size_t metric, const char *what) {
    const struct finding *found = &scene->findings[metric];
    print_message("model %lu, %s: %s; reported %g, expected %g, detectable %g\n", scene->seed,
                  scene->judging.expected.metrics.items[metric].name, what, found->reported,
                  found->expected, found->detectable);
}

static void try_correct(struct scene *scene, struct tally *tally) {
    int worst = 0;
    bool passes = false;
    judge(scene);
    for (size_t m = 0; m < scene->judging.count; m++) {
        if (badness(&scene->findings[m]) == 2) {
            complain(scene, m, "a correct value fails");
        }
        worst = badness(&scene->findings[m]) > worst ? badness(&scene->findings[m]) : worst;
        passes = passes || scene->findings[m].verdict == VERDICT_PASS;
    }
    tally->trials++;
    tally->decisive += worst == 2 || (worst == 0 && passes);
    tally->failures += worst == 2;
}

/* The badness of one metric's runs after they are scaled and shifted. */
static int try_changed(struct scene *scene, size_t metric, double factor, double shift) {
    double kept[JUDGING_MOST_RUNS];
    memcpy(kept, scene->values[metric], sizeof kept);
    for (size_t r = 0; r < scene->telling.runs; r++) {
        scene->values[metric][r] = factor * kept[r] + shift;
    }
    judge(scene);
    memcpy(scene->values[metric], kept, sizeof kept);
    return badness(&scene->findings[metric]);
}

/* The error is that of the correct runs about the long-run value, so it includes their start. */
static void try_scaled(struct scene *scene, size_t metric, struct tally *tally) {
    const double *all = scene->correct.values[metric];
    const double value = scene->judging.expected.items[metric].value.value;
    const double bias = gsl_stats_mean(all, 1, scene->correct.runs) - value;
    const double sd = gsl_stats_sd(all, 1, scene->correct.runs);
    for (int doubled = 0;
         doubled < 2 && hypot(bias, sd / sqrt((double)scene->telling.runs)) < 0.05 * value;
         doubled++) {
        tally->scaled++;
        if (try_changed(scene, metric, doubled ? 2 : 0.5, 0) == 0) {
            tally->scaled_passes++;
            complain(scene, metric, "halved or doubled, it passes");
        }
    }
}

/* Away from the mean of correct runs, with the spread kept. A row that is too far off on the other
 * side comes nearer meanwhile. */
static void try_moved(struct scene *scene, size_t metric, struct tally *tally) {
    const double centre = gsl_stats_mean(scene->correct.values[metric], 1, scene->correct.runs);
    const double own = gsl_stats_mean(scene->values[metric], 1, scene->telling.runs);
    for (int sign = -1; sign <= 1; sign += 2) {
        for (int step = 0, before = 0; step < 12 && centre != 0; step++) {
            const double target = centre + sign * fabs(centre) * ldexp(0.003, step);
            const int now = try_changed(scene, metric, 1, target - own);
            const bool past = sign * (target - scene->findings[metric].expected) > 0;
            tally->moves++;
            if (now < before) {
                tally->improvements++;
                complain(scene, metric, "moving it away improves the verdict");
            }
            const struct finding *found = &scene->findings[metric];
            const bool nears = found->has_stray && sign * (found->stray - found->expected) < 0;
            before = past && !nears ? now : 0;
        }
    }
}

static void try_trial(struct scene *scene, size_t trial, struct tally *tally) {
    const size_t runs = scene->telling.runs;
    for (size_t m = 0; m < scene->judging.count; m++) {
        scene->values[m][0] = NAN;
        if (scene->correct.values[m]) {
            memcpy(scene->values[m], scene->correct.values[m] + trial * runs,
                   runs * sizeof(double));
        }
    }
    try_correct(scene, tally);
    const size_t metric = scene->judging.count > 0 ? trial % scene->judging.count : 0;
    if (scene->correct.values[metric]) {
        try_scaled(scene, metric, tally);
        try_moved(scene, metric, tally);
    }
}

static void try_model(struct scene *scene, struct tally *tally) {
    struct random_model model;
    struct error error;
    (scene->seed % 2 ? random_model_fleet : random_model_network)(scene->seed, &model);
    judging_open(&scene->judging, model.text, model.metrics);
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(rng, ~scene->seed);
    const struct expectations *expected = &scene->judging.expected;
    const struct repeat_plan plan = draw_evidence(&expected->scales, rng, &scene->telling);
    gsl_rng_free(rng);
    if (expected->scales.known) {
        assert_ok(solver_repeat(&scene->judging.model, &expected->metrics,
                                &scene->judging.options.run, &plan, &scene->correct, &error),
                  &error);
        for (size_t trial = 0; scene->correct.runs > 0 && trial < TRIALS; trial++) {
            try_trial(scene, trial, tally);
        }
        arena_free(&scene->correct.arena);
    }
    judging_close(&scene->judging);
}

static int try_models(void **state) {
    static struct tally tally;
    static struct scene scene;
    const char *wanted = getenv("TRIVET_MODELS");
    const unsigned long models = wanted ? strtoul(wanted, NULL, 10) : USUAL_MODELS;
    for (scene.seed = 12001; scene.seed <= 12000 + models; scene.seed++) {
        try_model(&scene, &tally);
    }
    print_message("%zu of %zu correct results were decisive and %zu failed at alpha %g; %zu values "
                  "scaled, %zu moved\n",
                  tally.decisive, tally.trials, tally.failures, ALPHA, tally.scaled, tally.moves);
    *state = &tally;
    return 0;
}

static void a_correct_result_fails_at_most_at_alpha(void **state) {
    const struct tally *tally = *state;
    assert_true(3 * tally->decisive > tally->trials);
    assert_true(tally->failures == 0 || gsl_cdf_binomial_Q((unsigned)tally->failures - 1, ALPHA,
                                                           (unsigned)tally->decisive) > 1e-3);
}

static void a_precise_value_halved_or_doubled_never_passes(void **state) {
    const struct tally *tally = *state;
    assert_true(4 * tally->scaled > tally->trials);
    assert_int_equal(tally->scaled_passes, 0);
}

static void moving_a_value_away_never_improves_the_verdict(void **state) {
    const struct tally *tally = *state;
    assert_true(tally->moves > tally->trials);
    assert_int_equal(tally->improvements, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_correct_result_fails_at_most_at_alpha),
        cmocka_unit_test(a_precise_value_halved_or_doubled_never_passes),
        cmocka_unit_test(moving_a_value_away_never_improves_the_verdict),
    };
    return cmocka_run_group_tests(tests, try_models, NULL);
}
