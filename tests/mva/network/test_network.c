/* Product-form networks: published values, stability, and when the form may be claimed. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/mva/solved.h"

static void check_reference(const struct reference_case *reference, void *exact_cases) {
    const bool exact = strcmp(reference->model, "depot-markov") != 0;
    struct trial trial;
    solved_open(&trial, exact ? RESULT_EXACT : RESULT_APPROXIMATE, reference->model,
                reference->settings, reference->metric_list);
    *(size_t *)exact_cases += exact;
    for (size_t i = 0; i < reference->count; i++) {
        const struct reference_value expected = reference->values[i];
        if (exact || strstr(expected.metric, ".throughput")) {
            assert_close(trial_number(&trial, expected.metric), expected.value,
                         exact ? 1e-11 : 0.1);
        }
    }
    trial_close(&trial);
}

static void reference_values_are_met(void **state) {
    (void)state;
    size_t exact_cases = 0;
    reference_each(MODEL_NETWORK, check_reference, &exact_cases);
    assert_true(exact_cases >= 4);
}

static void check_depot_row(const char *header, char *row) {
    char settings[256];
    const char *population = strsep(&row, ",");
    snprintf(settings, sizeof settings, "population.running=%s stages.parts.time.mean=%s",
             population, strsep(&row, ","));
    struct trial trial;
    solved_open(&trial, RESULT_EXACT, "depot-simple", settings, header);
    for (size_t i = 0; i < 18; i++) {
        assert_close(trial.result.values[i].value, strtod(strsep(&row, ","), NULL), 1e-13);
    }
    trial_close(&trial);
}

static void the_published_depot_table_comes_out_to_twelve_digits(void **state) {
    (void)state;
    char lines[3][1024];
    FILE *file = fopen("data/tables/depot-simple.analytic.csv", "r");
    assert_non_null(file);
    for (size_t i = 0; i < 3; i++) {
        assert_non_null(fgets(lines[i], sizeof lines[i], file));
        lines[i][strcspn(lines[i], "\r\n")] = '\0';
    }
    fclose(file);
    check_depot_row(strstr(lines[0], "running.number"), lines[1]);
    check_depot_row(strstr(lines[0], "running.number"), lines[2]);
}

static void assert_numbers(const struct trial *trial, const double expected[4]) {
    for (size_t i = 0; i < 4; i++) {
        assert_close(trial_number_of(trial, "%c.number", (int)('a' + i)), expected[i],
                     1e-3 / expected[i]);
    }
}

static void the_textbook_cases_come_out(void **state) {
    (void)state;
    struct trial trial;
    solved_open(
        &trial, RESULT_EXACT,
        "{kind: network, population: {a: 6}, stations: {A: {}, B: {}, C: {}, D: {}}, stages: {"
        "a: {at: A, time: {mean: 0.02}, visits: 1}, b: {at: B, time: {mean: 0.2}, visits: 0.4},"
        "c: {at: C, time: {mean: 0.4}, visits: 0.2}, d: {at: D, time: {mean: 0.6}, visits: 0.1}}}",
        NULL, NULL);
    assert_numbers(&trial, (double[]){0.244, 2.261, 2.261, 1.234});
    assert_close(trial_number(&trial, "a.throughput"), 9.920, 1e-4);
    trial_close(&trial);
    solved_open(
        &trial, RESULT_EXACT,
        "{kind: network, population: {a: 3},"
        "stations: {A: {servers: 2}, B: {}, C: {}, D: {servers: infinite}}, stages: {"
        "a: {at: A, time: {mean: 0.5}, visits: 1}, b: {at: B, time: {mean: 0.6}, visits: 0.5},"
        "c: {at: C, time: {mean: 0.8}, visits: 0.5}, d: {at: D, time: {mean: 1}, visits: 1}}}",
        NULL, NULL);
    assert_numbers(&trial, (double[]){0.624, 0.473, 0.686, 1.217});
    trial_close(&trial);
    solved_open(&trial, RESULT_EXACT,
                "{kind: network, population: {a: 1, c: 1},"
                "stations: {A: {discipline: ps}, B: {discipline: ps}}, stages: {"
                "a: {at: A, time: {mean: 1}, next: b}, b: {at: B, time: {mean: 3}, next: a},"
                "c: {at: A, time: {mean: 2}, next: d}, d: {at: B, time: {mean: 4}, next: c}}}",
                NULL, NULL);
    assert_close(trial_number(&trial, "a.throughput"), 3.0 / 19, 1e-15);
    assert_close(trial_number(&trial, "c.throughput"), 2.0 / 19, 1e-15);
    trial_close(&trial);
}

static const char CREW[] = "{kind: network, population: {up: 200},"
                           "stations: {floor: {servers: infinite}, crew: {servers: 20}}, stages: {"
                           "up: {at: floor, time: {mean: 10}, next: out},"
                           "out: {at: crew, time: {mean: 1}, next: up}}}";

/* The textbook recursion for several servers gives -6.85, 18.93 and 16.48 on the first three. */
static void a_crew_written_as_a_network_gives_the_fleets_values(void **state) {
    (void)state;
    static const struct {
        const char *settings;
        double throughput, down;
    } cases[] = {
        {NULL, 17.9191342451, 20.808657549},
        {"stations.crew.servers=50 stages.up.time.mean=5", 33.3328951672, 33.335524164},
        {"population.up=1000 stations.crew.servers=100", 90.7512412178, 92.4875878219},
        {"population.up=100000 stations.crew.servers=9000", 8999.98525845, 10000.1474155},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        struct trial trial;
        trial_open(&trial, CREW, cases[i / 2].settings, NULL);
        trial.model.network.stations[1].discipline = i % 2 ? STATION_PS : STATION_FCFS;
        solved_as(&trial, RESULT_EXACT);
        assert_close(trial_number(&trial, "out.throughput"), cases[i / 2].throughput, 1e-10);
        assert_close(trial_number(&trial, "out.number"), cases[i / 2].down, 1e-10);
        trial_close(&trial);
    }
}

