/* The unit of time changes no path. Times in whole numbers add up exactly, so their path is the
 * model's own, and the same times in tenths or thirds must follow it with the same random numbers.
 */
#include "tests/sim/runs.h"

#include <string.h>

#include "base/text.h"
#include "sim/fleet/events/events.h"
#include "sim/network/events/events.h"

enum {
    MODELS = 600,
    EVENTS = 4000,
    EVENTS_OFF_GRID = 1000, /* with random times too: some paths magnify rounding and then part */
    TEXT = 2048,
};

static const double UNITS[] = {0.1, 0.3, 0.007, 1.0 / 3};

static uint32_t pick(struct stream *stream, uint32_t least, uint32_t most) {
    return least + stream_below(stream, most - least + 1);
}

/* One time in five is random. */
static void add_time(char *text, struct stream *stream, const char *key, uint32_t most,
                     double unit) {
    const double mean = pick(stream, 1, most) * unit;
    text_append(text, TEXT, "%s: {dist: %s, mean: %.15g}, ", key,
                pick(stream, 0, 4) ? "deterministic" : "exponential", mean);
}

/* One in eight is large enough for the calendar queue. */
static void write_fleet(char *text, struct stream *stream, double unit) {
    static const char *const rules[] = {"fcfs", "random", "priority, preempt: resume",
                                        "stopped-first, preempt: restart"};
    const uint32_t size = pick(stream, 0, 7) ? 1 : 70;
    const uint32_t pool = pick(stream, 0, 3) / 3;
    const uint32_t machines = size * pick(stream, 1, 4);
    const uint32_t repairers = size * pick(stream, 1, 3);
    text_append(text, TEXT,
                "{kind: fleet, machines: %u, repairers: %u, pool: %u, discipline: %s, modules: {",
                machines, repairers, pool, rules[pick(stream, 0, 3)]);
    for (uint32_t m = pick(stream, 1, 3); m > 0; m--) {
        text_append(text, TEXT, "m%u: {", m);
        add_time(text, stream, "failure", 21, unit);
        add_time(text, stream, "repair", 4, unit);
        text_append(text, TEXT, "spares: %u, ", pool ? 0 : pick(stream, 0, 2));
        text_append(text, TEXT, "dormancy: %u}, ", pick(stream, 0, 1));
    }
    text_append(text, TEXT, "}}");
}

static void write_network(char *text, struct stream *stream, double unit) {
    static const char *const rules[] = {"fcfs", "priority", "priority, preempt: resume",
                                        "priority, preempt: restart"};
    const uint32_t stages = pick(stream, 3, 5);
    const bool open = pick(stream, 0, 2) == 0;
    text_append(text, TEXT, "{kind: network, stations: {");
    for (uint32_t i = 0; i < 2; i++) {
        const uint32_t servers = pick(stream, 1, 3);
        const uint32_t rule = pick(stream, 0, 3);
        text_append(text, TEXT, "q%u: {servers: %u, discipline: %s", i, servers, rules[rule]);
        for (uint32_t stage = i; rule > 0 && stage < stages; stage += 2) {
            text_append(text, TEXT, "%ss%u%s", stage == i ? ", order: [" : "", stage,
                        stage + 2 < stages ? ", " : "]");
        }
        text_append(text, TEXT, "}, ");
    }
    text_append(text, TEXT, "}, stages: {");
    for (uint32_t i = 0; i < stages; i++) {
        text_append(text, TEXT, "s%u: {at: q%u, ", i, i % 2);
        add_time(text, stream, "time", 7, unit);
        if (open) {
            add_time(text, stream, "patience", 9, unit);
        }
        if (!open || i + 1 < stages) {
            text_append(text, TEXT, "next: {s%u: 0.7, s%u: 0.3}", (i + 1) % stages, i);
        }
        text_append(text, TEXT, "}, ");
    }
    if (open) {
        text_append(text, TEXT, "}, arrivals: {");
        add_time(text, stream, "s0", 12, unit);
    } else {
        text_append(text, TEXT, "}, population: {s0: %u", pick(stream, 2, 6));
    }
    text_append(text, TEXT, "}}");
}

