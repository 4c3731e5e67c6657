/* The general fleet simulator, event by event, against the definition of a fleet. */
#include <stdlib.h>

#include "sim/fleet/events/events.h"
#include "sim/fleet/events/sums.h"
#include "tests/sim/fleet/random_fleet.h"
#include "tests/support/support.h"

enum {
    MOST_UNITS = 128
};

/* The state before an event. */
struct before {
    double now;
    struct unit units[MOST_UNITS];
    double ends[MOST_UNITS];  /* of repairs */
    double lives[MOST_UNITS]; /* at `now` */
    bool runs[MOST_UNITS];
};

static uint32_t unit_count(const struct fleet_sim *sim) {
    return sim->machine_count * sim->machine_size;
}

static size_t count_siblings(const struct fleet_sim *sim, const struct unit *unit,
                             enum unit_state state) {
    size_t count = 0;
    const struct unit *units = &sim->units[(size_t)unit->machine * sim->machine_size];
    for (uint32_t i = 0; i < sim->machine_size; i++) {
        count += units[i].module == unit->module && units[i].state == state;
    }
    return count;
}

static bool is_urgent(const struct fleet_sim *sim, const struct unit *unit) {
    return count_siblings(sim, unit, UNIT_IN_USE) + count_siblings(sim, unit, UNIT_SPARE) <
           sim->fleet->modules[unit->module].needed;
}

static bool runs(const struct fleet_sim *sim, const struct unit *unit) {
    return sim->machines[unit->machine].place != FLEET_NONE;
}

static double life_now(const struct fleet_sim *sim, const struct unit *unit) {
    const double ran = runs(sim, unit) ? sim->now - sim->machines[unit->machine].since : 0;
    return unit->life - unit->speed * ran;
}

static void remember(const struct fleet_sim *sim, struct before *before) {
    before->now = sim->now;
    for (uint32_t i = 0; i < unit_count(sim); i++) {
        const struct unit *unit = &sim->units[i];
        before->units[i] = *unit;
        before->ends[i] = event_list_time(&sim->repairs, unit->repairer);
        before->lives[i] = life_now(sim, unit);
        before->runs[i] = runs(sim, unit);
    }
}

static void check_counts(const struct fleet_sim *sim) {
    const struct fleet *fleet = sim->fleet;
    size_t states[4] = {0};
    size_t lacking = 0;
    for (uint32_t i = 0; i < unit_count(sim); i++) {
        const struct unit *unit = &sim->units[i];
        const bool urgent = is_urgent(sim, unit);
        states[unit->state]++;
        assert_false(urgent && runs(sim, unit));
        assert_int_equal(count_siblings(sim, unit, UNIT_IN_USE),
                         fleet->modules[unit->module].needed - urgent);
        assert_true(unit->state != UNIT_IN_REPAIR || sim->jobs[unit->repairer] == i);
        lacking += urgent && i % sim->machine_size == sim->modules[unit->module].first;
    }
    assert_int_equal(sim->down, lacking > fleet->pool ? lacking - fleet->pool : 0);
    assert_int_equal(sim->busy, states[UNIT_IN_REPAIR]);
    assert_int_equal(sim->waiting, states[UNIT_WAITING]);
    assert_true(sim->waiting == 0 || sim->busy == fleet->repairers);
}

/* Lower is served first. */
static size_t standing(const struct fleet_sim *sim, const struct unit *unit) {
    return (is_urgent(sim, unit) ? 0 : MOST_UNITS) + sim->fleet->modules[unit->module].rank;
}

static void check_discipline(const struct fleet_sim *sim, const struct before *before, uint32_t i) {
    const struct fleet *fleet = sim->fleet;
    const struct unit *served = &sim->units[i];
    const bool just_taken = before->units[i].state != UNIT_IN_REPAIR;
    for (const struct unit *other = sim->units; other < sim->units + unit_count(sim); other++) {
        if (other->state != UNIT_WAITING) {
            continue;
        }
        assert_false(fleet->preempt != PREEMPT_NONE && is_urgent(sim, other) &&
                     !is_urgent(sim, served));
        if (just_taken && fleet->discipline == FLEET_FCFS) {
            assert_true(before->units[i].since <= other->since);
        } else if (just_taken && fleet->discipline != FLEET_RANDOM) {
            assert_true(standing(sim, served) <= standing(sim, other));
        }
    }
}