static void distributions_match_the_workshops(void **state) {
    (void)state;
    struct trial trial;
    solved_open(&trial, RESULT_EXACT, CREW,
                "population.up=5 stations.crew.servers=2 stages.out.time.mean=4",
                "out.p_number.0,out.p_number.3,up.p_number.0,up.p_number.4,up.p_number.6");
    assert_close(trial_number(&trial, "out.p_number.0"), 0.166090884932, 1e-11);
    assert_close(trial_number(&trial, "out.p_number.3"), 0.159447249535, 1e-11);
    assert_close(trial_number(&trial, "up.p_number.0"), 0.0127557799628, 1e-11);
    assert_close(trial_number(&trial, "up.p_number.4"), 0.332181769864, 1e-11);
    assert_true(trial_number(&trial, "up.p_number.6") == 0);
    trial_close(&trial);
}

/* Speeds 1, 2, 2 are two servers, and the first speed only sets the unit of time. */
static void speeds_act_as_servers_and_utilization_is_the_busy_share(void **state) {
    (void)state;
    struct trial trial;
    solved_open(&trial, RESULT_EXACT, CREW,
                "population.up=5 stations.crew.servers=1 stations.crew.speeds=[3,6,6] "
                "stages.out.time.mean=12",
                NULL);
    assert_close(trial_number(&trial, "out.number"), 1.66090884932, 1e-11);
    assert_close(trial_number(&trial, "crew.utilization"), 1 - 0.166090884932, 1e-11);
    trial_close(&trial);
}

/* Two chains with the same demands are one chain painted in two colours. */
static void several_chains_stay_stable_with_a_thousand_customers(void **state) {
    (void)state;
    static const char stations[] = "stations: {Z: {servers: infinite}, A: {servers: 12},"
                                   "B: {discipline: ps, speeds: [1, 1.9, 2.7, 3]}}";
    static const char chain[] = "%c: {at: Z, time: {mean: 95}, next: %c1},"
                                "%c1: {at: A, time: {mean: 1}, next: %c2},"
                                "%c2: {at: B, time: {mean: 0.25}, next: %c}";
    char x[256];
    char y[256];
    char text[1024];
    snprintf(x, sizeof x, chain, 'x', 'x', 'x', 'x', 'x', 'x');
    snprintf(y, sizeof y, chain, 'y', 'y', 'y', 'y', 'y', 'y');
    struct trial one;
    struct trial two;
    snprintf(text, sizeof text, "{kind: network, population: {x: 1200}, %s, stages: {%s}}",
             stations, x);
    solved_open(&one, RESULT_EXACT, text, NULL, NULL);
    snprintf(text, sizeof text,
             "{kind: network, population: {x: 1000, y: 200}, %s, stages: {%s, %s}}", stations, x,
             y);
    solved_open(&two, RESULT_EXACT, text, NULL, NULL);
    assert_close(trial_number(&two, "y1.number"), trial_number(&one, "x1.number") / 6, 1e-11);
    assert_close(trial_number(&two, "x2.response_time"), trial_number(&one, "x2.response_time"),
                 1e-11);
    assert_close(trial_number(&two, "B.utilization"), trial_number(&one, "B.utilization"), 1e-11);
    trial_close(&one);
    trial_close(&two);
}

static void stages_that_share_a_station_share_its_customers_binomially(void **state) {
    (void)state;
    struct trial trial;
    solved_open(&trial, RESULT_EXACT,
                "{kind: network, population: {a: 4}, stations: {A: {discipline: ps}}, stages: {"
                "a: {at: A, time: {mean: 1}, next: b}, b: {at: A, time: {mean: 3}, next: a}}}",
                NULL, "a.p_number.1,b.p_number.4");
    assert_close(trial_number(&trial, "a.p_number.1"), 4 * 27.0 / 256, 1e-14);
    assert_close(trial_number(&trial, "b.p_number.4"), 81.0 / 256, 1e-14);
    trial_close(&trial);
}

