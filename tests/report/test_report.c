#include <stdlib.h>
#include <string.h>

#include "report/study.h"
#include "tests/support/program.h"

/* With the project's data beside it. */
static struct outcome report(const char *sections, const char *then) {
    char study[4096];
    snprintf(study, sizeof study, "format: 1\ntitle: <T>\nsections:\n%s\n", sections);
    program_write("study.yaml", study);
    return program_run("ln -sfn \"$PWD/data\" $WORK/data && trivet report $WORK/study.yaml "
                       "-o $WORK/new/out >$WORK/log && cd $WORK/new/out && %s",
                       then);
}

static void expect(const char *sections, const char *then, const char *const *parts) {
    struct outcome outcome = report(sections, then);
    assert_exit(&outcome, 0);
    for (; *parts; parts++) {
        assert_contains(outcome.out, *parts);
    }
    outcome_free(&outcome);
}

#define EXPECT(sections, then, ...) expect(sections, then, (const char *[]){__VA_ARGS__, NULL})

static void a_sweep_gives_the_workshops_profit_in_every_format(void **state) {
    (void)state;
    EXPECT("  p: {kind: sweep, model: data/models/workshop.yaml, set: {repairers: 1..5}, "
           "metrics: profit}",
           "cat p.md p.csv p.tex index.html; grep -c '<circle' p.1.svg", "| 1 | 16.60538 |",
           "| 2 | 22.71273 |", "| 3 | 22.34408 |", "4 & 20.55784 &", "\n5,profit,18.571428571",
           "<svg", "<h1>&lt;T&gt;</h1>", "The solvers agree", "</html>\n6\n");
}

static void the_command_line_gives_the_length_that_a_section_lacks(void **state) {
    (void)state;
    static const char *const forms[] = {", events: 30000", ""};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        struct outcome outcome =
            program_run("echo \"{format: 1, sections: {p: {kind: sweep, model: "
                        "$PWD/data/models/workshop.yaml%s}}}\" "
                        ">$WORK/s.yaml && trivet report $WORK/s.yaml -o $WORK/%zu --events %s && "
                        "cmp $WORK/0/p.csv $WORK/%zu/p.csv",
                        forms[i], i, i ? "30000" : "50000", i);
        assert_exit(&outcome, 0);
        outcome_free(&outcome);
    }
}

/* The pair is down for 5.758157e-8 of the time, and with lives 100 times as long, for 5.76e-12. */
static void nines_can_be_counted(void **state) {
    (void)state;
    EXPECT("  p: {kind: sweep, model: data/models/duplex.yaml, metrics: availability, "
           "set: {modules.disk.failure.mean: '1e5,1e7,1e10'}}",
           "cat p.md", "| 99.999994242 |", "| 99.9999999994240 | 99.99999999942",
           "| &gt;99.99999999999 | &gt;99.99999999999 |");
}

/* The first of five machines with lives of mean 10 stops after 2. */
static void a_fleet_without_repairers_is_reported(void **state) {
    (void)state;
    EXPECT("  p: {kind: sweep, model: data/models/workshop.yaml, set: {repairers: 0}}\n"
           "  t: {kind: trace, model: data/models/workshop.yaml, set: {repairers: 0}}",
           "cat p.md index.html", "| time_to_stop | 2.000000 |", "The solvers agree",
           "The first 5 events");
}

static void printed_values_that_differ_are_marked(void **state) {
    (void)state;
    EXPECT("  p: {kind: published, model: data/models/plant-b-spare.yaml, exact: true, "
           "table: data/tables/plant-b-spare.analytic.csv, tolerance: 0.1}",
           "cat p.md index.html; grep -c l8.8m p.1.svg; ! grep l8.8m p.2.svg",
           "| 0 | 1 | availability (%) | 91.6722 | 91.6722 | consistent |",
           "| 0.5 | 1 | availability (%) | 88.7120 | 91.2130 | differs |", "5 of 9",
           "</html>\n6\n"); /* five crosses, and one in the legend */
}

static void a_table_may_have_its_own_headers_and_length(void **state) {
    (void)state;
    program_write("own.csv", "N;D(%);who\n1;95,0236;a\n2;93,3156;b\n");
    EXPECT("  p: {kind: published, model: data/models/plant-a-spare.yaml, table: own.csv, "
           "columns: {N: machines, D(%): availability, who: }, length: {failures: 1e7}, "
           "tolerance: 0.1}",
           "cat p.md", "| 1 | 95.0236 | 95.0262 | -0.8 | consistent |", "| 2 | 93.3156 | 94.5649 |",
           "differs");
}

static void the_depots_figures_come_out(void **state) {
    (void)state;
    EXPECT("  b: {kind: bounds, model: data/models/depot-simple.yaml}\n"
           "  i: {kind: intervals, events: 2e5, confidence: 0.999, cases: [{name: simple, "
           "model: data/models/depot-simple.yaml, printed: [427.73, 472.66], "
           "metrics: [damaged.response_time, fix.response_time]}]}",
           "cat b.demands.md b.summary.md i.md", "80.0000 | bottleneck", "171.120", "33.3890",
           "31.2500", "0.0125000", "2.13900", "| 419.188 | 427.73 to 472.66 | no |", "| yes |");
}

static void samples_and_traces_have_tables_and_charts(void **state) {
    (void)state;
    EXPECT("  s: {kind: samples, samples: [{file: data/samples/failure-b.txt, bins: 18}]}\n"
           "  t: {kind: trace, model: data/models/welders.yaml, label: current, events: 1000}",
           "cat s.md s.laws.md s.1.svg t.csv t.1.svg t.2.svg",
           "| 18 | 0.24530 | 0.00036610 | 0.259851 | 0.231275 | 0.290067 | 0.4178 |",
           "rate: 0.259851}", "least squares", "0,start,0", ">current<", ">exact<");
}

