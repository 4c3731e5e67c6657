/* `trivet check` on the solutions that a JMVA file holds. */
#include <string.h>

#include "base/text.h"
#include "tests/model/jmt/fixture.h"
#include "tests/support/program.h"
#include "validate/check/jmt/jmva.h"

static void assert_check(const char *command, int status, const char *text) {
    struct outcome outcome = program_run("%s", command);
    assert_exit(&outcome, status);
    assert_contains(status <= 1 ? outcome.out : outcome.err, text);
    outcome_free(&outcome);
}

#define EDITED(script)                                                                             \
    "sed '" script "' tests/model/jmt/shop.jmva >$WORK/e.jmva && trivet check $WORK/e.jmva"

static void a_right_solution_passes_and_a_stale_one_fails(void **state) {
    (void)state;
    assert_check("trivet check tests/model/jmt/shop.jmva", 0, "23 of 23 values pass");
    assert_check("trivet check tests/model/jmt/shop.jmva --format junit", 0,
                 "R&amp;D@CPU 0.residence_time");
    assert_check(EDITED("s/>1.5</>1.5001</"), 1, "stale");
    assert_check(EDITED("s/population=\"0\"/population=\"1\"/"), 1, "stale");
    assert_check(EDITED("s/meanValue=\"2.5\"/meanValue=\"2.4\"/"), 1, "1 of 23 values fail");
    assert_check("trivet check tests/model/jmt/shop.jmva --set 'population.R&D=2'", 1, "stale");
}

static void files_are_read_as_they_are_saved(void **state) {
    (void)state;
    assert_check("iconv -f UTF-8 -t UTF-16 tests/model/jmt/shop.jmva | trivet check -", 0,
                 "disk.é");
    assert_check(
        "sed 's/UTF-8/ISO-8859-1/; s/$/\\r/' tests/model/jmt/shop.jmva | iconv -f UTF-8 -t "
        "LATIN1 | trivet check -",
        0, "disk.é");
}

static void what_cannot_be_judged_is_said(void **state) {
    (void)state;
    assert_check(EDITED("/<solutions/,/<.solutions/d"), 2, "no stored solution");
    assert_check(EDITED("s/name=\"MVA\"/name=\"Linearizer\"/"), 3, "Linearizer");
    assert_check(EDITED("s/station=\"lounge\"/station=\"gone\"/"), 2, "no station 'gone'");
    assert_check(EDITED("s/meanValue=\"2.5\"/meanValue=\"high\"/"), 2, "found 'high'");
    assert_check(EDITED("s/iteration=\"0\"/iteration=\"4\"/"), 2, "no what-if step 4");
    assert_check(EDITED("s/\"Throughput\"/\"Power\"/"), 0, "6 of the stored values");
    assert_check("trivet check tests/model/jmt/shop.jmva --set 'population.R&D=1,2'", 2,
                 "cannot sweep");
}

static void assert_case(const char *name, const char *script, int status, const char *text) {
    struct outcome outcome =
        program_run("sed '%s' tests/data/jmt/%s.jmva | trivet check - 2>&1", script, name);
    assert_exit(&outcome, status);
    assert_contains(outcome.out, text);
    outcome_free(&outcome);
}

static void what_jmva_does_to_a_model_is_told_from_staleness(void **state) {
    (void)state;
    assert_case("two_servers", "", 3, "JMVA stores an approximation at several servers");
    assert_case("two_servers", "s/>4.0</>4.01</", 1, "stale");
    assert_case("recal", "", 0, "RECAL cuts demands to six decimals");
    assert_case("recal", "s/RECAL/CoMoM/", 0, "8 of 8 values pass");
    assert_case("recal", "s/RECAL/MVA/", 1, "stale");
    assert_case("recal", "s/>0.25</>0.250002</", 1, "stale");
}

static void a_stored_value_that_is_no_number_fails(void **state) {
    (void)state;
    assert_case("nan_stored", "", 1, "JMVA stored NaN for work@gate.residence_time");
    assert_case("nan_stored", "s/NaN/Infinity/", 1, "1 of 4 values fail");
    assert_case("nan_stored", "s/NaN/4.0/", 0, "4 of 4 values pass");
}