static void rare_stages_and_regions_keep_their_digits(void **state) {
    (void)state;
    struct trial trial;
    solved_open(&trial, RESULT_EXACT,
                "{kind: network, population: {a: 1}, stations: {A: {}}, stages: {"
                "a: {at: A, time: {mean: 1}, next: {a: 1, b: 1e-15}},"
                "b: {at: A, time: {mean: 2}, next: gate}, gate: {at: A, time: {mean: 0}, next: {a: "
                "0.25, b: 0.75}}},"
                "regions: {aside: [b, gate], inner: [b], all: [a, b, gate]}}",
                NULL, NULL);
    assert_close(trial_number(&trial, "b.throughput"), 4e-15, 1e-13);
    assert_close(trial_number(&trial, "aside.response_time"), 8, 1e-14);
    assert_close(trial_number(&trial, "inner.response_time"), 2, 1e-14);
    assert_int_equal(trial_value(&trial, "all.response_time")->state, VALUE_UNDEFINED);
    trial_close(&trial);
}

static void product_form_is_claimed_only_where_it_holds(void **state) {
    (void)state;
    static const char network[] =
        "{kind: network, population: {a: 2, c: 2}, stations: {A: {%s}, B: {%s}}, stages: {"
        "a: {at: A, time: {%s}, next: b}, b: {at: B, time: {%s}, next: a},"
        "c: {at: A, time: {%s}, next: d}, d: {at: B, time: {mean: 2}, next: c}}}";
    static const char delay[] = "servers: infinite";
    static const char ranked[] = "discipline: priority, order: [a, c]";
    static const char one[] = "mean: 1";
    static const char two[] = "mean: 2";
    static const char fixed[] = "dist: deterministic, mean: 1";
    static const struct {
        const char *first, *second, *a, *b, *c, *reason;
        bool distribution;
    } cases[] = {
        {"", delay, one, fixed, one, NULL, false},
        {"", "discipline: ps", one, fixed, one, "in step", false},
        {"", delay, one, one, one, NULL, true},
        {"", "", one, two, one, NULL, false}, /* nobody overtakes */
        {"", delay, one, one, two, "different means", false},
        {"", delay, fixed, one, one, "deterministic", false},
        {"servers: 3", delay, fixed, one, two, "deterministic", false},
        {"servers: 4", delay, fixed, one, two, NULL, true},
        {"servers: 4", delay, fixed, fixed, two, NULL, false},
        {"discipline: ps", delay, fixed, one, two, NULL, true},
        {"discipline: ps", delay, fixed, fixed, two, "in step", false},
        {ranked, delay, one, one, one, "priority", false},
        {ranked, delay, one, one, "mean: 0", NULL, true},
        {"discipline: priority, order: [a, c], servers: 4", delay, one, one, two, NULL, true},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[1024];
        snprintf(text, sizeof text, network, cases[i].first, cases[i].second, cases[i].a,
                 cases[i].b, cases[i].c);
        struct trial trial;
        solved_open(&trial, cases[i].reason ? RESULT_APPROXIMATE : RESULT_EXACT, text, NULL,
                    "a.p_number.1");
        assert_contains(trial.result.reason, cases[i].reason ? cases[i].reason : "");
        assert_int_equal(trial.result.values[0].state == VALUE_KNOWN, cases[i].distribution);
        trial_close(&trial);
    }
}

/* Asking for a distribution switches from MVA to convolution. */
static void convolution_agrees_with_mva_on_random_networks(void **state) {
    (void)state;
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    size_t compared = 0;
    for (int i = 0; i < 300; i++) {
        char text[DRAWN_SIZE];
        solved_draw_network(random, true, text);
        struct trial plain;
        struct trial counted;
        solved_open(&plain, RESULT_EXACT, text, NULL, NULL);
        solved_open(&counted, RESULT_EXACT, text, NULL, "s00.p_number.0");
        compared += strcmp(plain.result.method, counted.result.method) != 0;
        for (size_t m = 1; m < counted.metrics.count; m++) {
            assert_close(counted.result.values[m].value,
                         trial_number(&plain, counted.metrics.items[m].name), 1e-12);
        }
        trial_close(&plain);
        trial_close(&counted);
    }
    assert_true(compared > 20);
    gsl_rng_free(random);
}

static void every_failed_allocation_is_reported(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"depot-simple", NULL}, {"two-chains", "think.p_number.1"}, {"depot", NULL}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        trial_open(&trial, cases[i][0], NULL, cases[i][1]);
        fail_each_allocation(solved_attempt, &trial);
        trial_close(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reference_values_are_met),
        cmocka_unit_test(the_published_depot_table_comes_out_to_twelve_digits),
        cmocka_unit_test(the_textbook_cases_come_out),
        cmocka_unit_test(a_crew_written_as_a_network_gives_the_fleets_values),
        cmocka_unit_test(distributions_match_the_workshops),
        cmocka_unit_test(speeds_act_as_servers_and_utilization_is_the_busy_share),
        cmocka_unit_test(several_chains_stay_stable_with_a_thousand_customers),
        cmocka_unit_test(stages_that_share_a_station_share_its_customers_binomially),
        cmocka_unit_test(rare_stages_and_regions_keep_their_digits),
        cmocka_unit_test(product_form_is_claimed_only_where_it_holds),
        cmocka_unit_test(convolution_agrees_with_mva_on_random_networks),
        cmocka_unit_test(every_failed_allocation_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
