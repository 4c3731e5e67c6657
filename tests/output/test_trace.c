#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

#include "output/views/trace_chart.h"
#include "output/views/trace_log.h"
#include "tests/support/program.h"

static void the_log_follows_failures_and_repairs(void **state) {
    (void)state;
    struct outcome outcome =
        program_run("trivet trace data/models/workshop.yaml --until 200 --format json");
    json_t *json = program_json(&outcome);
    json_t *events = json_at(json, "events");
    assert_in_range(json_array_size(events), 80, 190); /* about 135 */
    double time = 0;
    json_int_t down = 0;
    for (size_t i = 1; i < json_array_size(events); i++) {
        json_t *event = json_array_get(events, i);
        const double next = json_number_value(json_at(event, "time"));
        assert_true(next >= time && next <= 200);
        time = next;
        down += strstr(json_string_value(json_at(event, "event")), "fails") ? 1 : -1;
        assert_int_equal(json_integer_value(json_at(event, "down")), down);
        assert_int_equal(*json_string_value(json_at(event, "queue")) != '\0', down > 2);
    }
    json_decref(json);
    outcome_free(&outcome);
}

static void a_network_keeps_its_customers_in_every_row(void **state) {
    (void)state;
    struct outcome outcome =
        program_run("trivet trace data/models/depot.yaml --events 500 --format csv | "
                    "awk -F, 'NR == 1 {print $3} $3 + $4 + $5 + $6 + $7 + $8 == 20 {n++} "
                    "END {print n, NR}'");
    assert_string_equal(outcome.out, "running\n501 502\n");
    outcome_free(&outcome);
}

/* Nobody waits, so each welder is on the line for a third of the time, independently. */
static void running_estimates_close_in_on_the_binomial_law(void **state) {
    (void)state;
    struct trial trial;
    struct chart charts[TRACE_CHARTS] = {0};
    trial_open(&trial, "welders", NULL, NULL);
    const struct trace trace = {&trial.model, solver_defaults(), .until = 100,
                                .run_events = 300000};
    assert_ok(trace_charts(&trace, charts, &trial.error), &trial.error);
    assert_true(charts[0].series[0].points[charts[0].series[0].count - 1].x == 100);
    for (unsigned i = 0; i < 4; i++) {
        const struct chart_series *estimate = &charts[1].series[i];
        const double share = 100 * gsl_ran_binomial_pdf(5 + i, 1.0 / 3, 20);
        assert_close(estimate->points[estimate->count - 1].y, share, 0.04);
        assert_close(charts[1].series[5 + 2 * i].points[0].y, share, 1e-9);
    }
    chart_free(&charts[0]);
    chart_free(&charts[1]);
    trial_close(&trial);
}

static void a_plot_says_when_there_is_nothing_exact(void **state) {
    (void)state;
    struct outcome outcome = program_run(
        "trivet trace data/models/depot.yaml --run-events 1000 --set stations.test_fix.servers=2 "
        "--plot $WORK/p.svg --label '<b>' && cat $WORK/p.svg");
    assert_exit(&outcome, 0);
    assert_contains(outcome.out, "no solver has exact values");
    assert_contains(outcome.out, ">&lt;b&gt;</text>");
    outcome_free(&outcome);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_log_follows_failures_and_repairs),
        cmocka_unit_test(a_network_keeps_its_customers_in_every_row),
        cmocka_unit_test(running_estimates_close_in_on_the_binomial_law),
        cmocka_unit_test(a_plot_says_when_there_is_nothing_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
