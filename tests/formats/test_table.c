/* Every ordinary form of a table gives the clean file's cells. */
#include <string.h>

#include "base/text.h"
#include "formats/table/table.h"
#include "tests/support/support.h"

static bool knows(const void *context, const char *header) {
    (void)context;
    return strncmp(header, "machines", 8) == 0 || strncmp(header, "availability", 12) == 0 ||
           strcmp(header, "failures") == 0;
}

static const struct input_names names = {.knows = knows};

/* Like "a|b / 1|2 / 3|", or the message. */
static const char *flatten(const char *text, const struct input_names *known) {
    static struct error flat;
    struct input_table input;
    enum status status = input_table_parse("t.csv", text, known, &input, &flat);
    char out[MESSAGE_SIZE] = "";
    for (size_t c = 0; status == STATUS_OK && c < input.column_count; c++) {
        text_append(out, sizeof out, "%s%s", c ? "|" : "", input.columns[c].header.text);
    }
    for (size_t i = 0; status == STATUS_OK && i < input.row_count * input.column_count; i++) {
        struct input_number number;
        text_append(out, sizeof out, "%s", i % input.column_count ? "|" : " / ");
        if (*input.cells[i].text) {
            status = input_number(&input, i % input.column_count, &input.cells[i], &number, &flat);
            text_append(out, sizeof out, "%.10g", status == STATUS_OK ? number.value : 0);
        }
    }
    if (status == STATUS_OK) {
        error_format(&flat, "%s", out);
    }
    input_table_free(&input);
    return flat.message;
}

#define CLEAN "machines|availability (%)|failures / 1|90.733|9000000 / 2|89.95|10000"

static const char *const upright[] = {
    "machines,availability (%),failures\n1,90.733,9000000\n2,89.95,10000\n",
    "machines\tavailability (%)\tfailures\n1\t90.733\t9e6\n2\t89.95\t1E+04",
    "machines;availability (%);failures\n1;90,733;9.000.000\n2;89,95;10.000\n",
    "machines;availability (%);failures\n1;90,733;9 000 000\n2;89,95;10'000\n",
    "sep=;\nmachines;availability (%);failures\n1;90.733;9,000,000\n2;89.95;10,000\n",
    "\"machines\",\"availability (%)\",failures\n1,\"90,733\",9000000\n\"2\", \"89,95\",10000\n",
    " machines , availability (%) , failures ,\n 1 , 90.733 % , 9000000,\n,,,\n2,89.95%,1.0D4,\n",
    "Table 3, 2021\n\n,machines,,availability (%),failures\n,1,,90.733,9e6\n\n,2,,89.95,1e4\n"
    "\nSource: a report, 2021\nRounded, mostly\n",
    "# exported\nmachines,availability (%),failures\n1,90.733,9e6\n# 7,1,1\n2,89.95,1e4\n",
    "machines,availability,failures\n,%,-\n1,90.733,9e6\nmachines,availability,failures\n2,89.95,"
    "1e4",
    "machines  availability (%)   failures\n--------  ---  ---\n   1  90.733  9 000 000\n"
    "   2  89.95  10 000\n",
    "Run 7 of the plant\nmachines availability (%) failures\n1 90,733 9000000\n2  89,95 10000\n",
    "## Table 2021\nSeed 12345\n\n| machines | `availability` (\\%) | failures |\n|--:|:-:|---|\n"
    "| 1 | **90.733** | 9e6 |\n| 2 | 89.95 | 10,000 |\n\nA note.\n",
    "machines,availability \uFF08%\uFF09,failures\n\uFF11,90.733,9e6\n2,8995e\u22122,1e4\n",
};

static void every_form_gives_the_clean_cells(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(upright); i++) {
        assert_string_equal(flatten(upright[i], &names), CLEAN);
    }
    assert_string_equal(
        flatten("# machines availability (%) failures\n1 90.733 9e6\n2 89.95 1e4", &names), CLEAN);
}

static void a_header_is_found_without_names(void **state) {
    (void)state;
    assert_string_equal(flatten(upright[2], NULL), CLEAN);
    assert_string_equal(flatten(upright[7], NULL), CLEAN);
    assert_string_equal(flatten(upright[12], NULL), CLEAN);
    assert_string_equal(flatten("Repair time\n1,5\n2,25\n", NULL), "Repair time / 1.5 / 2.25");
    assert_string_equal(flatten("a,b\n1,5\n2,25\n", NULL), "a|b / 1|5 / 2|25");
    assert_string_equal(flatten("1,5\n2,05\n", NULL), " / 1.5 / 2.05");
    assert_string_equal(flatten("512 480 533 470\n498 505\n", NULL),
                        "||| / 512|480|533|470 / 498|505||");
    assert_string_equal(flatten("sep= \n512 480 533\n", NULL), "|| / 512|480|533");
    assert_string_equal(flatten("1,000,000\n2,500,300\n", NULL), " / 1000000 / 2500300");
    assert_string_equal(flatten("id, t\n1,12\n2,05\n", NULL), "id|t / 1|12 / 2|5");
    assert_string_equal(flatten("543,3 578,8 572,4\n", NULL), "|| / 543.3|578.8|572.4");
    assert_string_equal(flatten("1 000,2 500,3 000\n", NULL), "|| / 1000|2500|3000");
    assert_string_equal(flatten("1.5 2 3\n4\n", NULL), "|| / 1.5|2|3 / 4||");
    assert_string_equal(flatten("Life time\n980,5\n1 234,5\n", NULL), "Life time / 980.5 / 1234.5");
}