static void follow_fleet(const struct trial *trial, struct arena *arena, uint64_t *path) {
    struct fleet_sim *sim = fleet_sim_open(&trial->model.fleet, &trial->metrics, isa_best(), arena);
    assert_non_null(sim);
    fleet_sim_seed(sim, (struct stream_key){.seed = 1});
    fleet_sim_reset(sim, false);
    for (size_t i = 0; i < EVENTS; i++) {
        const struct fleet_sim_event event = fleet_sim_step(sim);
        path[i] = 2 * (uint64_t)event.unit + event.repair;
    }
}

static void follow_network(const struct trial *trial, bool full, struct arena *arena,
                           uint64_t *path) {
    struct network_sim *sim =
        network_sim_open(&trial->model.network, &trial->metrics, isa_best(), full, arena);
    assert_non_null(sim);
    network_sim_start(sim, (struct stream_key){.seed = 1}, false);
    for (size_t i = 0; i < EVENTS; i++) {
        const struct network_sim_event event = network_sim_step(sim);
        path[i] = (uint64_t)event.from << 32 | event.to;
    }
}

static void follow(uint32_t index, bool fleet, double unit, char *text, uint64_t *path) {
    struct stream stream;
    struct trial trial;
    struct arena arena = {0};
    stream_start(&stream, (struct stream_key){.seed = index}, isa_best());
    text[0] = '\0';
    (fleet ? write_fleet : write_network)(text, &stream, unit);
    trial_open(&trial, text, NULL, NULL);
    if (fleet) {
        follow_fleet(&trial, &arena, path);
    } else {
        follow_network(&trial, index % 3 == 0, &arena, path);
    }
    arena_free(&arena);
    trial_close(&trial);
}

static void assert_units_change_nothing(bool fleet) {
    static uint64_t whole[EVENTS];
    static uint64_t scaled[EVENTS];
    char text[TEXT];
    for (uint32_t index = 0; index < MODELS; index++) {
        follow(index, fleet, 1, text, whole);
        follow(index, fleet, UNITS[index % COUNT_OF(UNITS)], text, scaled);
        const size_t events = strstr(text, "exponential") ? EVENTS_OFF_GRID : EVENTS;
        for (size_t i = 0; i < events; i++) {
            if (whole[i] != scaled[i]) {
                fail_msg("event %zu differs in %s", i, text);
            }
        }
    }
}

static void a_fleet_takes_the_same_path_in_any_unit(void **state) {
    (void)state;
    assert_units_change_nothing(true);
}

static void a_network_takes_the_same_path_in_any_unit(void **state) {
    (void)state;
    assert_units_change_nothing(false);
}

/* Every third filter fails with the motor. A separate simulation in whole numbers gives 0.3885 if
 * either is first as often. With rounding to decide, it was 0.434. */
static void lives_that_end_together_on_paper_fail_in_random_order(void **state) {
    (void)state;
    struct trial trial;
    runs_solve(&trial,
               "{kind: fleet, machines: 2, modules: {"
               "filter: {failure: {dist: deterministic, mean: 0.7}, "
               "repair: {dist: uniform, min: 0.1, max: 0.2}, spares: 1}, "
               "motor: {failure: {dist: deterministic, mean: 2.1}, "
               "repair: {dist: uniform, min: 0.2, max: 0.6}}}}",
               NULL, "down", runs_options(0));
    assert_covers(&trial, "down", 0.3885);
    trial_close(&trial);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fleet_takes_the_same_path_in_any_unit),
        cmocka_unit_test(a_network_takes_the_same_path_in_any_unit),
        cmocka_unit_test(lives_that_end_together_on_paper_fail_in_random_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
