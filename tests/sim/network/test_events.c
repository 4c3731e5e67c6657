/* The network simulator's state after every event, and its paths in words. */
#include <stdio.h>

#include "sim/network/events/events.h"
#include "sim/network/events/sums.h"
#include "tests/sim/network/random_network.h"
#include "tests/sim/runs.h"

enum {
    MOST_CUSTOMERS = 14
};

/* What one customer is doing. */
struct seen {
    int places; /* in which it was found: exactly one */
    bool served;
    double left; /* of its work, where a shared station knows it */
    uint32_t stage;
    double arrived;
};

static void see(const struct network_sim *sim, struct seen *seen, uint32_t customer, bool served,
                double left) {
    const struct customer *own = &sim->customers[customer];
    seen[customer] =
        (struct seen){seen[customer].places + 1, served, left, own->stage, own->arrived};
}

static void see_station(const struct network_sim *sim, const struct station_state *station,
                        struct seen *seen) {
    uint32_t waiting = 0;
    for (const struct line *line = station->lines; line < station->lines + station->line_count;
         line++) {
        for (uint32_t at = line->first; at != NETWORK_NONE;
             at = sim->customers[at].next, waiting++) {
            see(sim, seen, at, station->kind == SERVICE_POOLED, sim->customers[at].work);
            assert_ptr_equal(sim->stages[seen[at].stage].line, line);
        }
    }
    if (station->kind == SERVICE_SINGLE && station->present > 0) {
        see(sim, seen, station->serving, true, 0);
    }
    const double served = station->served + station->rate * (sim->now - station->since);
    for (uint32_t i = 0; station->kind == SERVICE_SHARED && i < station->serving; i++) {
        see(sim, seen, station->tasks[i].customer, true, station->tasks[i].end - served);
        assert_true(station->tasks[i].end >= station->tasks[i > 0 ? (i - 1) / 2 : 0].end);
    }
    const uint32_t spare = station->present > station->most_in_service
                               ? station->present - station->most_in_service
                               : 0;
    assert_int_equal(waiting, station->kind == SERVICE_POOLED ? station->present : spare);
    assert_int_equal(isfinite(calendar_time(&sim->calendar, station->slot)), station->present > 0);
}

/* Nobody waits for one who came later to the same line, or for a lower rank that could yield. */
static void check_turn(const struct network_sim *sim, const struct seen *waits,
                       const struct seen *served) {
    const struct stage_state *a = &sim->stages[waits->stage];
    const struct stage_state *b = &sim->stages[served->stage];
    if (a->line == b->line) {
        assert_true(served->arrived <= waits->arrived);
    } else if (a->station == b->station && a->station->spec->preempt != PREEMPT_NONE) {
        const bool due = calendar_time(&sim->calendar, a->station->slot) <= sim->now + 1e-9;
        assert_true(due || b->spec->rank < a->spec->rank);
    }
}

static void check_state(const struct network_sim *sim, struct seen *seen) {
    memset(seen, 0, MOST_CUSTOMERS * sizeof *seen);
    for (uint32_t i = 0; i < sim->station_count; i++) {
        see_station(sim, &sim->stations[i], seen);
    }
    assert_true(calendar_first_time(&sim->calendar) >= sim->now);
    for (uint32_t i = 0; i < sim->customer_count; i++) {
        assert_int_equal(seen[i].places, 1);
        assert_true(seen[i].left > -1e-9);
        for (uint32_t j = 0; !seen[i].served && j < sim->customer_count; j++) {
            if (seen[j].served) {
                check_turn(sim, &seen[i], &seen[j]);
            }
        }
    }
}

/* With several servers of speed 1 that resume, work falls by the time in service and by nothing
 * else. Returns the pre-emptions. */
static size_t check_work(const struct network_sim *sim, const struct seen *before,
                         const struct seen *after, uint32_t moved, double elapsed) {
    size_t preempted = 0;
    for (uint32_t i = 0; i < sim->customer_count; i++) {
        const struct station *station = sim->stages[before[i].stage].station->spec;
        if (station->preempt == PREEMPT_RESUME && station->servers > 1 && before[i].left > 0) {
            const double left = i == moved ? 0 : after[i].left;
            assert_true(fabs(before[i].left - before[i].served * elapsed - left) < 1e-9);
            preempted += i != moved && before[i].served && !after[i].served;
        }
    }
    return preempted;
}

