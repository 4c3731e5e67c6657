/* Networks against closed forms, and against what must hold for any network. */
#include <math.h>

#include "tests/markov/chains.h"

static const struct markov_options VARIANCES = {.threads = 1, .variances = true};

static void a_fleet_written_as_a_network_gives_the_same(void **state) {
    (void)state;
    static const char *const pairs[][2] = {{"down", "mend.number"},
                                           {"throughput", "mend.throughput"},
                                           {"utilization", "crew.utilization"},
                                           {"p_down.2", "mend.p_number.2"}};
    gsl_rng *rng = chain_random(3);
    for (int turn = 0; turn < 20; turn++) {
        char time[CHAIN_TEXT] = "";
        char texts[2][CHAIN_TEXT] = {""};
        struct trial fleet;
        struct trial network;
        chain_random_time(rng, 2, time);
        chain_append(texts[0], "{kind: fleet, machines: %d, repairers: %d, ", 3 + turn,
                     1 + turn % 3);
        chain_append(texts[0], "modules: {m: {failure: {mean: 7}, repair: %s}}}", time);
        chain_append(
            texts[1],
            "{kind: network, population: {run: %d}, stations: {field: {servers: infinite},"
            " crew: {servers: %d}}, stages: {run: {at: field, time: {mean: 7}, next: mend},"
            " mend: {at: crew, time: %s, next: run}}}",
            3 + turn, 1 + turn % 3, time);
        chain_solve(&fleet, texts[0], NULL, NULL, &VARIANCES);
        chain_solve(&network, texts[1], NULL, "crew.utilization,mend.p_number.2", &VARIANCES);
        for (size_t i = 0; i < COUNT_OF(pairs); i++) {
            assert_close(trial_number(&network, pairs[i][1]), trial_number(&fleet, pairs[i][0]),
                         1e-11);
            assert_close(chain_variance_rate(&network, pairs[i][1]),
                         chain_variance_rate(&fleet, pairs[i][0]), 1e-8);
        }
        trial_close(&fleet);
        trial_close(&network);
    }
    gsl_rng_free(rng);
}

/* Shared servers and speeds act as one server whose rate depends on the number there, whatever the
 * distribution of the time. */
static void sharing_is_insensitive_to_the_distribution(void **state) {
    (void)state;
    static const char text[] =
        "{kind: network, population: {a: 4}, stations: {x: {discipline: ps, servers: 2}, y: "
        "{discipline: ps, speeds: [1, 3, 2]}}, stages: {a: {at: x, time: {dist: erlang, mean: 3, "
        "phases: 3}, next: b}, b: {at: y, time: {dist: hyperexponential, probs: [0.5, 0.5], means: "
        "[1, 3]}, next: a}}}";
    static const double at_a[] = {1, 3, 4.5, 6.75, 10.125};
    static const double at_b[] = {1, 2, 4.0 / 3, 4.0 / 3, 4.0 / 3};
    double total = 0;
    for (int n = 0; n <= 4; n++) {
        total += at_a[n] * at_b[4 - n];
    }
    for (int n = 0; n <= 5; n++) {
        char metric[CHAIN_TEXT] = "";
        chain_append(metric, "a.p_number.%d", n);
        assert_close(chain_number(text, NULL, metric), n > 4 ? 0 : at_a[n] * at_b[4 - n] / total,
                     1e-12);
    }
}

/* One customer, so services are a Poisson process of rate 1 / 2. After each, the customer makes a
 * geometric number of rounds, with mean 4 and variance 12, through two zero-time stages. */
static void zero_time_cycles_are_counted(void **state) {
    (void)state;
    static const char text[] =
        "{kind: network, population: {in: 1}, stations: {x: {}}, regions: {loop: [out], most: "
        "[work, in], all: [work, in, out]}, stages: {work: {at: x, time: {mean: 2}, next: in}, in: "
        "{at: x, time: {mean: 0}, next: out}, out: {at: x, time: {mean: 0}, next: {in: 0.75, work: "
        "0.25}}}}";
    struct trial trial;
    chain_solve(&trial, text, NULL, NULL, &VARIANCES);
    assert_int_equal(trial.result.states, 1);
    assert_close(trial_number(&trial, "out.throughput"), 2, 1e-14);
    assert_true(trial_number(&trial, "out.number") == 0);
    assert_true(trial_number(&trial, "out.response_time") == 0);
    assert_true(trial_number(&trial, "loop.response_time") == 0);
    assert_close(trial_number(&trial, "most.response_time"), 0.5, 1e-14);
    assert_int_equal(trial_value(&trial, "all.response_time")->state, VALUE_UNDEFINED);
    assert_close(chain_variance_rate(&trial, "work.throughput"), 0.5, 1e-13);
    assert_close(chain_variance_rate(&trial, "out.throughput"), 0.5 * (12 + 16), 1e-13);
    assert_close(chain_variance_rate(&trial, "work.response_time"), 4 / 0.5, 1e-13);
    assert_close(chain_variance_rate(&trial, "most.response_time"), 0.5 * 28 / 16, 1e-13);
    trial_close(&trial);
}

