/* The full loop's state after every event, and the visits that it reports. */
#include <stdio.h>

#include "sim/network/events/events.h"
#include "sim/network/events/halt.h"
#include "sim/network/events/sums.h"
#include "tests/sim/runs.h"
#include "tests/support/random_open.h"

#define FIXED(mean) "{dist: deterministic, mean: " #mean "}"

/* Nobody waits behind one who came later. Returns those in the line. */
static uint32_t check_line(const struct network_sim *sim, const struct line *line,
                           enum activity activity) {
    uint32_t count = 0;
    double latest = -INFINITY;
    for (uint32_t at = line->first; at != NETWORK_NONE; at = sim->customers[at].next, count++) {
        const struct visit *visit = &sim->visits[at];
        const double came = activity == ACTIVITY_BLOCKED ? visit->stamps.end : visit->entered;
        assert_int_equal(visit->activity, activity);
        assert_true(came >= latest);
        latest = came;
    }
    return count;
}

static void check_station(const struct network_sim *sim, const struct station_state *station) {
    uint32_t by_activity[3] = {0};
    uint32_t in_lines = 0;
    for (uint32_t i = 0; i < sim->customer_count; i++) {
        const uint32_t stage = sim->customers[i].stage;
        by_activity[sim->visits[i].activity] +=
            stage != NETWORK_NONE && sim->stages[stage].station == station;
    }
    for (uint32_t i = 0; i < station->line_count; i++) {
        in_lines += check_line(sim, &station->lines[i], ACTIVITY_WAITING);
    }
    const uint32_t placed = by_activity[ACTIVITY_SERVED] + by_activity[ACTIVITY_BLOCKED];
    assert_int_equal(in_lines, by_activity[ACTIVITY_WAITING]);
    assert_int_equal(station->held, by_activity[ACTIVITY_BLOCKED]);
    assert_int_equal(station->present, in_lines + placed);
    assert_true(station->present <= station->capacity && station->held <= station->servers);
    assert_true(in_lines > 0 ? placed == station->most_in_service
                             : placed <= station->most_in_service);
    assert_int_equal(isfinite(calendar_time(&sim->calendar, station->slot)),
                     by_activity[ACTIVITY_SERVED] > 0 && station->held < station->servers);
    assert_true(check_line(sim, &station->blocked, ACTIVITY_BLOCKED) == 0 ||
                station->present == station->capacity);
}

static void check_stage(const struct network_sim *sim, uint32_t index) {
    const struct stage_state *stage = &sim->stages[index];
    uint32_t number = 0;
    uint32_t waiting = 0;
    uint32_t impatient = 0;
    for (uint32_t i = 0; i < sim->customer_count; i++) {
        if (sim->customers[i].stage == index) {
            const struct visit *visit = &sim->visits[i];
            number++;
            waiting += visit->activity == ACTIVITY_WAITING;
            impatient += visit->impatient;
            assert_int_equal(visit->impatient, stage->patience && !visit->started);
        }
    }
    assert_int_equal(stage->number, number);
    assert_int_equal(stage->waiting, waiting);
    assert_int_equal(stage->patience ? stage->patience->count : 0, impatient);
    for (uint32_t i = 0; i < impatient; i++) {
        assert_true(stage->patience->deadlines[i].end >=
                    calendar_time(&sim->calendar, stage->patience->slot));
    }
}

/* Gives every station of an open network little room, so that it often blocks, and may deadlock. */
static void tighten(struct network *network, unsigned long seed) {
    for (size_t i = 0; network->chains[0].open && i < network->station_count; i++) {
        struct station *station = &network->stations[i];
        station->capacity = station->infinite ? 0 : station->servers + (seed + i) % 3;
    }
}

