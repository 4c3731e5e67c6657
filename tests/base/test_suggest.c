#include "base/suggest.h"
#include "tests/support/support.h"

static const char *const known[] = {"preempt",    "servers",      "fcfs",
                                    "kind",       "--seed",       "cpu.throughput",
                                    "cpu.number", "availability", NULL};

static void a_slip_a_part_or_a_synonym_finds_its_word(void **state) {
    (void)state;
    static const char *const pairs[][2] = {
        {"sevrers", "servers"},    {"kidn", "kind"},    {"FIFO", "fcfs"},
        {"avail", "availability"}, {"--sed", "--seed"}, {"throughput", "cpu.throughput"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        assert_string_equal(suggest_among(pairs[i][0], known), pairs[i][1]);
    }
}

static void an_unrelated_word_finds_none(void **state) {
    (void)state;
    static const char *const words[] = {"capacity", "colour", "x", "", "--help", "cpu.wobble"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        assert_null(suggest_among(words[i], known));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_slip_a_part_or_a_synonym_finds_its_word),
        cmocka_unit_test(an_unrelated_word_finds_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