static void fixed_steps_show_their_bias(void **state) {
    (void)state;
    struct outcome outcome =
        report("  f: {kind: fixed-step, model: data/models/workshop.yaml, dt: 1, events: 3e5, "
               "metrics: p_down.0}",
               "test -s f.cost.tex && tail -n 1 f.csv | cut -d, -f2,5,8 | tr , ' '");
    assert_exit(&outcome, 0);
    char *at = outcome.out;
    assert_close(strtod(at, &at), 0.137179, 0.035);
    assert_close(strtod(at, &at), 0.166091, 0.035);
    assert_close(strtod(at, &at), 0.166091, 5e-6);
    outcome_free(&outcome);
}

static void names_stay_text(void **state) {
    (void)state;
    program_write("odd.yaml", "{kind: fleet, machines: 1, modules: {"
                              "'=<i>|%': {failure: {rate: 1}, repair: {rate: 4}},"
                              "'b, c': {failure: {rate: 1}, repair: {rate: 4}}}}");
    EXPECT("  t: {kind: trace, model: odd.yaml, title: <i>x, text: <i>y, label: <i>z, events: 200,"
           " set: {discipline: priority, order: ['b, c', '=<i>|%']}}",
           "! grep '<i>' index.html t.md t.tex t.*.svg && cat index.html t.md t.tex",
           "<h2>&lt;i&gt;x</h2>", "=&lt;i&gt;\\|%", "=\\textless{}i\\textgreater{}\\textbar{}\\%");
}

static void bad_studies_are_refused_and_leave_the_output_whole(void **state) {
    (void)state;
    static const char good[] =
        "  a: {kind: bounds, model: data/models/workshop.yaml, title: %s}\n%s";
    static const char *const bad[][2] = {
        {"  b: {kind: swep}", "study.yaml:5: sections.b.kind"},
        {"  b: {kind: sweep, modle: x}", "did you mean 'model'"},
        {"  b: {kind: sweep, model: lost.yaml}", "lost.yaml"},
        {"  ../b: {kind: sweep}", "only letters"},
        {"  b: {kind: sweep, model: data/models/workshop.yaml, metrics: proft}", "profit"},
        {"  b: {kind: sweep, model: data/models/workshop.yaml, confidence: 95}", "less than 1"},
        {"  b: {kind: trace, model: data/models/workshop.yaml, set: {machines: 1..2}}", "no sweep"},
        {"  b: {kind: samples, samples: []}", "at least one"},
        {"  b: {kind: fixed-step, model: data/models/workshop.yaml, dt: 50}", "at most 4"},
    };
    char sections[512];
    snprintf(sections, sizeof sections, good, "before", "");
    struct outcome before = report(sections, "cksum *");
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        snprintf(sections, sizeof sections, good, "after", bad[i][0]);
        struct outcome outcome = report(sections, "true");
        assert_exit(&outcome, 2);
        assert_contains(outcome.err, bad[i][1]);
        outcome_free(&outcome);
    }
    struct outcome after = program_run("cd $WORK/new/out && cksum *");
    assert_contains(before.out, "index.html");
    assert_string_equal(before.out, after.out);
    outcome_free(&before);
    outcome_free(&after);
}

static void the_bundled_studies_load_and_cover_every_table(void **state) {
    (void)state;
    struct outcome paths = program_run("ls data/studies/*.yaml");
    char *rest = paths.out;
    assert_contains(paths.out, "depot.yaml");
    for (char *path = strsep(&rest, "\n"); *path; path = strsep(&rest, "\n")) {
        struct study study = {.options = solver_defaults()};
        struct error error;
        assert_ok(study_read(path, &study, &error), &error);
        study_free(&study);
    }
    struct outcome unused = program_run("cd data && for file in tables/* samples/*; do "
                                        "grep -q $file studies/*.yaml || echo $file; done");
    assert_string_equal(unused.out, "");
    outcome_free(&paths);
    outcome_free(&unused);
}

static enum status attempt(void *folder) {
    char path[1024];
    snprintf(path, sizeof path, "%s/small.yaml", (const char *)folder);
    struct study study = {.options = solver_defaults(), .folder = folder};
    struct error error;
    enum status status = study_read(path, &study, &error);
    status = status == STATUS_OK ? study_run(&study, &error) : status;
    status = status == STATUS_OK ? file_set_commit(&study.files, &error) : status;
    study_free(&study);
    return status;
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    program_write(
        "one.yaml",
        "{kind: fleet, machines: 1, modules: {m: {failure: {rate: 1}, repair: {rate: 4}}}}");
    program_write("small.yaml", "sections: {s: {kind: sweep, model: one.yaml, metrics: down, "
                                "events: 200, set: {machines: 1..2}}}");
    struct outcome work = program_run("printf %%s \"$WORK\"");
    fail_each_allocation(attempt, work.out);
    outcome_free(&work);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sweep_gives_the_workshops_profit_in_every_format),
        cmocka_unit_test(the_command_line_gives_the_length_that_a_section_lacks),
        cmocka_unit_test(nines_can_be_counted),
        cmocka_unit_test(a_fleet_without_repairers_is_reported),
        cmocka_unit_test(printed_values_that_differ_are_marked),
        cmocka_unit_test(a_table_may_have_its_own_headers_and_length),
        cmocka_unit_test(the_depots_figures_come_out),
        cmocka_unit_test(samples_and_traces_have_tables_and_charts),
        cmocka_unit_test(fixed_steps_show_their_bias),
        cmocka_unit_test(names_stay_text),
        cmocka_unit_test(bad_studies_are_refused_and_leave_the_output_whole),
        cmocka_unit_test(the_bundled_studies_load_and_cover_every_table),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