static void a_sideways_table_is_turned(void **state) {
    (void)state;
    static const char *const forms[] = {
        "machines,1,2\navailability (%),90.733,89.95\nfailures,9e6,1e4\n",
        "Plant A\n\n;machines;1;2\n;availability (%);90,733;89,95\n;failures;9e6;1e4\nA note\n",
        "|machines|1|2|\n|-|-|-|\n|availability (%)|90.733|89.95|\n|failures|9e6|1e4|\n",
        "availability\n\nmachines\t1\t2\navailability (%)\t90.733\t89.95\nfailures\t9e6\t1e4\n",
        ("Table 3: availability by machines\nmachines ; 1 ; 2\navailability (%) ; 90,733 ; 89,95\n"
         "failures ; 9e6 ; 1e4\n"),
        "machines 1 2\navailability (%) 90.733 89.95\n# x\nfailures 9e6 1e4\n",
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        assert_string_equal(flatten(forms[i], &names), CLEAN);
    }
}

static void aligned_cells_may_be_empty(void **state) {
    (void)state;
    assert_string_equal(flatten("machines  availability  failures\n"
                                "       1                     100\n"
                                "       2           0.5\n"
                                "3  0.4  -\n",
                                &names),
                        "machines|availability|failures / 1||100 / 2|0.5| / 3|0.4|");
}

static void doubtful_input_is_named(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"machines;availability\n1;9,267\n", "t.csv:2: availability: '9,267' could have"},
        {"machines,availability\n1,90,7\n", "t.csv:2: 3 cells under 2 headers"},
        {"machines,1,2\navailability,90,7,89,9\n", "t.csv:2: the rows of this sideways"},
        {"machines availability failures\n1 0.9\n", "t.csv:2: 2 values under 3 headers"},
        {"512,480,533\n470,498,505\n", "'512,480,533' could be one number or several"},
        {"hours\n512 480\n470 498\n", "t.csv:2: '512 480' could be one number or two"},
        {"1,5\n2,25\n", "t.csv:1: '1,5' could be one number or two"},
        {"machines,availability\n1,0.9\n2,\"0.8\n", "t.csv:3: a quotation mark"},
        {"machines,availability\n1,NaN\n", "t.csv:2: availability: expected a finite number"},
        {"availability\n0.9\n#DIV/0!\n", "t.csv:3: availability: expected a finite number"},
        {"machines,availability\n1,1e999\n", "finite number, not '1e999'"},
        {"machines,availability\n1,0.9\n2,about 0.8\n", "expected a number, not 'about 0.8'"},
        {"machines,availability\n1,0.9\nTotal,0.9\n", "t.csv:3: machines: expected a number"},
        {"machines,availability\n", "found no numbers"},
        {"\n\n", "the file is empty"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(flatten(cases[i][0], &names), cases[i][1]);
    }
}

static void the_last_digit_is_kept(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double unit;
    } cases[] = {{"84.20", 0.01}, {"84,2 %", 0.1}, {"7", 1}, {"8.57E-4", 1e-6}, {"1 000.0", 0.1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct input_number number;
        assert_int_equal(input_scan(cases[i].text, (struct input_marks){0}, &number), INPUT_NUMBER);
        assert_close(number.unit, cases[i].unit, 1e-12);
    }
}

static void titles_and_notes_are_listed(void **state) {
    (void)state;
    struct input_table input;
    struct error error;
    assert_ok(input_table_parse("t", upright[7], &names, &input, &error), &error);
    assert_int_equal(input.skipped_count, 3);
    assert_string_equal(input.skipped[0].text, "Table 3");
    assert_int_equal(input.skipped[2].line, 9);
    input_table_free(&input);
}

static enum status parse_each(void *context) {
    struct input_table input;
    struct error error;
    const enum status status = input_table_parse("t", context, &names, &input, &error);
    input_table_free(&input);
    return status;
}

static void allocations_may_fail(void **state) {
    (void)state;
    fail_each_allocation(parse_each, (void *)upright[7]);
    fail_each_allocation(parse_each, (void *)upright[9]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_clean_cells),
        cmocka_unit_test(a_header_is_found_without_names),
        cmocka_unit_test(a_sideways_table_is_turned),
        cmocka_unit_test(aligned_cells_may_be_empty),
        cmocka_unit_test(doubtful_input_is_named),
        cmocka_unit_test(the_last_digit_is_kept),
        cmocka_unit_test(titles_and_notes_are_listed),
        cmocka_unit_test(allocations_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