static void the_reference_station_rescales_no_stored_value(void **state) {
    (void)state;
    assert_case("nan_stored", "s/NaN/4.0/; s/>4.0</>2.0</; s/>1.0</>2.0</; s/0.25/0.5/", 0,
                "divided by 2");
}

/* The open class leaves the closed one 0.75 of the desk, and finds it with 1.30621 of those. */
static void open_classes_are_judged(void **state) {
    (void)state;
    static const char script[] =
        "s|</model>|<solutions><stationresults station=\"desk\"><classresults "
        "customerclass=\"walkin\"><measure measureType=\"Residence time\" meanValue=\"%s\"/>"
        "</classresults></stationresults></solutions>&|";
    static const char *const values[] = {"7.6874", "7.6974"};
    for (int i = 0; i < 2; i++) {
        char edit[256] = "";
        text_append(edit, sizeof edit, script, values[i]);
        assert_case("mixed", edit, i, "1 of 1 values");
    }
}

static void add_solution(char *text, size_t size, int step, const char *station, const char *type,
                         const char *value) {
    text_append(
        text, size,
        "<solutions iteration='%d'><stationresults station='%s'><classresults customerclass='a'>"
        "<measure measureType='%s' meanValue='%s' successful='true'/>"
        "</classresults></stationresults></solutions>",
        step, station, type, value);
}

/* The older layout, with the workshop at the second step of a what-if analysis. */
static struct fixture workshop(const char *crew, const char *utilization) {
    char after[2048] = "<whatIf type='Customer Numbers' className='a' values='1;5'/>";
    add_solution(after, sizeof after, 0, "floor", "Residence time", "10.0");
    add_solution(after, sizeof after, 1, "floor", "Utilization", "3.33909115068");
    add_solution(after, sizeof after, 1, "floor", "Throughput", "0.667818230136");
    add_solution(after, sizeof after, 1, "crew", "Queue length", "1.66090884932");
    add_solution(after, sizeof after, 1, "crew", "Utilization", utilization);
    return fixture_model(CLASSES("2", "0"), crew, after);
}

static void utilization_has_the_meaning_of_its_kind_of_station(void **state) {
    (void)state;
    static const char dependent[] = STATION("ldstation", "ldstation", "crew", "4;2", "4;2");
    static const struct {
        const char *crew, *utilization;
        int status;
    } cases[] = {
        {dependent, "0.833909115068", 0}, {dependent, "0.667818230136", 1},
        {CREW, "0.667818230136", 0},      {CREW, "1.335636460272", 0},
        {CREW, "0.833909115068", 0},      {CREW, "0.667819230136", 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        program_write("w.jmva", workshop(cases[i].crew, cases[i].utilization).text);
        assert_check("trivet check $WORK/w.jmva", cases[i].status,
                     cases[i].status == 0 ? "5 of 5 values pass" : "1 of 5 values fail");
    }
}

static enum status attempt(void *source) {
    struct sweep sweep = {.axis_count = 1, .axes = &((struct source *)source)->what_if};
    struct check check = {0};
    struct error error;
    const enum status status = check_jmva(source, &sweep, &check, &error);
    check_free(&check);
    return status == STATUS_UNSUPPORTED && strstr(error.message, "memory") ? STATUS_NO_MEMORY
                                                                           : status;
}

static void every_failed_allocation_is_reported(void **state) {
    (void)state;
    struct source source;
    struct error error;
    assert_ok(source_parse("w", workshop(CREW, "0.5").text, &source, &error), &error);
    fail_each_allocation(attempt, &source);
    source_free(&source);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_right_solution_passes_and_a_stale_one_fails),
        cmocka_unit_test(files_are_read_as_they_are_saved),
        cmocka_unit_test(what_cannot_be_judged_is_said),
        cmocka_unit_test(what_jmva_does_to_a_model_is_told_from_staleness),
        cmocka_unit_test(a_stored_value_that_is_no_number_fails),
        cmocka_unit_test(the_reference_station_rescales_no_stored_value),
        cmocka_unit_test(open_classes_are_judged),
        cmocka_unit_test(utilization_has_the_meaning_of_its_kind_of_station),
        cmocka_unit_test(every_failed_allocation_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