static void follow_random_network(unsigned long seed, size_t *by_kind) {
    struct random_model model;
    struct trial trial;
    struct arena arena = {0};
    (seed % 5 == 0 ? random_open_queue : random_open_network)(seed, &model);
    trial_open(&trial, model.text, NULL, model.metrics);
    const bool tight = seed % 3 == 0;
    bool deadlocked = false;
    if (tight) {
        tighten(&trial.model.network, seed / 3);
    }
    struct network_sim *sim =
        network_sim_open(&trial.model.network, &trial.metrics, isa_best(), true, &arena);
    assert_non_null(sim);
    network_sim_start(sim, (struct stream_key){.seed = seed}, false);
    for (size_t i = 1; i <= 600; i++) {
        by_kind[network_sim_step(sim).kind]++;
        assert_true(calendar_first_time(&sim->calendar) >= sim->now - sim->tie);
        for (uint32_t k = 0; k < sim->station_count; k++) {
            check_station(sim, &sim->stations[k]);
        }
        for (uint32_t k = 0; k < trial.model.network.stage_count; k++) {
            check_stage(sim, k);
        }
        const bool halted = network_sim_check_halt(sim, &trial.error) != STATUS_OK;
        assert_true(halted ? tight : !deadlocked); /* a deadlock lasts */
        deadlocked = halted;
        if (i % 250 == 0) {
            network_sim_settle(sim);
        }
    }
    arena_free(&arena);
    trial_close(&trial);
}

static void invariants_hold_on_random_open_networks(void **state) {
    (void)state;
    size_t by_kind[EVENT_NONE + 1] = {0};
    for (unsigned long seed = 0; seed < 400; seed++) {
        follow_random_network(seed, by_kind);
    }
    for (size_t kind = 0; kind < EVENT_NONE; kind++) {
        assert_true(by_kind[kind] > 100);
    }
}

/* Which replications a thread ran before must not change a bit. */
static void a_used_simulator_repeats_a_fresh_one(void **state) {
    (void)state;
    for (unsigned long seed = 0; seed < 100; seed++) {
        struct random_model model;
        struct trial trial;
        struct arena arena = {0};
        double ends[2];
        random_open_network(seed, &model);
        trial_open(&trial, model.text, NULL, NULL);
        struct network_sim *sim =
            network_sim_open(&trial.model.network, &trial.metrics, isa_best(), false, &arena);
        assert_non_null(sim);
        for (size_t turn = 0; turn < 2; turn++) {
            network_sim_start(sim, (struct stream_key){.seed = seed}, false);
            ends[turn] = 0;
            for (size_t i = 0; i < 300; i++) {
                network_sim_step(sim);
                ends[turn] += sim->now + sim->stations[i % sim->station_count].served;
            }
        }
        assert_true(ends[0] == ends[1]);
        arena_free(&arena);
        trial_close(&trial);
    }
}

static enum status write_event(void *file, const struct trace_event *event, struct error *error) {
    (void)error;
    fprintf(file, "%g|%s|%s|%s\n", event->time, event->event, event->repairers, event->queue);
    return STATUS_OK;
}

static enum status write_visit(void *file, const struct trace_visit *visit, struct error *error) {
    static const char *const OUTCOMES[] = {"served", "lost", "abandoned", "preempted"};
    (void)error;
    fprintf(file, "  %d at %zu: %g %g %g %g %s\n", (int)visit->customer, visit->stage,
            visit->arrival, visit->start, visit->end, visit->depart, OUTCOMES[visit->outcome]);
    return STATUS_OK;
}

static void assert_path(const char *model, double until, const char *expected) {
    char text[4096] = "";
    struct trial trial;
    trial_open(&trial, model, NULL, NULL);
    FILE *file = fmemopen(text, sizeof text, "w");
    assert_non_null(file);
    const struct run_options options = runs_options(0);
    const struct trace_sink sink = {true, write_event, file, write_visit};
    assert_ok(sim_trace(&trial.model, &options, until, &sink, &trial.error), &trial.error);
    assert_int_equal(fclose(file), 0);
    assert_contains(text, expected);
    trial_close(&trial);
}

