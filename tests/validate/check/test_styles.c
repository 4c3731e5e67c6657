/* Reports in many styles, each from a correct simulator and from one whose service or repair takes
 * 15 % too long. They are made up, with values from birth-death formulas. In the data, a line
 * "@@ MODEL VERDICT STYLE" heads each report. */
#include <string.h>

#include "base/text.h"
#include "tests/support/load.h"
#include "tests/support/support.h"
#include "validate/check/check.h"
#include "validate/check/read/results.h"

static const char *const models[][2] = {
    {"mm1", "{kind: queue, arrivals: {mean: 2}, service: {mean: 1.2}}"},
    {"mmck", "{kind: queue, arrivals: {rate: 2}, service: {mean: 1.2}, servers: 3, capacity: 6}"},
    {"fleet", "{kind: fleet, machines: 8, repairers: 2, modules: {m: {failure: {mean: 40}, repair: "
              "{mean: 5}}}}"},
    {"tandem",
     "{kind: network, arrivals: {cut: {rate: 0.5}}, stations: {saw: {}, bench: {}}, stages: {cut: "
     "{at: saw, time: {mean: 1.2}, next: pack}, pack: {at: bench, time: {mean: 0.8}}}}"},
};

static enum verdict judge(const char *name, const char *report) {
    size_t m = 0;
    while (m + 1 < COUNT_OF(models) && strcmp(models[m][0], name) != 0) {
        m++;
    }
    const struct results_options reading = {
        .length = {strcmp(name, "fleet") == 0 ? LENGTH_FAILURES : LENGTH_CUSTOMERS, 100000}};
    struct check_options options = {.solver = solver_defaults()};
    struct source source;
    struct claim_list claims = {0};
    struct check check;
    struct error error;
    assert_ok(load_source(models[m][1], &source, &error), &error);
    assert_ok(results_parse("out.txt", report, &source, &reading, &claims, &error), &error);
    assert_ok(check_claims(&source, &claims, &options, &check, &error), &error);
    const enum verdict verdict = check.verdict;
    check_free(&check);
    claims_free(&claims);
    source_free(&source);
    return verdict;
}

static void each_report_gets_its_verdict_from_its_length_alone(void **state) {
    (void)state;
    struct arena arena = {0};
    struct error error;
    char *text = NULL;
    size_t count = 0;
    assert_ok(text_read("tests/data/check/styles.txt", &arena, &text, &error), &error);
    for (char *next = text; next; count++) {
        char *report = next + strlen("@@ ");
        next = strstr(report, "\n@@ ");
        if (next) {
            *next++ = '\0';
        }
        char *style = strsep(&report, "\n");
        const char *model = strsep(&style, " ");
        const char *expected = strsep(&style, " ");
        const char *got = verdict_name(judge(model, report));
        if (strcmp(got, expected) != 0) {
            fail_msg("%s gave %s, not %s", style, got, expected);
        }
    }
    assert_true(count >= 100);
    arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_report_gets_its_verdict_from_its_length_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
