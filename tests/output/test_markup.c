#include <stdio.h>
#include <string.h>

#include "output/json.h"
#include "output/markup.h"
#include "tests/support/program.h"

static void keep(void *context, const char *text) {
    snprintf(context, NOTE_SIZE, "%s", text);
}

static void a_paragraph_goes_to_the_stream_or_to_the_caller(void **state) {
    (void)state;
    static const struct {
        enum format format;
        const char *written, *remark;
    } cases[] = {
        {FORMAT_TABLE, "a<b\n", ""}, {FORMAT_HTML, "<p>a&lt;b</p>\n", ""},
        {FORMAT_CSV, "", "a<b"},     {FORMAT_JSON, "", "a<b"},
        {FORMAT_JUNIT, "", "a<b"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char written[64] = "";
        char remark[NOTE_SIZE] = "";
        const struct output to = {cases[i].format, fmemopen(written, sizeof written, "w"), keep,
                                  remark};
        markup_note(&to, "a<%c", 'b');
        fclose(to.stream);
        assert_string_equal(written, cases[i].written);
        assert_string_equal(remark, cases[i].remark);
    }
}

static void a_failure_belongs_to_one_json_document(void **state) {
    (void)state;
    char written[64] = "";
    FILE *out = fmemopen(written, sizeof written, "w");
    struct json_writer broken;
    struct json_writer whole;
    struct error error;
    json_put(&broken, json_begin(&broken), "lost", NULL);
    json_begin(&whole);
    assert_int_equal(json_finish(&broken, out, &error), STATUS_NO_MEMORY);
    assert_ok(json_finish(&whole, out, &error), &error);
    fclose(out);
    assert_string_equal(written, "{\n  \"format\": 1\n}\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_paragraph_goes_to_the_stream_or_to_the_caller),
        cmocka_unit_test(a_failure_belongs_to_one_json_document),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
