/* JMVA files as networks. */
#include <stdio.h>

#include "base/text.h"
#include "model/read/source.h"
#include "tests/model/jmt/fixture.h"
#include "tests/mva/solved.h"
#include "tests/support/program.h"

static void solve_text(struct trial *trial, const char *text, const char *settings) {
    solved_open(trial, RESULT_EXACT, text, settings, NULL);
}

static void names_stay_text_and_what_is_empty_is_left_out(void **state) {
    (void)state;
    struct arena arena = {0};
    struct error error;
    char *text = NULL;
    assert_ok(text_read("tests/model/jmt/shop.jmva", &arena, &text, &error), &error);
    struct trial trial;
    solve_text(&trial, text, NULL);
    assert_close(trial_number(&trial, "web v1.2.throughput"), 3.0 / 19, 1e-14);
    assert_close(trial_number(&trial, "R&D@disk.é.throughput"), 1.0 / 19, 1e-14);
    assert_close(trial_number(&trial, "CPU 0.utilization"), 7.0 / 19, 1e-14);
    assert_int_equal(trial.model.network.chain_count, 2);
    assert_int_equal(trial.model.network.stage_count, 6);
    trial_close(&trial);
    solve_text(&trial, text, "population.R&D=0");
    assert_close(trial_number(&trial, "web v1.2.throughput"), 0.25, 1e-14);
    trial_close(&trial);
    arena_free(&arena);
}

/* The workshop's five machines and two repairers, as servers and as load dependence. */
static void servers_and_load_dependence_give_the_workshop(void **state) {
    (void)state;
    static const char *const crews[] = {
        STATION("listation servers='2'", "listation", "crew", "4", "4"),
        STATION("ldstation", "ldstation", "crew", "4;2", "4;2.0;2;2;2;0;0"),
    };
    for (size_t i = 0; i < COUNT_OF(crews); i++) {
        struct trial trial;
        solve_text(&trial, fixture_model(CLASSES("3", "2"), crews[i], "").text, NULL);
        assert_close(trial_number(&trial, "a@crew.number") + trial_number(&trial, "b@crew.number"),
                     1.66090884932, 1e-11);
        trial_close(&trial);
    }
}

static void every_kind_of_what_if_becomes_a_sweep(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"type='Customer Numbers' className='b' values='1.0;7.0'", "population.b=7"},
        {"type='Number of Customers' values='1;1.5'", "population.a=9 population.b=3"},
        {"type='Population Mix' className='b' values='0;0.37500000000000006'",
         "population.a=5 population.b=3"},
        {"type='Population Mix' className='a' values='0;1'", "population.a=8 population.b=0"},
        {"type='Service Demands' className='a' stationName='floor' values='1;6'",
         "stages.a@floor.time.mean=3"},
        {"type='Service Demands' stationName='floor' values='1;3'",
         "stages.a@floor.time.mean=15 stages.b@floor.time.mean=30"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char what_if[128];
        snprintf(what_if, sizeof what_if, "<whatIf %s/>", cases[i][0]);
        struct source source;
        struct error error;
        assert_ok(source_parse("m", fixture_model(CLASSES("6", "2"), CREW, what_if).text, &source,
                               &error),
                  &error);
        assert_int_equal(source.what_if.count, 2);
        char settings[128];
        point_describe(&source.what_if.rows[1], settings, sizeof settings);
        assert_string_equal(settings, cases[i][1]);
        struct model model;
        assert_ok(source_build(&source, &source.what_if.rows[1], &model, &error), &error);
        model_free(&model);
        source_free(&source);
    }
}