/* The stages of a very short time count what zero-time stages do, variances included. */
static void zero_time_is_the_limit_of_a_short_time(void **state) {
    (void)state;
    static const char text[] =
        "{kind: network, population: {a: 2}, stations: {x: {}, y: {}, z: {servers: infinite}}, "
        "regions: {r: [b, u]}, stages: {a: {at: x, time: {mean: 1}, next: {u: 0.94, b: 0.06}}, "
        "b: {at: y, time: {mean: 3}, next: v}, u: {at: z, time: {mean: 0}, next: {v: 0.5, b: 0.3, "
        "u: 0.2}}, v: {at: z, time: {mean: 0}, next: {u: 0.6, a: 0.4}}}}";
    static const char *const names[] = {"u.throughput", "v.throughput", "r.response_time"};
    struct trial zero;
    struct trial brief;
    chain_solve(&zero, text, NULL, NULL, &VARIANCES);
    chain_solve(&brief, text, "stages.u.time.mean=1e-8 stages.v.time.mean=1e-8", NULL, &VARIANCES);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_close(trial_number(&zero, names[i]), trial_number(&brief, names[i]), 1e-6);
        assert_close(chain_variance_rate(&zero, names[i]), chain_variance_rate(&brief, names[i]),
                     1e-6);
    }
    trial_close(&zero);
    trial_close(&brief);
}

static const char RIVALS[] =
    "{kind: network, population: {low: 1, high: 1}, stations: {rest: {servers: infinite}, x: "
    "{discipline: priority, order: [high, low], preempt: restart}}, stages: {high: {at: x, time: "
    "{mean: 1}, next: away}, away: {at: rest, time: {mean: 4}, next: high}, low: {at: x, time: "
    "{dist: erlang, mean: 2, phases: 2}, next: low}}}";

/* The low stage has the server for a share 0.8 of the time. Under restart, an attempt succeeds with
 * chance (1 / 1.25)^2 and lasts (1 - that) / 0.25 on average. */
static void preemption_keeps_or_loses_the_work(void **state) {
    (void)state;
    assert_close(chain_number(RIVALS, "stations.x.preempt=resume", "low.throughput"), 0.4, 1e-13);
    assert_close(chain_number(RIVALS, NULL, "low.throughput"), 0.8 * 0.64 / (0.36 / 0.25), 1e-13);
    assert_close(chain_number(RIVALS, NULL, "high.response_time"), 1, 1e-13);
}

/* With two servers, the better rank must fare as if it were alone. */
static void preemption_hides_the_lower_rank(void **state) {
    (void)state;
    static const char *const settings[] = {"resume", "restart"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        char text[CHAIN_TEXT] = "";
        chain_append(
            text,
            "stations.x.servers=2 population.high=5 population.low=3 stations.x.preempt=%s "
            "stages.high.time.dist=erlang stages.high.time.phases=3 "
            "stages.away.time.mean=2.5",
            settings[i]);
        assert_close(chain_number(RIVALS, text, "high.number"),
                     chain_number("workshop-erlang", NULL, "down"), 1e-12);
    }
}

static void a_starved_stage_has_no_response_time(void **state) {
    (void)state;
    static const char *const settings[] = {"stations.x.preempt=none", "stations.x.preempt=resume"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        char text[CHAIN_TEXT] = "";
        struct trial trial;
        chain_append(text, "population.high=2 stages.away.time.mean=0 %s", settings[i]);
        chain_solve(&trial, RIVALS, text, NULL, &VARIANCES);
        assert_int_equal(trial.result.states, 1);
        assert_true(trial_number(&trial, "low.throughput") == 0);
        assert_true(trial_number(&trial, "low.number") == 1);
        assert_int_equal(trial_value(&trial, "low.response_time")->state, VALUE_UNDEFINED);
        assert_close(trial_number(&trial, "high.throughput"), 1, 1e-14);
        trial_close(&trial);
    }
}

/* With one customer, the freed server turns to the lower rank before that customer is back. */
static void the_freed_server_chooses_before_a_self_loop(void **state) {
    (void)state;
    assert_close(
        chain_number(RIVALS, "stages.away.time.mean=0 stations.x.preempt=none", "low.throughput"),
        1.0 / 3, 1e-13);
}