/* Returns whether the unit, which the event itself did not concern, was pre-empted. */
static bool check_bystander(const struct fleet_sim *sim, const struct before *before, uint32_t i) {
    const struct unit *was = &before->units[i];
    const struct unit *unit = &sim->units[i];
    const double end = event_list_time(&sim->repairs, unit->repairer);
    if (was->state < UNIT_WAITING) {
        const double speed =
            was->state == UNIT_IN_USE ? 1 : sim->fleet->modules[was->module].dormancy;
        const double aged = before->runs[i] ? speed * (sim->now - before->now) : 0;
        assert_true(fabs(life_now(sim, unit) - (before->lives[i] - aged)) < 1e-9);
    } else if (was->state == UNIT_IN_REPAIR && unit->state == UNIT_IN_REPAIR) {
        assert_true(end == before->ends[i]);
    } else if (was->state == UNIT_IN_REPAIR) {
        const bool resumes = sim->fleet->preempt == PREEMPT_RESUME;
        assert_true(sim->fleet->preempt != PREEMPT_NONE && !is_urgent(sim, unit));
        assert_true(fabs(unit->work - (resumes ? before->ends[i] - sim->now : 0)) < 1e-9);
        return true;
    } else if (unit->state == UNIT_IN_REPAIR && was->work > 0) {
        assert_true(end == sim->now + was->work);
    }
    return false;
}

static void check_takeover(const struct fleet_sim *sim, const struct before *before, uint32_t i) {
    const struct unit *was = &before->units[i];
    for (uint32_t j = 0; j < unit_count(sim); j++) {
        const struct unit *other = &before->units[j];
        if (other->state == UNIT_SPARE && other->machine == was->machine &&
            other->module == was->module) {
            assert_true(was->since <= other->since);
        }
    }
}

static size_t check_event(struct fleet_sim *sim) {
    struct before before = {0};
    remember(sim, &before);
    const struct fleet_sim_event event = fleet_sim_step(sim);
    assert_true(sim->now >= before.now);
    assert_true(fleet_sim_time_to_event(sim) >= 0);
    assert_true(event.repair ? fabs(before.ends[event.unit] - sim->now) < 1e-9
                             : fabs(before.lives[event.unit] - before.units[event.unit].speed *
                                                                   (sim->now - before.now)) < 1e-9);
    check_counts(sim);
    size_t preempted = 0;
    for (uint32_t i = 0; i < unit_count(sim); i++) {
        preempted += i != event.unit && check_bystander(sim, &before, i);
        if (sim->units[i].state == UNIT_IN_REPAIR) {
            check_discipline(sim, &before, i);
        }
        if (sim->units[i].state == UNIT_IN_USE && before.units[i].state == UNIT_SPARE) {
            check_takeover(sim, &before, i);
        }
    }
    return preempted;
}

static void every_event_keeps_the_invariants(void **state) {
    (void)state;
    size_t preempted_in_crews = 0;
    for (uint64_t number = 0; number < 150; number++) {
        char text[RANDOM_FLEET_SIZE];
        struct trial trial;
        struct arena arena = {0};
        random_fleet(number, false, text);
        trial_open(&trial, text, NULL, NULL);
        struct fleet_sim *sim =
            fleet_sim_open(&trial.model.fleet, &trial.metrics, isa_best(), &arena);
        assert_non_null(sim);
        sim->clock_limit = INFINITY; /* the checks take differences of the clock */
        fleet_sim_seed(sim, (struct stream_key){.seed = number});
        fleet_sim_reset(sim, number % 2);
        for (int i = 0; i < 600; i++) {
            preempted_in_crews += check_event(sim) * (sim->crew > 1);
        }
        arena_free(&arena);
        trial_close(&trial);
    }
    assert_true(preempted_in_crews > 1000);
}

/* The second stretch of a replication, in the shortest loop that takes the fleet or step by step.
 */
static void run_stretch(const struct trial *trial, bool by_steps, double *sums) {
    enum {
        EVENTS = 50000
    };
    struct arena arena = {0};
    struct fleet_sim *sim =
        fleet_sim_open(&trial->model.fleet, &trial->metrics, isa_best(), &arena);
    assert_true(sim && sim->plain);
    fleet_sim_seed(sim, (struct stream_key){.seed = 1});
    fleet_sim_reset(sim, true);
    for (int stretch = 0; stretch < 2; stretch++) {
        fleet_sim_begin_sums(sim);
        for (int i = 0; by_steps && i < EVENTS; i++) {
            fleet_sim_step(sim);
        }
        fleet_sim_run(sim, by_steps ? 0 : EVENTS);
        fleet_sim_end_sums(sim, sums);
    }
    arena_free(&arena);
}

