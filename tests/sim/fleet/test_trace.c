#include <math.h>
#include <stdio.h>
#include <string.h>

#include "tests/sim/runs.h"

struct log {
    size_t lines;
    size_t refuse_at; /* 0 for never */
    double time;
    bool cut; /* a text had no room for all */
    char text[8192];
};

static enum status take(void *context, const struct trace_event *event, struct error *error) {
    struct log *log = context;
    const size_t used = strlen(log->text);
    assert_true(event->time >= log->time);
    log->time = event->time;
    log->cut = log->cut || strstr(event->queue, "...");
    snprintf(&log->text[used], sizeof log->text - used, "%g|%s|%s|%s|%s|%zu\n", event->time,
             event->event, event->machines, event->repairers, event->queue, event->down);
    return ++log->lines == log->refuse_at ? FAIL(error, STATUS_IO, "full") : STATUS_OK;
}

static enum status trace(const char *model, const char *settings, uint64_t events, double until,
                         struct log *log) {
    struct trial trial;
    const struct run_options options = runs_options(events);
    const struct trace_sink sink = {.words = true, .take = take, .context = log};
    trial_open(&trial, model, settings, NULL);
    const enum status status = sim_trace(&trial.model, &options, until, &sink, &trial.error);
    trial_close(&trial);
    return status;
}

/* Worked by hand. A's repair has 2 of its 3 left when B pre-empts it, and the spare of A does not
 * age while the machine is stopped. */
static void a_fleet_without_chance_takes_the_path_worked_out(void **state) {
    (void)state;
    static const char model[] =
        "{kind: fleet, machines: 1, discipline: stopped-first, preempt: resume, modules: {"
        "A: {spares: 1, failure: {dist: deterministic, mean: 4}, "
        "repair: {dist: deterministic, mean: 3}},"
        "B: {failure: {dist: deterministic, mean: 5}, repair: {dist: deterministic, mean: 2}}}}";
    struct log log = {0};
    assert_int_equal(trace(model, NULL, 0, 10, &log), STATUS_OK);
    assert_string_equal(log.text, "0|start|1 up|1 idle||0\n"
                                  "4|1.A fails|1 up (A)|1 on 1.A||0\n"
                                  "5|1.B fails|1 down (A B)|1 on 1.B|1.A|1\n"
                                  "7|1.B repaired|1 up (A)|1 on 1.A||0\n"
                                  "9|1.A repaired|1 up|1 idle||0\n"
                                  "10|1.A fails|1 up (A)|1 on 1.A||0\n");
    log = (struct log){0};
    assert_int_equal(trace(model, "preempt=restart", 0, 10, &log), STATUS_OK);
    assert_contains(log.text, "10|1.A repaired|1 up|1 idle||0\n10|1.A fails|");
}

static void simultaneous_failures_come_in_any_order(void **state) {
    (void)state;
    size_t firsts[3] = {0};
    for (int life = 1; life <= 90; life++) {
        char text[256];
        struct log log = {0};
        snprintf(text, sizeof text,
                 "{kind: fleet, machines: 3, modules: {A: {repair: {mean: 1}, "
                 "failure: {dist: deterministic, mean: %d}}}}",
                 life);
        assert_int_equal(trace(text, NULL, 1, INFINITY, &log), STATUS_OK);
        firsts[strstr(log.text, ".A fails")[-1] - '1']++;
    }
    assert_true(firsts[0] > 10 && firsts[1] > 10 && firsts[2] > 10);
}

static void it_ends_at_its_length_or_when_the_sink_refuses(void **state) {
    (void)state;
    struct log log = {0};
    assert_int_equal(trace("crew", "repairers=1", 300, INFINITY, &log), STATUS_OK);
    assert_int_equal(log.lines, 301);
    assert_contains(log.text, "0|start|all up|1 idle||0\n");
    assert_true(log.cut);
    log = (struct log){.refuse_at = 5};
    assert_int_equal(trace("pool", NULL, 300, INFINITY, &log), STATUS_IO);
    assert_int_equal(log.lines, 5);
    assert_int_equal(trace("pool", NULL, 0, INFINITY, &log), STATUS_BAD_INPUT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fleet_without_chance_takes_the_path_worked_out),
        cmocka_unit_test(simultaneous_failures_come_in_any_order),
        cmocka_unit_test(it_ends_at_its_length_or_when_the_sink_refuses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
