/* The network simulator's state after every event, and its paths in words. */
#include <stdio.h>

#include "sim/network/events/state.h"
#include "tests/sim/network/random_network.h"
#include "tests/sim/runs.h"

enum {
    MOST_CUSTOMERS = 14
};

/* What one customer is doing. */
struct seen {
    int places; /* in which it was found: exactly one */
    bool served;
    double left; /* of its work, where a shared desk knows it */
    uint32_t stage;
    double arrived;
};

static void see(const struct net *net, struct seen *seen, uint32_t customer, bool served,
                double left) {
    const struct customer *own = &net->customers[customer];
    seen[customer] =
        (struct seen){seen[customer].places + 1, served, left, own->stage, own->arrived};
}

static void see_desk(const struct net *net, const struct desk *desk, struct seen *seen) {
    uint32_t waiting = 0;
    for (const struct line *line = desk->lines; line < desk->lines + desk->line_count; line++) {
        for (uint32_t at = line->first; at != NET_NONE; at = net->customers[at].next, waiting++) {
            see(net, seen, at, desk->kind == DESK_POOLED, net->customers[at].work);
            assert_ptr_equal(net->stops[seen[at].stage].line, line);
        }
    }
    if (desk->kind == DESK_SINGLE && desk->present > 0) {
        see(net, seen, desk->serving, true, 0);
    }
    const double served = desk->served + desk->rate * (net->now - desk->since);
    for (uint32_t i = 0; desk->kind == DESK_SHARED && i < desk->serving; i++) {
        see(net, seen, desk->tasks[i].customer, true, desk->tasks[i].end - served);
        assert_true(desk->tasks[i].end >= desk->tasks[i > 0 ? (i - 1) / 2 : 0].end);
    }
    const uint32_t spare = desk->present > desk->seats ? desk->present - desk->seats : 0;
    assert_int_equal(waiting, desk->kind == DESK_POOLED ? desk->present : spare);
    assert_int_equal(isfinite(calendar_time(&net->calendar, desk->slot)), desk->present > 0);
}

/* Nobody waits for one who came later to the same line, or for a lower rank that could yield. */
static void check_turn(const struct net *net, const struct seen *waits, const struct seen *served) {
    const struct stop *a = &net->stops[waits->stage];
    const struct stop *b = &net->stops[served->stage];
    if (a->line == b->line) {
        assert_true(served->arrived <= waits->arrived);
    } else if (a->desk == b->desk && a->desk->station->preempt != PREEMPT_NONE) {
        const bool due = calendar_time(&net->calendar, a->desk->slot) <= net->now + 1e-9;
        assert_true(due || b->stage->rank < a->stage->rank);
    }
}

static void check_state(const struct net *net, struct seen *seen) {
    memset(seen, 0, MOST_CUSTOMERS * sizeof *seen);
    for (uint32_t i = 0; i < net->desk_count; i++) {
        see_desk(net, &net->desks[i], seen);
    }
    assert_true(calendar_first_time(&net->calendar) >= net->now);
    for (uint32_t i = 0; i < net->customer_count; i++) {
        assert_int_equal(seen[i].places, 1);
        assert_true(seen[i].left > -1e-9);
        for (uint32_t j = 0; !seen[i].served && j < net->customer_count; j++) {
            if (seen[j].served) {
                check_turn(net, &seen[i], &seen[j]);
            }
        }
    }
}

/* With several servers of speed 1 that resume, work falls by the time in service and by nothing
 * else. Returns the pre-emptions. */
static size_t check_work(const struct net *net, const struct seen *before, const struct seen *after,
                         uint32_t moved, double elapsed) {
    size_t preempted = 0;
    for (uint32_t i = 0; i < net->customer_count; i++) {
        const struct station *station = net->stops[before[i].stage].desk->station;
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
    struct net *net = net_open(&trial.model.network, &trial.metrics, isa_best(), &arena);
    assert_non_null(net);
    net_start(net, (struct stream_key){.seed = number}, number % 2);
    check_state(net, seen[0]);
    for (size_t i = 1; i <= 600; i++) {
        const double then = net->now;
        const struct net_event event = net_step(net);
        assert_true(net->now >= then);
        check_state(net, seen[i % 2]);
        preempted += check_work(net, seen[1 - i % 2], seen[i % 2], event.customer, net->now - then);
        if (i % 250 == 0) {
            net_settle(net);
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
        "desk: {servers: 2, discipline: priority, order: [high, low], preempt: resume}}, stages: {"
        "away: {at: out, time: {dist: deterministic, mean: 3}, next: high}, "
        "high: {at: desk, time: {dist: deterministic, mean: 0.5}, next: away}, "
        "low: {at: desk, time: {dist: deterministic, mean: 4}, next: low}}}";
    char text[2048] = "";
    struct trial trial;
    trial_open(&trial, model, settings, NULL);
    FILE *file = fmemopen(text, sizeof text, "w");
    assert_non_null(file);
    const struct run_options options = runs_options(0);
    const struct trace_sink sink = {true, write_event, file};
    assert_ok(sim_trace(&trial.model, &options, until, &sink, &trial.error), &trial.error);
    assert_int_equal(fclose(file), 0);
    assert_contains(text, expected);
    trial_close(&trial);
}

static void a_preempted_customer_resumes_or_restarts_first(void **state) {
    (void)state;
    assert_path(NULL, 5,
                "0|start|away 1, high 0, low 3|low 2|desk: low\n"
                "3|away to high|away 0, high 1, low 3|high 1, low 1|desk: low, low\n"
                "3.5|high to away|away 1, high 0, low 3|low 2|desk: low\n"
                "4|low to low|away 1, high 0, low 3|low 2|desk: low\n"
                "4.5|low to low|");
    assert_path("stations.desk.preempt=restart", 7,
                "4|low to low|away 1, high 0, low 3|low 2|desk: low\n6.5|away to high|");
    assert_path("stations.desk.preempt=none", 5, "4.5|high to away|");
}

static void a_service_that_is_just_ending_is_not_restarted(void **state) {
    (void)state;
    assert_path("stations.desk.preempt=restart stages.away.time.mean=4", 4,
                "4|away to high|away 0, high 1, low 3|low 2|desk: high, low\n"
                "4|low to low|away 0, high 1, low 3|high 1, low 1|desk: low, low\n"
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