static void a_path_with_blocking_is_as_worked_by_hand(void **state) {
    (void)state;
    assert_path("{kind: network, arrivals: {a: " FIXED(
                    1) "}, stations: {one: {capacity: 2}, two: {capacity: "
                       "1}}, stages: {a: {at: one, time: " FIXED(0.5) ", patience: " FIXED(
                           1.5) ", next: b}, "
                                "b: {at: two, time: " FIXED(4) "}}}",
                5.5,
                "2|arrival at a|a 1, b 1|\n"
                "2.5|a blocked by b|a 1 blocked, b 1|\n"
                "3|arrival at a|a 1 blocked, b 1|one: a\n"
                "  4 at 0: 4 nan nan 4 lost\n"
                "4|arrival lost at a|a 1 blocked, b 1|one: a\n"
                "  3 at 0: 3 nan 4.5 4.5 abandoned\n"
                "4.5|a abandoned|a 1 blocked, b 1|\n"
                "5|arrival at a|a 1 blocked, b 1|one: a\n"
                "  1 at 1: 1.5 1.5 5.5 5.5 served\n"
                "  2 at 0: 2 2 2.5 5.5 served\n"
                "5.5|b to exit|a 1, b 1|\n"
                "  2 at 1: 5.5 5.5 nan nan served\n"
                "  5 at 0: 5 5.5 nan nan served\n");
}

static void a_preempted_visit_goes_on_with_the_same_arrival(void **state) {
    (void)state;
    assert_path("{kind: network, arrivals: {high: " FIXED(3) ", low: " FIXED(
                    2.5) "}, stations: {cpu: {discipline: "
                         "priority, order: [high, low], preempt: resume}}, stages: {high: {at: "
                         "cpu, time: " FIXED(0.5) "}, "
                                                  "low: {at: cpu, time: " FIXED(
                                                      1) ", patience: " FIXED(0.1) "}}}",
                4,
                "  1 at 1: 2.5 2.5 3 nan preempted\n"
                "3|arrival at high|high 1|cpu: low\n"
                "  2 at 0: 3 3 3.5 3.5 served\n"
                "3.5|high to exit|low 1|\n"
                "  1 at 1: 2.5 3.5 4 4 served\n");
}

static void one_queue_is_told_without_names(void **state) {
    (void)state;
    assert_path("{kind: queue, arrivals: " FIXED(1) ", service: " FIXED(1.5) ", capacity: 2}", 3,
                "2|arrival|1|1\n  1 at 0: 1 1 2.5 2.5 served\n2.5|departure|1|0\n");
}

static void the_limit_on_customers_is_named(void **state) {
    (void)state;
    struct trial trial;
    struct arena arena = {0};
    trial_open(&trial, "{kind: queue, arrivals: {rate: 1}, service: " FIXED(1e9) "}", NULL, NULL);
    struct network_sim *sim =
        network_sim_open(&trial.model.network, &trial.metrics, isa_best(), false, &arena);
    assert_non_null(sim);
    network_sim_start(sim, (struct stream_key){0}, false);
    network_sim_run(sim, NETWORK_MOST_OPEN_CUSTOMERS + 1);
    assert_int_equal(network_sim_check_halt(sim, &trial.error), STATUS_LIMIT);
    assert_contains(trial.error.message, "at most 4000000 customers");
    arena_free(&arena);
    trial_close(&trial);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(invariants_hold_on_random_open_networks),
        cmocka_unit_test(a_used_simulator_repeats_a_fresh_one),
        cmocka_unit_test(a_path_with_blocking_is_as_worked_by_hand),
        cmocka_unit_test(a_preempted_visit_goes_on_with_the_same_arrival),
        cmocka_unit_test(one_queue_is_told_without_names),
        cmocka_unit_test(the_limit_on_customers_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
