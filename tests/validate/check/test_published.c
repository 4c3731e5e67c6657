/* The published tables, and the plain rand() loop, against the exact values. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench/unit.h"
#include "tests/validate/check/cases.h"

static const struct finding *end_of(const struct check_case *example) {
    return example->check.findings + example->check.count;
}

static double setting(const struct finding *finding, const char *path) {
    return strtod(claims_setting(&finding->point, path), NULL);
}

static bool is_availability(const struct finding *finding) {
    return strcmp(finding->metric, "availability") == 0;
}

static void consistent_tables_pass(void **state) {
    (void)state;
    static const char *const tables[][2] = {{"plant-a", "plant-a.counts"},
                                            {"plant-a", "plant-a.clocks"},
                                            {"plant-a-normal", "plant-a-normal.counts"},
                                            {"plant-b", "plant-b.counts"}};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        struct check_case example = {0};
        assert_int_equal(check_case_open(&example, tables[i][0], tables[i][1]), VERDICT_PASS);
        for (const struct finding *found = example.check.findings; found < end_of(&example);
             found++) {
            assert_int_equal(found->verdict, VERDICT_PASS);
            assert_true(fabs(found->reported - found->expected) <= 2.7 * found->se + found->unit);
        }
        check_case_close(&example);
    }
}

static void calculated_tables_are_right_to_every_digit(void **state) {
    (void)state;
    struct check_case example = {.reading.exact = true};
    assert_int_equal(check_case_open(&example, "plant-b", "plant-b.analytic"), VERDICT_PASS);
    check_case_close(&example);
    example.reading.exact = true;
    assert_int_equal(check_case_open(&example, "depot-simple", "depot-simple.analytic"),
                     VERDICT_PASS);
    assert_int_equal(example.check.counts[VERDICT_PASS], 36);
    check_case_close(&example);
}

static void the_cold_spare_is_right_for_one_machine_only(void **state) {
    (void)state;
    struct check_case example = {0};
    double least = INFINITY;
    double most = 0;
    assert_int_equal(check_case_open(&example, "plant-a-spare", "plant-a-spare.cold"),
                     VERDICT_FAIL);
    for (const struct finding *found = example.check.findings; found < end_of(&example); found++) {
        if (setting(found, "machines") == 1) {
            assert_int_equal(found->verdict, VERDICT_PASS);
        } else if (is_availability(found)) {
            assert_int_equal(found->verdict, VERDICT_FAIL);
            least = fmin(least, fabs(found->z));
            most = fmax(most, fabs(found->z));
        }
    }
    assert_int_equal(lround(least), 24);
    assert_int_equal(lround(most), 351);
    check_case_close(&example);
}

static void priority_and_preemption_are_wrong_even_for_one_machine(void **state) {
    (void)state;
    static const char *const tables[] = {"plant-a-spare.priority", "plant-a-spare.preempt"};
    static const double exact[] = {0.95026, 0.95207};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        struct check_case example = {0};
        assert_int_equal(check_case_open(&example, "plant-a-spare", tables[i]), VERDICT_FAIL);
        assert_int_equal(example.check.findings[0].verdict, VERDICT_FAIL);
        assert_close(example.check.findings[0].expected, exact[i], 1e-5);
        check_case_close(&example);
    }
}

static void dormancy_changes_nothing_in_the_first_study(void **state) {
    (void)state;
    struct check_case example = {.diagnose = true};
    assert_int_equal(check_case_open(&example, "plant-a-spare", "plant-a-spare.dormancy"),
                     VERDICT_FAIL);
    assert_true(notes_contain(&example.check.hints, "do not change with modules.A.dormancy"));
    assert_false(notes_contain(&example.check.hints, "do not change with machines"));
    check_case_close(&example);
}

static void the_second_study_is_right_for_cold_spares(void **state) {
    (void)state;
    struct check_case example = {0};
    assert_int_equal(check_case_open(&example, "plant-b-spare", "plant-b-spare.dormancy"),
                     VERDICT_FAIL);
    for (const struct finding *found = example.check.findings; found < end_of(&example); found++) {
        if (setting(found, "modules.B.dormancy") == 0) {
            assert_true(found->verdict == VERDICT_PASS || (found->minor && found->expected > 0.95));
        } else if (is_availability(found) && setting(found, "machines") <= 6) {
            assert_int_equal(found->verdict, VERDICT_FAIL);
        }
    }
    check_case_close(&example);
    example.reading.exact = true;
    assert_int_equal(check_case_open(&example, "plant-b-spare", "plant-b-spare.analytic"),
                     VERDICT_FAIL);
    assert_int_equal(example.check.count, 9);
    for (const struct finding *found = example.check.findings; found < end_of(&example); found++) {
        const bool right = setting(found, "machines") == 1 &&
                           (!is_availability(found) || setting(found, "modules.B.dormancy") == 0);
        assert_int_equal(found->verdict, right ? VERDICT_PASS : VERDICT_FAIL);
    }
    check_case_close(&example);
}

static void the_rand_loop_fails_at_fifty_million_events(void **state) {
    (void)state;
    struct check_case example = {0};
    char table[128];
    snprintf(table, sizeof table, "machines,availability,events\n10,%.6f,5e7\n",
             unit_loop(50000000));
    assert_int_equal(check_case_open(&example, "plant-a", table), VERDICT_FAIL);
    assert_close(example.check.findings[0].reported, 0.7792, 3e-4);
    assert_close(example.check.findings[0].se, 0.503356849668 / 5000, 1e-8);
    check_case_close(&example);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(consistent_tables_pass),
        cmocka_unit_test(calculated_tables_are_right_to_every_digit),
        cmocka_unit_test(the_cold_spare_is_right_for_one_machine_only),
        cmocka_unit_test(priority_and_preemption_are_wrong_even_for_one_machine),
        cmocka_unit_test(dormancy_changes_nothing_in_the_first_study),
        cmocka_unit_test(the_second_study_is_right_for_cold_spares),
        cmocka_unit_test(the_rand_loop_fails_at_fifty_million_events),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
