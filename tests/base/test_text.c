#include "tests/support/support.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "formats/yaml.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static void every_encoding_gives_the_same_text(void **state) {
    (void)state;
    static const struct {
        const char *bytes;
        size_t size;
    } cases[] = {
        {BYTES("\xC3\xA9 1\n")},
        {BYTES("\xEF\xBB\xBF\xC3\xA9\xC2\xA0"
               "1\r\n")},
        {BYTES("\xE9 1\r\x1A")},
        {BYTES("\xFF\xFE\xE9\0 \0"
               "1\0\r\0\n\0")},
        {BYTES("\xFE\xFF\0\xE9\0 \0"
               "1\0\n")},
        {BYTES("\xE9\0 \0"
               "1\0\n\0")},
        {BYTES("\0\xE9\0 \0"
               "1\0\n")},
        {BYTES("\xFF\xFE\0\0\xE9\0\0\0 \0\0\0"
               "1\0\0\0\n\0\0\0")},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct arena arena = {0};
        struct error error;
        char *text = NULL;
        assert_ok(text_decode("f", cases[i].bytes, cases[i].size, &arena, &text, &error), &error);
        assert_string_equal(text, "\xC3\xA9 1\n");
        arena_free(&arena);
    }
}

static void what_is_no_text_is_refused(void **state) {
    (void)state;
    struct arena arena = {0};
    struct error error;
    char *text = NULL;
    assert_int_equal(text_decode("f", BYTES("PK\3\4"), &arena, &text, &error), STATUS_BAD_INPUT);
    assert_contains(error.message, "save the sheet as CSV");
    assert_int_equal(text_decode("f", BYTES("kind\0fleet"), &arena, &text, &error),
                     STATUS_BAD_INPUT);
    assert_contains(error.message, "null byte");
    assert_int_equal(text_decode("f", BYTES("\xC3\xA9\n\xE9"), &arena, &text, &error),
                     STATUS_BAD_INPUT);
    assert_contains(error.message, "line 2 is not UTF-8");
    assert_int_equal(text_decode("f", BYTES("\xED\xE0\xF1\xEE\xF1"), &arena, &text, &error),
                     STATUS_BAD_INPUT);
    assert_contains(error.message, "save it as UTF-8");
    assert_int_equal(text_read("data", &arena, &text, &error), STATUS_BAD_INPUT);
    assert_contains(error.message, "data: cannot read");
    assert_int_equal(text_read("/dev/zero", &arena, &text, &error), STATUS_LIMIT);
    arena_free(&arena);
}

static void numbers_are_read_whole_and_written_exactly(void **state) {
    (void)state;
    static const char *const malformed[] = {"",    "nan",   "inf", "0x10", "1e",
                                            "1 2", "1_000", "--1", "."};
    double value = 0;
    for (size_t i = 0; i < COUNT_OF(malformed); i++) {
        assert_int_equal(number_parse(malformed[i], &value), NUMBER_MALFORMED);
    }
    assert_int_equal(number_parse("1e400", &value), NUMBER_OUT_OF_RANGE);
    assert_int_equal(number_parse("1e-400", &value), NUMBER_OUT_OF_RANGE);
    assert_string_equal(number_exact(0.1).text, "0.1");
    assert_string_equal(number_exact(0.1 + 0.2).text, "0.30000000000000004");
    assert_true(number_is_ambiguous("12,345", ','));
    assert_false(number_is_ambiguous("0,345", ','));
    assert_false(number_is_ambiguous("1,3456", ','));
}

static void assert_past_limit(const char *text, const char *message) {
    struct arena arena = {0};
    struct error error = {""};
    struct node *root = NULL;
    assert_int_equal(document_parse("f", text, &arena, &root, &error), STATUS_LIMIT);
    assert_contains(error.message, message);
    arena_free(&arena);
}

static void documents_have_limits(void **state) {
    (void)state;
    char text[4096] = "";
    memset(text, '[', 1000);
    assert_past_limit(text, "nested deeper");

    char wide[4096] = "k0: &k0 [x]\n";
    char deep[4096] = "k0: &k0 [x]\n";
    for (int i = 1; i < 40; i++) {
        text_append(deep, sizeof deep, "k%d: &k%d [*k%d]\n", i, i, i - 1);
        text_append(wide, sizeof wide, "k%d: &k%d [*k%d, *k%d, *k%d]\n", i, i, i - 1, i - 1, i - 1);
    }
    assert_past_limit(deep, "nested deeper");
    assert_past_limit(wide, "with every alias written out");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_text),
        cmocka_unit_test(what_is_no_text_is_refused),
        cmocka_unit_test(numbers_are_read_whole_and_written_exactly),
        cmocka_unit_test(documents_have_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
