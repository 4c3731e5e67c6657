/* The chain and the simulator are held to each other on random fleets whose lives have phases.
 * TRIVET_MODELS=2000 tries more. */
#include "tests/validate/compare/validation.h"

#include <stdio.h>
#include <stdlib.h>

#include <gsl/gsl_rng.h>

enum {
    MOST_STATES = 3000
};

static int roll(gsl_rng *rng, int sides) {
    return (int)gsl_rng_uniform_int(rng, (unsigned long)sides);
}

static void write_time(gsl_rng *rng, int kind, double scale, FILE *out) {
    const double mean = scale * (0.5 + gsl_rng_uniform(rng));
    if (kind == 0) {
        fprintf(out, "{dist: erlang, mean: %g, phases: %d}", mean, 2 + roll(rng, 3));
    } else if (kind == 1) {
        fprintf(out, "{dist: hyperexponential, probs: [0.3, 0.7], means: [%g, %g]}", 2.8 * mean,
                0.2 * mean);
    } else if (kind == 2) {
        fprintf(out, "{dist: coxian, means: [%g, %g], probs: [0.5]}", 0.2 * mean, 1.6 * mean);
    } else {
        fprintf(out, "{mean: %g}", mean);
    }
}

/* Returns whether anything is repaired. */
static bool write_fleet(gsl_rng *rng, FILE *out) {
    static const char *const disciplines[] = {"fcfs", "random", "stopped-first", "priority"};
    static const char *const preempts[] = {"none", "resume", "restart"};
    static const double dormancies[] = {0, 0.3, 0.6, 1};
    const bool spares = roll(rng, 3) > 0;
    const int discipline = roll(rng, 4);
    const int preempt = discipline < 2 ? 0 : roll(rng, 3);
    const int repairers = roll(rng, 8) ? 1 + roll(rng, 2) : 0;
    fprintf(out, "kind: fleet\nmachines: %d\nrepairers: %d\n", 1 + roll(rng, 3), repairers);
    fprintf(out, "discipline: %s\npreempt: %s\n", disciplines[discipline], preempts[preempt]);
    fprintf(out, "pool: %d\nmodules:\n", spares ? 0 : roll(rng, 4));
    for (int m = roll(rng, 2); m >= 0; m--) {
        const int count = spares ? (m == 0) + roll(rng, 2) : 0;
        fprintf(out, "  m%d:\n    needed: %d\n    spares: %d\n", m, 1 + roll(rng, 2), count);
        fprintf(out, "    dormancy: %g\n    failure: ", count ? dormancies[roll(rng, 4)] : 0);
        write_time(rng, roll(rng, m == 0 ? 3 : 4), 4, out);
        fprintf(out, "\n    repair: ");
        if (repairers == 1 && preempt != 1 && roll(rng, 4) == 0) {
            fprintf(out, "{dist: uniform, min: 0.5, max: 1.3}");
        } else {
            write_time(rng, roll(rng, 7), 1, out);
        }
        fprintf(out, "\n");
    }
    return repairers > 0;
}

static const char *metrics_for(bool repaired, unsigned long turn) {
    if (!repaired || turn % 3 == 0) {
        return "time_to_stop,availability_at.3,reliability_at.3";
    }
    return "availability,down,utilization,throughput,waiting_time,p_down.0,p_wait,"
           "waiting_variance,wait_within.0.7,machine.1.availability,repairer.1.utilization";
}

/* Opens a fleet whose chain is small, and returns its text for the caller to free. */
static char *open_fleet(gsl_rng *rng, unsigned long turn, struct validation_case *example) {
    for (;;) {
        char *text = NULL;
        size_t length = 0;
        FILE *out = open_memstream(&text, &length);
        assert_non_null(out);
        const bool repaired = write_fleet(rng, out);
        assert_int_equal(fclose(out), 0);
        struct trial trial;
        double states = 0;
        trial_open(&trial, text, NULL, NULL);
        assert_ok(solver_chain_size(&trial.model, &states, &trial.error), &trial.error);
        trial_close(&trial);
        if (states <= MOST_STATES) {
            validation_open(example, text, NULL, metrics_for(repaired, turn));
            return text;
        }
        free(text);
    }
}

static void the_chain_agrees_with_the_simulator(void **state) {
    (void)state;
    const char *asked = getenv("TRIVET_MODELS");
    const unsigned long count = asked ? strtoul(asked, NULL, 10) : 60;
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    size_t compared = 0;
    assert_non_null(rng);
    for (unsigned long turn = 0; turn < count; turn++) {
        struct validation_case example;
        char *text = open_fleet(rng, turn, &example);
        example.options.run.events = 200000;
        example.options.run.tolerance = 0.03;
        example.options.max_states = MOST_STATES; /* so the count must be an upper bound */
        example.options.alpha = 0.001 / (double)count;
        validation_solve(&example);
        const struct result *chain = &example.batch.jobs->results[SOLVER_MARKOV];
        if (chain->kind != RESULT_EXACT) {
            fail_msg("%s\n%s", chain->reason, text);
        }
        if (validation_judge(&example) == VERDICT_FAIL) {
            fail_msg("%s\n%s", example.validation.jobs->reason, text);
        }
        compared += example.validation.tests;
        validation_close(&example);
        free(text);
    }
    print_message("%zu comparisons in %lu fleets\n", compared, count);
    assert_true(compared >= 5 * count);
    gsl_rng_free(rng);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_chain_agrees_with_the_simulator)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