static size_t follow_random_network(uint64_t number) {
    char text[RANDOM_NETWORK_SIZE];
    struct trial trial;
    struct arena arena = {0};
    struct seen seen[2][MOST_CUSTOMERS];
    size_t preempted = 0;
    random_network(number, text);
    trial_open(&trial, text, NULL, NULL);
    struct network_sim *sim =
        network_sim_open(&trial.model.network, &trial.metrics, isa_best(), false, &arena);
    assert_non_null(sim);
    network_sim_start(sim, (struct stream_key){.seed = number}, number % 2);
    check_state(sim, seen[0]);
    for (size_t i = 1; i <= 600; i++) {
        const double then = sim->now;
        const struct network_sim_event event = network_sim_step(sim);
        assert_true(sim->now >= then);
        check_state(sim, seen[i % 2]);
        preempted += check_work(sim, seen[1 - i % 2], seen[i % 2], event.customer, sim->now - then);
        if (i % 250 == 0) {
            network_sim_settle(sim);
        }
    }
    arena_free(&arena);
    trial_close(&trial);
    return preempted;
}

static void invariants_hold_on_random_networks(void **state) {
    (void)state;
    size_t preempted = 0;
    for (uint64_t number = 0; number < 300; number++) {
        preempted += follow_random_network(number);
    }
    assert_true(preempted > 500);
}

static enum status write_event(void *file, const struct trace_event *event, struct error *error) {
    (void)error;
    fprintf(file, "%g|%s|%s|%s|%s\n", event->time, event->event, event->machines, event->repairers,
            event->queue);
    return STATUS_OK;
}

static void assert_path(const char *settings, double until, const char *expected) {
    static const char model[] =
        "{kind: network, population: {away: 1, low: 3}, stations: {out: {servers: infinite}, "
        "cpu: {servers: 2, discipline: priority, order: [high, low], preempt: resume}}, stages: {"
        "away: {at: out, time: {dist: deterministic, mean: 3}, next: high}, "
        "high: {at: cpu, time: {dist: deterministic, mean: 0.5}, next: away}, "
        "low: {at: cpu, time: {dist: deterministic, mean: 4}, next: low}}}";
    char text[2048] = "";
    struct trial trial;
    trial_open(&trial, model, settings, NULL);
    FILE *file = fmemopen(text, sizeof text, "w");
    assert_non_null(file);
    const struct run_options options = runs_options(0);
    const struct trace_sink sink = {.words = true, .take = write_event, .context = file};
    assert_ok(sim_trace(&trial.model, &options, until, &sink, &trial.error), &trial.error);
    assert_int_equal(fclose(file), 0);
    assert_contains(text, expected);
    trial_close(&trial);
}

static void a_preempted_customer_resumes_or_restarts_first(void **state) {
    (void)state;
    assert_path(NULL, 5,
                "0|start|away 1, high 0, low 3|low 2|cpu: low\n"
                "3|away to high|away 0, high 1, low 3|high 1, low 1|cpu: low, low\n"
                "3.5|high to away|away 1, high 0, low 3|low 2|cpu: low\n"
                "4|low to low|away 1, high 0, low 3|low 2|cpu: low\n"
                "4.5|low to low|");
    assert_path("stations.cpu.preempt=restart", 7,
                "4|low to low|away 1, high 0, low 3|low 2|cpu: low\n6.5|away to high|");
    assert_path("stations.cpu.preempt=none", 5, "4.5|high to away|");
}

static void a_service_that_is_just_ending_is_not_restarted(void **state) {
    (void)state;
    assert_path("stations.cpu.preempt=restart stages.away.time.mean=4", 4,
                "4|away to high|away 0, high 1, low 3|low 2|cpu: high, low\n"
                "4|low to low|away 0, high 1, low 3|high 1, low 1|cpu: low, low\n"
                "4|low to low|");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(invariants_hold_on_random_networks),
        cmocka_unit_test(a_preempted_customer_resumes_or_restarts_first),
        cmocka_unit_test(a_service_that_is_just_ending_is_not_restarted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
