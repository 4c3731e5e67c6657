/* The general fleet simulator, event by event, against the definition of a fleet. */
#include <stdlib.h>

#include "sim/fleet/events/state.h"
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

static uint32_t unit_count(const struct plant *plant) {
    return plant->machine_count * plant->machine_size;
}

static size_t count_siblings(const struct plant *plant, const struct unit *unit,
                             enum unit_state state) {
    size_t count = 0;
    const struct unit *units = &plant->units[(size_t)unit->machine * plant->machine_size];
    for (uint32_t i = 0; i < plant->machine_size; i++) {
        count += units[i].module == unit->module && units[i].state == state;
    }
    return count;
}

static bool is_urgent(const struct plant *plant, const struct unit *unit) {
    return count_siblings(plant, unit, UNIT_IN_USE) + count_siblings(plant, unit, UNIT_SPARE) <
           plant->fleet->modules[unit->module].needed;
}

static bool runs(const struct plant *plant, const struct unit *unit) {
    return plant->machines[unit->machine].place != PLANT_NONE;
}

static double life_now(const struct plant *plant, const struct unit *unit) {
    const double ran = runs(plant, unit) ? plant->now - plant->machines[unit->machine].since : 0;
    return unit->life - unit->speed * ran;
}

static void remember(const struct plant *plant, struct before *before) {
    before->now = plant->now;
    for (uint32_t i = 0; i < unit_count(plant); i++) {
        const struct unit *unit = &plant->units[i];
        before->units[i] = *unit;
        before->ends[i] = calendar_time(&plant->repairs, unit->repairer);
        before->lives[i] = life_now(plant, unit);
        before->runs[i] = runs(plant, unit);
    }
}

static void check_counts(const struct plant *plant) {
    const struct fleet *fleet = plant->fleet;
    size_t states[4] = {0};
    size_t lacking = 0;
    for (uint32_t i = 0; i < unit_count(plant); i++) {
        const struct unit *unit = &plant->units[i];
        const bool urgent = is_urgent(plant, unit);
        states[unit->state]++;
        assert_false(urgent && runs(plant, unit));
        assert_int_equal(count_siblings(plant, unit, UNIT_IN_USE),
                         fleet->modules[unit->module].needed - urgent);
        assert_true(unit->state != UNIT_IN_REPAIR || plant->jobs[unit->repairer] == i);
        lacking += urgent && i % plant->machine_size == plant->parts[unit->module].first;
    }
    assert_int_equal(plant->down, lacking > fleet->pool ? lacking - fleet->pool : 0);
    assert_int_equal(plant->busy, states[UNIT_IN_REPAIR]);
    assert_int_equal(plant->waiting, states[UNIT_WAITING]);
    assert_true(plant->waiting == 0 || plant->busy == fleet->repairers);
}

/* Lower is served first. */
static size_t standing(const struct plant *plant, const struct unit *unit) {
    return (is_urgent(plant, unit) ? 0 : MOST_UNITS) + plant->fleet->modules[unit->module].rank;
}

static void check_discipline(const struct plant *plant, const struct before *before, uint32_t i) {
    const struct fleet *fleet = plant->fleet;
    const struct unit *served = &plant->units[i];
    const bool just_taken = before->units[i].state != UNIT_IN_REPAIR;
    for (const struct unit *other = plant->units; other < plant->units + unit_count(plant);
         other++) {
        if (other->state != UNIT_WAITING) {
            continue;
        }
        assert_false(fleet->preempt != PREEMPT_NONE && is_urgent(plant, other) &&
                     !is_urgent(plant, served));
        if (just_taken && fleet->discipline == FLEET_FCFS) {
            assert_true(before->units[i].since <= other->since);
        } else if (just_taken && fleet->discipline != FLEET_RANDOM) {
            assert_true(standing(plant, served) <= standing(plant, other));
        }
    }
}

/* Returns whether the unit, which the event itself did not concern, was pre-empted. */
static bool check_bystander(const struct plant *plant, const struct before *before, uint32_t i) {
    const struct unit *was = &before->units[i];
    const struct unit *unit = &plant->units[i];
    const double end = calendar_time(&plant->repairs, unit->repairer);
    if (was->state < UNIT_WAITING) {
        const double speed =
            was->state == UNIT_IN_USE ? 1 : plant->fleet->modules[was->module].dormancy;
        const double aged = before->runs[i] ? speed * (plant->now - before->now) : 0;
        assert_true(fabs(life_now(plant, unit) - (before->lives[i] - aged)) < 1e-9);
    } else if (was->state == UNIT_IN_REPAIR && unit->state == UNIT_IN_REPAIR) {
        assert_true(end == before->ends[i]);
    } else if (was->state == UNIT_IN_REPAIR) {
        const bool resumes = plant->fleet->preempt == PREEMPT_RESUME;
        assert_true(plant->fleet->preempt != PREEMPT_NONE && !is_urgent(plant, unit));
        assert_true(fabs(unit->work - (resumes ? before->ends[i] - plant->now : 0)) < 1e-9);
        return true;
    } else if (unit->state == UNIT_IN_REPAIR && was->work > 0) {
        assert_true(end == plant->now + was->work);
    }
    return false;
}

static void check_takeover(const struct plant *plant, const struct before *before, uint32_t i) {
    const struct unit *was = &before->units[i];
    for (uint32_t j = 0; j < unit_count(plant); j++) {
        const struct unit *other = &before->units[j];
        if (other->state == UNIT_SPARE && other->machine == was->machine &&
            other->module == was->module) {
            assert_true(was->since <= other->since);
        }
    }
}

static size_t check_event(struct plant *plant) {
    struct before before = {0};
    remember(plant, &before);
    const struct plant_event event = plant_step(plant);
    assert_true(plant->now >= before.now);
    assert_true(plant_lead(plant) >= 0);
    assert_true(event.repair
                    ? fabs(before.ends[event.unit] - plant->now) < 1e-9
                    : fabs(before.lives[event.unit] -
                           before.units[event.unit].speed * (plant->now - before.now)) < 1e-9);
    check_counts(plant);
    size_t preempted = 0;
    for (uint32_t i = 0; i < unit_count(plant); i++) {
        preempted += i != event.unit && check_bystander(plant, &before, i);
        if (plant->units[i].state == UNIT_IN_REPAIR) {
            check_discipline(plant, &before, i);
        }
        if (plant->units[i].state == UNIT_IN_USE && before.units[i].state == UNIT_SPARE) {
            check_takeover(plant, &before, i);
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
        struct plant *plant = plant_open(&trial.model.fleet, &trial.metrics, isa_best(), &arena);
        assert_non_null(plant);
        plant_seed(plant, (struct stream_key){.seed = number});
        plant_reset(plant, number % 2);
        for (int i = 0; i < 600; i++) {
            preempted_in_crews += check_event(plant) * (plant->crew > 1);
        }
        arena_free(&arena);
        trial_close(&trial);
    }
    assert_true(preempted_in_crews > 1000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_event_keeps_the_invariants),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