/* The rover ends up for good at whichever of two hogged stations it reaches first. */
static void several_closed_classes_are_refused(void **state) {
    (void)state;
    static const char text[] =
        "{kind: network, population: {hog1: 2, hog2: 2, roam: 1}, stations: {free: {}, x: "
        "{discipline: priority, order: [hog1, left]}, y: {discipline: priority, order: [hog2, "
        "right]}}, stages: {hog1: {at: x, time: {mean: 1}, next: hog1}, hog2: {at: y, time: {mean: "
        "1}, next: hog2}, roam: {at: free, time: {mean: 1}, next: {left: 0.5, right: 0.5}}, left: "
        "{at: x, time: {mean: 1}, next: roam}, right: {at: y, time: {mean: 1}, next: roam}}}";
    static const char *const settings[] = {NULL, "stages.roam.time.mean=0"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        struct trial trial;
        assert_int_equal(chain_try(&trial, text, settings[i], NULL, NULL), STATUS_UNSUPPORTED);
        assert_contains(trial.error.message, "several closed classes");
        trial_close(&trial);
    }
}

static void check_flows(const struct trial *trial) {
    const struct network *network = &trial->model.network;
    double customers = 0;
    for (size_t s = 0; s < network->stage_count; s++) {
        double arriving = 0;
        for (size_t from = 0; from < network->stage_count; from++) {
            const struct stage *stage = &network->stages[from];
            for (size_t r = 0; r < stage->route_count; r++) {
                const double share = stage->routes[r].to == s ? stage->routes[r].probability : 0;
                arriving += share * trial_number_of(trial, "%s.throughput", stage->name);
            }
        }
        assert_close(trial_number_of(trial, "%s.throughput", network->stages[s].name), arriving,
                     1e-10);
        customers += trial_number_of(trial, "%s.number", network->stages[s].name);
        customers -= (double)network->stages[s].population;
    }
    assert_true(fabs(customers) < 1e-10);
}

static void check_utilization(const struct trial *trial, size_t k) {
    const struct network *network = &trial->model.network;
    const struct station *station = &network->stations[k];
    if (station->infinite || station->speed_count || station->preempt == PREEMPT_RESTART) {
        return;
    }
    double work = 0;
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        const double mean = stage->station == k ? distribution_mean(&stage->time) : 0;
        work += mean * trial_number_of(trial, "%s.throughput", stage->name);
    }
    assert_close(trial_number_of(trial, "%s.utilization", station->name) * (double)station->servers,
                 work, 1e-10);
}

static void random_networks_obey_the_operational_laws(void **state) {
    (void)state;
    gsl_rng *rng = chain_random(4);
    int solved = 0;
    for (int turn = 0; turn < 300; turn++) {
        char text[CHAIN_TEXT];
        struct trial trial;
        double size = 0;
        chain_random_network(rng, 2, 800, text);
        if (chain_try(&trial, text, NULL, NULL, NULL) == STATUS_OK) {
            assert_ok(markov_size(&trial.model, &size, &trial.error), &trial.error);
            assert_true((double)trial.result.states <= size);
            check_flows(&trial);
            for (size_t k = 0; k < trial.model.network.station_count; k++) {
                check_utilization(&trial, k);
            }
            solved++;
        } else {
            assert_contains(trial.error.message, "several closed classes");
        }
        trial_close(&trial);
    }
    assert_true(solved > 250);
    gsl_rng_free(rng);
}

static void other_distributions_are_refused_with_the_reason(void **state) {
    (void)state;
    struct trial trial;
    assert_int_equal(chain_try(&trial, "depot", "stations.test_fix.servers=2", NULL, NULL),
                     STATUS_UNSUPPORTED);
    assert_contains(trial.error.message, "stage test is uniform");
    trial_close(&trial);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fleet_written_as_a_network_gives_the_same),
        cmocka_unit_test(sharing_is_insensitive_to_the_distribution),
        cmocka_unit_test(zero_time_cycles_are_counted),
        cmocka_unit_test(zero_time_is_the_limit_of_a_short_time),
        cmocka_unit_test(preemption_keeps_or_loses_the_work),
        cmocka_unit_test(preemption_hides_the_lower_rank),
        cmocka_unit_test(a_starved_stage_has_no_response_time),
        cmocka_unit_test(the_freed_server_chooses_before_a_self_loop),
        cmocka_unit_test(several_closed_classes_are_refused),
        cmocka_unit_test(random_networks_obey_the_operational_laws),
        cmocka_unit_test(other_distributions_are_refused_with_the_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