static void plain_loops_give_the_sums_of_the_general_one(void **state) {
    (void)state;
    static const char *const settings[] = {
        "machines=10 repairers=1",
        "machines=10 repairers=2 modules.a.needed=2",
        "machines=5000 repairers=450",
        "machines=2500 repairers=420 modules.a.needed=2",
    };
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        struct trial trial;
        trial_open(&trial,
                   "{kind: fleet, machines: 1, modules: {a: {failure: {dist: erlang, mean: 10, "
                   "phases: 3}, repair: {dist: uniform, min: 0.5, max: 1.5}}}}",
                   settings[i], "down,p_down.2");
        double plain[64] = {0};
        double general[64] = {0};
        const size_t count = fleet_metric_sum(&trial.model.fleet, trial.metrics.count);
        assert_true(count <= COUNT_OF(plain));
        run_stretch(&trial, false, plain);
        run_stretch(&trial, true, general);
        assert_true(plain[FLEET_QUEUE] > 0);
        for (size_t sum = 0; sum < count; sum++) {
            assert_close(plain[sum], general[sum], 1e-10);
        }
        trial_close(&trial);
    }
}

/* A running machine fails at the rate 2 / 20 + 1 / 10 and makes 0.1 x 3 + 0.1 x 1 = 0.4 of work. */
static const char TWO_MODULES[] =
    "{kind: fleet, machines: 28000, modules: {"
    "a: {needed: 2, failure: {dist: erlang, mean: 20, phases: 4},"
    "    repair: {dist: lognormal, mean: 3, sd: 6}},"
    "b: {failure: {dist: uniform, min: 5, max: 15}, repair: {dist: deterministic, mean: 1}}}}";

static struct fleet_sim *start_for_long_run(struct trial *trial, const char *settings,
                                            struct arena *arena) {
    trial_open(trial, TWO_MODULES, settings, "down");
    struct fleet_sim *sim = fleet_sim_open(&trial->model.fleet, &trial->metrics, isa_best(), arena);
    assert_non_null(sim);
    fleet_sim_seed(sim, (struct stream_key){.seed = 1});
    fleet_sim_reset_for_long_run(sim);
    return sim;
}

static void assert_binomial(double count, double trials, double mean) {
    assert_true(fabs(count - mean) < 4.9 * sqrt(mean * (1 - mean / trials))); /* one in a million */
}

/* Machines are then independent, and of 1.4 units of time each spends 0.3 and 0.1 in repair. */
static void a_large_fleet_that_never_waits_starts_in_its_long_run(void **state) {
    (void)state;
    struct trial trial;
    struct arena arena = {0};
    struct fleet_sim *sim = start_for_long_run(&trial, "repairers=28000", &arena);
    for (int look = 0; look < 12; look++) {
        double failed[2] = {0};
        for (uint32_t i = 0; i < unit_count(sim); i++) {
            failed[sim->units[i].module] += unit_is_failed(&sim->units[i]);
        }
        assert_binomial(failed[0], 28000, 6000);
        assert_binomial(failed[1], 28000, 2000);
        fleet_sim_run(sim, 3000 + 1000 * (uint64_t)look);
    }
    arena_free(&arena);
    trial_close(&trial);
}

/* A crew of 4,000 keeps 4,000 / 0.4 machines running. 28,000 running ones keep 11,200 in repair. */
static void a_large_fleet_starts_at_its_fluid_limit(void **state) {
    (void)state;
    static const struct {
        const char *settings;
        double failed;
    } cases[] = {
        {"repairers=4000", 18000},
        {"repairers=4000 discipline=priority preempt=resume", 18000},
        {"repairers=4000 pool=2000 discipline=random", 20000},
        {"repairers=20000 pool=7000", 10000},
        {"repairers=20000 pool=20000", 11200},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct trial trial;
        struct arena arena = {0};
        struct fleet_sim *sim = start_for_long_run(&trial, cases[i].settings, &arena);
        assert_binomial(sim->busy + sim->waiting, sim->machine_count, cases[i].failed);
        check_counts(sim);
        fleet_sim_run(sim, 50000);
        check_counts(sim);
        arena_free(&arena);
        trial_close(&trial);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_event_keeps_the_invariants),
        cmocka_unit_test(plain_loops_give_the_sums_of_the_general_one),
        cmocka_unit_test(a_large_fleet_that_never_waits_starts_in_its_long_run),
        cmocka_unit_test(a_large_fleet_starts_at_its_fluid_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
