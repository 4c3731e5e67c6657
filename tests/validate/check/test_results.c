/* What the columns of a results file mean, and what is refused. plant-b with two machines has
 * availability 84.2305 % and utilization 27.6414 %. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "tests/validate/check/cases.h"

static void expect_two_machines(struct check_case *example, const char *table) {
    example->reading.exact = true;
    assert_int_equal(check_case_open(example, "plant-b", table), VERDICT_PASS);
    assert_int_equal(example->check.count, 2);
    assert_string_equal(example->check.findings[0].metric, "availability");
    assert_string_equal(claims_setting(&example->check.findings[0].point, "machines"), "2");
    assert_close(example->check.findings[0].reported, 0.842305, 1e-15);
    assert_close(example->check.findings[1].unit, 1e-6, 1e-9);
}

static void every_spelling_gives_the_same_claims(void **state) {
    (void)state;
    static const char *const tables[] = {
        "machines,availability,utilization\n2,0.842305,0.276414\n",
        "MACHINES; Availability [%] ;Utilization in %\n2,0;84,2305;27,6414\n",
        "machines\tavailability\tutilization%\n2e0\t84.2305 %\t27.6414\n",
        "Table 4\n\n|machines|2|\n|-|-|\n|availability (%)|84.2305|\n|utilization|.276414|\n",
        ",seed,machines,availability,utilization,Remarks\n0,7,2,0.842305,0.276414,fine\n",
        "machines,metric,value\n2,Availability,0.842305\n2,utilization (%),27.6414\n",
        "run,machines,availability,utilization\n1,2,0.842305,0.276414\nStd. dev.,0,0.1,0.1\n",
    };
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        struct check_case example = {0};
        expect_two_machines(&example, tables[i]);
        check_case_close(&example);
    }
}

static void encodings_do_not_matter(void **state) {
    (void)state;
    static const char table[] =
        "R\xE9sum\xE9\r\nmachines;availability;utilization\r\n2;0,842305;0,276414\r\n";
    char wide[2 * sizeof table] = "\xFF\xFE";
    for (size_t i = 0; table[i]; i++) {
        wide[2 + 2 * i] = table[i];
    }
    for (size_t form = 0; form < 2; form++) {
        struct check_case example = {0};
        char *text = NULL;
        assert_ok(text_decode("r", form ? wide : table, form ? sizeof wide : strlen(table),
                              &example.claims.arena, &text, &example.error),
                  &example.error);
        expect_two_machines(&example, text);
        assert_true(notes_contain(&example.claims.notes, "Line 1 ('R\u00E9sum\u00E9')"));
        check_case_close(&example);
    }
}

static void a_share_has_no_thousands(void **state) {
    (void)state;
    struct check_case example = {.reading.exact = true};
    assert_int_equal(check_case_open(&example, "plant-b", "machines;availability (%)\n2;84,230\n"),
                     VERDICT_PASS);
    check_case_close(&example);
    assert_int_equal(check_case_try(&example, "plant-b", "machines;down\n9;3,384\n"),
                     STATUS_BAD_INPUT);
    assert_contains(example.error.message, "r.csv:2: down: '3,384' could have");
    check_case_close(&example);
}

static void own_headers_are_mapped(void **state) {
    (void)state;
    static const char *const mappings[] = {"S=machines", "D(%)=availability", "o=utilization (%)",
                                           "CPU="};
    struct check_case example = {
        .reading = {.mapping_count = COUNT_OF(mappings), .mappings = mappings}};
    expect_two_machines(&example, "S,D (%),O,CPU\n2,84.2305,27.6414,3 s\n");
    check_case_close(&example);
}

static void a_network_has_its_own_names(void **state) {
    (void)state;
    struct check_case example = {.reading.exact = true};
    assert_int_equal(
        check_case_open(&example, "depot-simple",
                        "Population.Running,Faulty Response Time,TEST.NUMBER\n20,60.14,0.0369\n"),
        VERDICT_PASS);
    assert_string_equal(example.check.findings[0].metric, "faulty.response_time");
    assert_string_equal(example.check.findings[0].point.settings[0].path, "population.running");
    check_case_close(&example);
    example = (struct check_case){.reading.exact = true};
    assert_int_equal(check_case_open(&example,
                                     "{kind: network, population: {top5%: 2}, stations: {s: {}}, "
                                     "stages: {top5%: {at: s, time: {mean: 1}, next: top5%}}}",
                                     "top5%.number\n2.000\n"),
                     VERDICT_PASS);
    check_case_close(&example);
}

static void an_error_may_be_given_in_four_ways(void **state) {
    (void)state;
    static const char *const tables[] = {
        "availability,availability.se\n0.8420,0.001\n",
        "availability (%),availability.low (%),availability (%).high\n84.20,84.004,84.396\n",
        "availability (%),availability.low,availability.high\n84.20,84.004,84.396\n",
        "availability (%),availability.low,availability.high\n84.20,0.84004,0.84396\n",
        "availability (%),availability.se\n84.20,0.1\n",
        "availability,availability.se\n84.20%,0.1\n",
        "availability_low,availability_high\n0.84004,0.84396\n",
        "availability\n84.20 \u00B1 0.196 %\n",
    };
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        struct check_case example = {0};
        assert_int_equal(check_case_open(&example, "plant-b", tables[i]), VERDICT_PASS);
        assert_close(example.check.findings[0].se, 0.001, 1e-4);
        assert_close(example.check.findings[0].z, -0.305, 1e-2);
        check_case_close(&example);
    }
}

static void bad_files_are_refused_by_name(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"machines,availability\n2,0.84\n", "r.csv: there is nothing to judge by"},
        {"machines,availabilty\n2,0.84\n",
         "r.csv:1: unknown column 'availabilty'; did you mean 'availability'?"},
        {"machines,failures\n2,100\n", "no column holds a metric"},
        {"2,0.84\n3,0.82\n", "has no header"},
        {"availability,Availability (%)\n0.8,80\n", "mean the same"},
        {"availability,availability.low\n0.8,0.7\n", "both ends"},
        {"availability,down.se\n0.8,0.7\n", "'down.se' needs a column with the value"},
        {"availability (%),availability.se\n84.2,0.001\n", "could be percent or a fraction"},
        {"availability (%),availability.low,availability.high\n84,86,90\n",
         "outside its own interval"},
        {"availability,availability.se\n0.8,-1\n",
         "r.csv:2: availability: expected a standard error"},
        {"availability,failures\n0.84,0\n", "r.csv:2: failures: expected a whole number"},
        {"availability,failures\n0.84,10.000\n", "without a point, not '10.000'"},
        {"availability,time\n0.84,-5\n", "expected a positive run length"},
        {"down (%),failures\n15,100\n", "down is not a share"},
        {"machines,down,failures\n2,1,100\n2.5,1,100\n", "r.csv:3: "},
        {"modules.A.dormncy,down,failures\n1,1,100\n", "dormancy"},
        {"machine.3.availability,failures\n0.8,100\n", "from 1 to 2"},
        {"{\"points\": [\n", "not valid JSON"},
        {"{\"format\": 2, \"points\": []}\n", "\"format\": 1"},
        {"{\"points\": [{\"solvers\": {\"mva\": {\"status\": \"approximate\"}}}]}\n",
         "no values to judge"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct check_case example = {0};
        if (check_case_try(&example, "plant-b", cases[i][0]) != STATUS_BAD_INPUT) {
            fail_msg("not refused: %s", cases[i][0]);
        }
        assert_contains(example.error.message, cases[i][1]);
        check_case_close(&example);
    }
}

static void a_column_may_not_contradict_a_setting(void **state) {
    (void)state;
    struct setting setting = {"machines", "3"};
    struct check_case example = {.reading.shared = {1, &setting}};
    assert_int_equal(check_case_try(&example, "plant-b", "machines,down,time\n3.0,1,9\n2,1,9\n"),
                     STATUS_BAD_INPUT);
    assert_contains(example.error.message, "r.csv:3: machines is 2 here but 3");
    check_case_close(&example);
}

static void a_simulator_may_print_lines_or_json(void **state) {
    (void)state;
    static const char *const outputs[] = {
        "availability=0.25\np_down.0 = 50 %\n",
        "starting\n== results ==\nseed=4, Availability=0.25; p_down.0=0.5\n",
        "{\"availability\":0.25,\"p_down\":[0.5],\"down\":null}",
        "log\n{\n\t\"metrics\": {\"availability\": {\"value\": 0.25}, \"p_down.0\": 5e-1}\n}\n",
    };
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        struct check_case example = {0};
        assert_ok(source_read("data/models/plant-b.yaml", &example.source, &example.error),
                  &example.error);
        assert_ok(results_parse_output(outputs[i], &example.source, &example.reading,
                                       &example.claims, &example.error),
                  &example.error);
        assert_int_equal(example.claims.count, 2);
        assert_close(example.claims.items[0].unit, 0.01, 1e-12);
        assert_string_equal(example.claims.items[1].metric, "p_down.0");
        assert_close(example.claims.items[1].value, 0.5, 0);
        check_case_close(&example);
    }
}

static enum status hear(void *table) {
    struct check_case example = {.diagnose = true, .reading.exact = true};
    const enum status status = check_case_try(
        &example,
        "{kind: fleet, machines: 1, modules: {m: {failure: {mean: 3}, repair: {mean: 1}}}}", table);
    check_case_close(&example);
    return status;
}

static enum status read_output(void *text) {
    struct check_case example = {0};
    enum status status = source_read("data/models/workshop.yaml", &example.source, &example.error);
    if (status == STATUS_OK) {
        status = results_parse_output(text, &example.source, &example.reading, &example.claims,
                                      &example.error);
    }
    check_case_close(&example);
    return status;
}

static void allocations_may_fail(void **state) {
    (void)state;
    fail_each_allocation(hear, (void *)"A title\nmachines,availability,down\n1,0.25,0.25\n");
    fail_each_allocation(
        hear, (void *)"{\"points\": [{\"params\": {\"machines\": 1}, \"solvers\": {\"mva\": "
                      "{\"status\": \"exact\", \"metrics\": {\"down\": {\"value\": 0.25}}}}}]}\n");
    fail_each_allocation(read_output, (void *)"talk\n{\"down\": 1, \"p_down\": [0.5]}");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_gives_the_same_claims),
        cmocka_unit_test(encodings_do_not_matter),
        cmocka_unit_test(a_share_has_no_thousands),
        cmocka_unit_test(own_headers_are_mapped),
        cmocka_unit_test(a_network_has_its_own_names),
        cmocka_unit_test(an_error_may_be_given_in_four_ways),
        cmocka_unit_test(bad_files_are_refused_by_name),
        cmocka_unit_test(a_column_may_not_contradict_a_setting),
        cmocka_unit_test(a_simulator_may_print_lines_or_json),
        cmocka_unit_test(allocations_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
