#include "tests/support/support.h"

#include "base/text.h"
#include "tests/support/load.h"

static void sweeps_give_their_points_in_order(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"", "|"},
        {"a=1..3", "a=1|a=2|a=3|"},
        {"a=0..0.3:0.1", "a=0|a=0.1|a=0.2|a=0.3|"},
        {"a=1..6:2,10", "a=1|a=3|a=5|a=10|"},
        {"a=1..2 b=x,y", "a=1 b=x|a=1 b=y|a=2 b=x|a=2 b=y|"},
        {"a=[x,y],[y,x]", "a=[x,y]|a=[y,x]|"},
        {"a={p: 1, q: [1,2]},'u,v'", "a={p: 1, q: [1,2]}|a='u,v'|"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct sweep sweep = {0};
        struct error error;
        char all[256] = "";
        assert_ok(load_sweep(cases[i][0], &sweep, &error), &error);
        for (size_t index = 0; index < sweep_size(&sweep); index++) {
            struct point point;
            char one[64];
            assert_ok(sweep_point(&sweep, index, &sweep.arena, &point, &error), &error);
            point_describe(&point, one, sizeof one);
            text_append(all, sizeof all, "%s|", one);
        }
        assert_string_equal(all, cases[i][1]);
        sweep_free(&sweep);
    }
}

static void bad_sweeps_say_why(void **state) {
    (void)state;
    static const struct {
        const char *settings, *message;
        enum status status;
    } cases[] = {
        {"machines", "expected PATH=VALUE", STATUS_BAD_INPUT},
        {"a=", "empty", STATUS_BAD_INPUT},
        {"a=1,,2", "empty", STATUS_BAD_INPUT},
        {"a=3..1", "runs upward", STATUS_BAD_INPUT},
        {"a=1..3:0", "positive step", STATUS_BAD_INPUT},
        {"a=0.1..0.5", "give a step", STATUS_BAD_INPUT},
        {"a=1...3", "expected a range", STATUS_BAD_INPUT},
        {"a=1..x", "expected a range", STATUS_BAD_INPUT},
        {"a=1 a=2", "already set", STATUS_BAD_INPUT},
        {"a=\xFF", "not UTF-8", STATUS_BAD_INPUT},
        {"a=1..1e300", "limit of 100000 points", STATUS_LIMIT},
        {"a=1..1000 b=1..1000", "limit of 100000 points", STATUS_LIMIT},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct sweep sweep = {0};
        struct error error = {""};
        assert_int_equal(load_sweep(cases[i].settings, &sweep, &error), cases[i].status);
        assert_contains(error.message, cases[i].message);
        sweep_free(&sweep);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sweeps_give_their_points_in_order),
        cmocka_unit_test(bad_sweeps_say_why),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