/* The values are those of mean value analysis, and for the priorities of a chain solved apart. */
static void sweeps_priorities_and_mixed_classes_are_solved(void **state) {
    (void)state;
    static const struct {
        const char *file, *metric;
        double values[4];
    } cases[] = {
        {"two_whatifs", "crew.throughput", {0.530435, 0.396947, 0.735078, 0.473921}},
        {"servers_sweep", "crew.throughput", {0.301587, 0.421456, 0.442623}},
        {"priority_hol", "rush.throughput", {0.319643}},
        {"priority_hol", "slow.throughput", {0.230357}},
        {"mixed", "crew.throughput", {0.282299}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct outcome outcome = program_run("trivet solve tests/data/jmt/%s.jmva --metrics %s "
                                             "--format json",
                                             cases[i].file, cases[i].metric);
        assert_exit(&outcome, 0);
        json_t *json = program_json(&outcome);
        const json_t *points = json_at(json, "points");
        size_t count = 0;
        for (; count < 4 && cases[i].values[count] > 0; count++) {
            json_t *solvers = json_at(json_array_get(points, count), "solvers");
            json_t *metrics = json_at(json_object_iter_value(json_object_iter(solvers)), "metrics");
            assert_close(
                json_real_value(json_at(json_object_get(metrics, cases[i].metric), "value")),
                cases[i].values[count], 2e-6);
        }
        assert_int_equal(json_array_size(points), count);
        json_decref(json);
        outcome_free(&outcome);
    }
}

#define OPEN_CLASSES                                                                               \
    "<openclass name='a' rate='0.2' priority='1'/><openclass name='b' rate='0.3' priority='5'/>"

static void open_classes_make_their_visits(void **state) {
    (void)state;
    struct trial trial;
    solve_text(
        &trial,
        fixture_model(OPEN_CLASSES, VISITED("listation", "listation", "s", "2", "1", "0.25"), "")
            .text,
        NULL);
    assert_close(trial_number(&trial, "a@floor.throughput"), 0.4, 1e-13);
    assert_close(trial_number(&trial, "a@s.number"), 0.1 / 0.6, 1e-13);
    assert_close(trial_number(&trial, "number"), 2 + 3 + 0.4 / 0.6, 1e-13);
    trial_close(&trial);
}

/* The class that pre-empts has the station to itself. */
static void the_largest_priority_goes_first_and_may_be_empty(void **state) {
    (void)state;
    struct outcome outcome;
    program_write("p.jmva", fixture_model("<closedclass name='a' population='2' priority='1'/>"
                                          "<closedclass name='b' population='1' priority='5'/>",
                                          STATION("prsstation", "prsstation", "s", "2", "3"), "")
                                .text);
    outcome = program_run("trivet solve $WORK/p.jmva --metrics b@s.response_time "
                          "--set population.a=0,2 | grep -c ' 3.00000$'");
    assert_string_equal(outcome.out, "2\n");
    outcome_free(&outcome);
}

static void arrival_rates_are_swept(void **state) {
    (void)state;
    struct source source;
    struct error error;
    char settings[128];
    assert_ok(
        source_parse(
            "m",
            fixture_model(OPEN_CLASSES, CREW, "<whatIf type='Arrival Rates' values='1;0.5'/>").text,
            &source, &error),
        &error);
    point_describe(&source.what_if.rows[1], settings, sizeof settings);
    assert_string_equal(settings, "arrivals.a.rate=0.1 arrivals.b.rate=0.15");
    source_free(&source);
}

static void assert_refused(const char *text, enum status expected, const char *message) {
    struct source source;
    struct model model;
    struct error error;
    enum status status = source_parse("m.jmva", text, &source, &error);
    status = status == STATUS_OK ? source_build(&source, NULL, &model, &error) : status;
    source_free(&source);
    assert_int_equal(status, expected);
    assert_contains(error.message, "m.jmva:");
    assert_contains(error.message, message);
}

static void bad_models_are_refused_by_name(void **state) {
    (void)state;
    static const char *const cases[][4] = {
        {"<openclass name='a' rate='-1'/>", CREW, "", "rate"},
        {CLASSES("1", "1"), CREW,
         "<whatIf type='Customer Numbers' values='1'/>"
         "<whatIf type='Customer Numbers' className='a' values='2'/>",
         "also varies population.a"},
        {CLASSES("1", "1"), CREW,
         "<whatIf type='Number of Servers' stationName='floor' values='1'/>", "no servers"},
        {CLASSES("1.5", "1"), CREW, "", "population"},
        {CLASSES("0", "0"), CREW, "", "no customers"},
        {CLASSES("1", "1") "<closedclass name='a' population='1'/>", CREW, "", "'a' is used twice"},
        {CLASSES("1", "1") "<closedclass name='c' population='1'/>", CREW, "", "for class 'c'"},
        {CLASSES("1", "1"), CREW CREW, "", "'crew' is used twice"},
        {CLASSES("1", "1"), "<prioritystation name='p'/>", "", "prioritystation"},
        {CLASSES("1", "1"), STATION("listation", "listation", "s", "NaN", "1"), "", "NaN"},
        {CLASSES("1", "1"), STATION("listation", "listation", "s", "-1", "1"), "", "-1"},
        {CLASSES("1", "1"), STATION("listation", "listation", "s", "1;2", "1"), "", "one time"},
        {CLASSES("1", "1"), STATION("ldstation", "ldstation", "s", "1;2", "1;3"), "",
         "same proportion"},
        {CLASSES("1", "1"), STATION("ldstation", "ldstation", "s", "1;0", "1;0"), "", "time of 0"},
        {CLASSES("1", "1"), STATION("ldstation servers='2'", "ldstation", "s", "1", "1"), "",
         "servers"},
        {CLASSES("1", "1"), CREW, "<blockingRegion name='r'/>", "finite capacity"},
        {CLASSES("1", "1"), CREW, "<whatIf type='Arrival Rates' values='1'/>", "Arrival Rates"},
        {CLASSES("1", "1"), CREW, "<whatIf type='Customer Numbers' values='1.5'/>", "whole number"},
        {CLASSES("1", "1"), CREW, "<whatIf type='Population Mix' values='1'/>", "className"},
        {CLASSES("1", "1"), CREW, "<whatIf type='Service Demands' stationName='x' values='1'/>",
         "no station 'x'"},
        {CLASSES("1", "1"), CREW, "<unclosed>", "not well-formed"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_refused(fixture_model(cases[i][0], cases[i][1], cases[i][2]).text, STATUS_BAD_INPUT,
                       cases[i][3]);
    }
    assert_refused("<solutions/>", STATUS_BAD_INPUT, "not a JMVA model");
}

static void entities_are_never_read_and_depth_is_bounded(void **state) {
    (void)state;
    assert_refused(
        "<!DOCTYPE model [<!ENTITY e SYSTEM 'tests/model/jmt/shop.jmva'>]><model>&e;</model>",
        STATUS_BAD_INPUT, "document type");
    assert_refused("<!DOCTYPE model [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]><model>&b;</model>",
                   STATUS_BAD_INPUT, "document type");
    char deep[400] = "";
    for (int i = 0; i < 100; i++) {
        text_append(deep, sizeof deep, "<a>");
    }
    assert_refused(deep, STATUS_LIMIT, "levels");
}

static enum status attempt(void *text) {
    struct source source;
    struct error error;
    const enum status status = source_parse("m", text, &source, &error);
    source_free(&source);
    return status;
}

static void every_failed_allocation_is_reported(void **state) {
    (void)state;
    struct fixture model =
        fixture_model(CLASSES("1", "1"), STATION("ldstation", "ldstation", "s", "2;1", "4;2"),
                      "<whatIf type='Customer Numbers' values='1;2'/>");
    fail_each_allocation(attempt, model.text);
    model = fixture_model(OPEN_CLASSES, STATION("prsstation", "prsstation", "s", "1", "1"), "");
    fail_each_allocation(attempt, model.text);
}

static void a_view_leaves_the_what_if_out(void **state) {
    (void)state;
    program_write("m.jmva", fixture_model(CLASSES("1", "1"), CREW,
                                          "<whatIf type='Customer Numbers' values='1;2'/>")
                                .text);
    struct outcome outcome = program_run("trivet chain $WORK/m.jmva && trivet trace $WORK/m.jmva");
    assert_exit(&outcome, 0);
    assert_contains(outcome.out, "4 states");
    assert_contains(outcome.err, "what-if analysis is left out");
    outcome_free(&outcome);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_view_leaves_the_what_if_out),
        cmocka_unit_test(names_stay_text_and_what_is_empty_is_left_out),
        cmocka_unit_test(servers_and_load_dependence_give_the_workshop),
        cmocka_unit_test(every_kind_of_what_if_becomes_a_sweep),
        cmocka_unit_test(sweeps_priorities_and_mixed_classes_are_solved),
        cmocka_unit_test(open_classes_make_their_visits),
        cmocka_unit_test(the_largest_priority_goes_first_and_may_be_empty),
        cmocka_unit_test(arrival_rates_are_swept),
        cmocka_unit_test(bad_models_are_refused_by_name),
        cmocka_unit_test(entities_are_never_read_and_depth_is_bounded),
        cmocka_unit_test(every_failed_allocation_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
