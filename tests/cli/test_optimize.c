#include "tests/support/program.h"

#define WORKSHOP "trivet optimize data/models/workshop.yaml --set repairers=1..5 "

static json_t *optimize(const char *line, int status) {
    struct outcome outcome = program_run("%s --format json", line);
    assert_exit(&outcome, status);
    json_t *json = program_json(&outcome);
    outcome_free(&outcome);
    return json;
}

static void the_workshop_earns_most_with_two_repairers(void **state) {
    (void)state;
    static const double profits[] = {16.60538, 22.71273, 22.34408, 20.55784, 18.57143};
    json_t *json = optimize(WORKSHOP "--maximize profit", 0);
    assert_int_equal(json_integer_value(json_at(json, "best/params/repairers")), 2);
    for (size_t i = 0; i < COUNT_OF(profits); i++) {
        json_t *point = json_array_get(json_at(json, "points"), i);
        assert_close(json_number_value(json_at(point, "objective")), profits[i], 3e-7);
    }
    json_decref(json);
}

static void winners_obey_their_constraints(void **state) {
    (void)state;
    static const struct {
        const char *line, *path;
        int best;
    } cases[] = {
        {"trivet optimize data/models/plant-a.yaml --set machines=1..15 --maximize machines "
         "--subject-to 'utilization<=0.9'",
         "best/params/machines", 12},
        {WORKSHOP "--minimize repairers --subject-to 'availability >= 70%'",
         "best/params/repairers", 3},
        {WORKSHOP "--maximize profit --subject-to 'repairers>3'", "best/params/repairers", 4},
        {WORKSHOP "--maximize profit --solver sim --tolerance 0.003", "best/params/repairers", 2},
        {"trivet optimize data/models/plant-a.yaml --set discipline=stopped-first --set "
         "modules.A.spares=0,1 "
         "--set modules.B.spares=0,1 --maximize availability --subject-to 'modules.B.spares<1'",
         "best/params/modules.A.spares", 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        json_t *json = optimize(cases[i].line, 0);
        assert_int_equal(json_integer_value(json_at(json, cases[i].path)), cases[i].best);
        json_decref(json);
    }
}

static void without_evidence_there_is_no_winner(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {WORKSHOP "--maximize profit --subject-to 'availability>0.99'", "No point is feasible"},
        {WORKSHOP "--maximize profit --solver sim --events 10000", "cannot separate"},
        /* The bound is the exact utilization with two repairers. */
        {WORKSHOP "--maximize profit --solver sim --subject-to 'utilization<=0.667818'",
         "cannot separate"},
        {"trivet optimize data/models/plant-a-spare.yaml --set machines=1..3 --maximize "
         "availability "
         "--solver mva",
         "cannot separate"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        json_t *json = optimize(cases[i][0], 3);
        assert_true(json_is_null(json_at(json, "best")));
        assert_contains(json_string_value(json_at(json, "reason")), cases[i][1]);
        json_decref(json);
    }
}

static void bad_goals_say_why(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"", "one objective"},
        {"--maximize profit --minimize down", "one objective"},
        {"--maximize proft", "did you mean 'profit'"},
        {"--maximize profit,down", "expected one metric"},
        {"--maximize repairers", "nothing to solve"},
        {"--maximize profit --subject-to 'utilization=0.9'", "expected a constraint"},
        {"--maximize profit --subject-to 'utilization<=90'", "did you mean 90%"},
        {"--set discipline=fcfs,random --maximize discipline --metrics down", "not a number"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct outcome outcome = program_run(WORKSHOP "%s", cases[i][0]);
        assert_exit(&outcome, 2);
        assert_contains(outcome.err, cases[i][1]);
        outcome_free(&outcome);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_workshop_earns_most_with_two_repairers),
        cmocka_unit_test(winners_obey_their_constraints),
        cmocka_unit_test(without_evidence_there_is_no_winner),
        cmocka_unit_test(bad_goals_say_why),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
