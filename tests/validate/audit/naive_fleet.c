#include <math.h>
#include <stdlib.h>

#include "tests/validate/audit/naive.h"

enum {
    MOST_UNITS = 1000
};

enum condition {
    IN_USE,
    SPARE,
    WAITING,
    UNDER_REPAIR,
};

struct unit {
    enum condition condition;
    size_t machine, module, name, row;
    size_t ticket; /* in order of repair, or of failure */
    double left;   /* of its life or its repair */
    double number; /* its last life over the mean */
    bool drawn;
};

struct plant {
    struct naive *naive;
    const struct fleet *fleet;
    size_t count, tickets, repairs;
    struct unit units[MOST_UNITS];
    struct machine {
        size_t missing; /* units that it needs */
        bool placed;
        size_t ticket;
    } machines[MOST_UNITS];
    double repeated;
};

static size_t count_like(const struct plant *plant, const struct unit *unit,
                         enum condition condition) {
    size_t count = 0;
    for (const struct unit *u = plant->units; u < plant->units + plant->count; u++) {
        count +=
            u->machine == unit->machine && u->module == unit->module && u->condition == condition;
    }
    return count;
}

static bool is_urgent(const struct plant *plant, const struct unit *unit) {
    return count_like(plant, unit, IN_USE) < plant->fleet->modules[unit->module].needed;
}

static double class_of(const struct plant *plant, const struct unit *unit) {
    switch (plant->fleet->discipline) {
    case FLEET_FCFS:
        return plant->naive->rows[unit->row].arrival;
    case FLEET_RANDOM:
        return 0;
    case FLEET_STOPPED_FIRST:
    case FLEET_PRIORITY:
        return (double)plant->fleet->modules[unit->module].rank +
               (is_urgent(plant, unit) ? 0 : 1e6);
    }
    UNREACHABLE();
}

/* The next to be repaired, or among those under repair the one to be pre-empted. */
static struct unit *pick(struct plant *plant, enum condition condition) {
    const enum slip slip = plant->naive->slip;
    const bool to_oldest = slip == (condition == WAITING ? SLIP_TIES_TO_OLDEST : SLIP_WRONG_VICTIM);
    struct unit *best = NULL;
    double least = INFINITY;
    size_t ties = 0;
    for (struct unit *u = plant->units; u < plant->units + plant->count; u++) {
        if (u->condition != condition || (condition == UNDER_REPAIR && is_urgent(plant, u))) {
            continue;
        }
        const double class = condition == WAITING ? class_of(plant, u) : 0;
        ties = class < least ? 1 : ties + (class == least);
        if (!best || class < least ||
            (class == least && (to_oldest ? u->ticket < best->ticket
                                          : gsl_rng_uniform_int(plant->naive->rng, ties) == 0))) {
            best = u;
            least = class;
        }
    }
    for (struct unit *u = plant->units;
         slip == SLIP_NEWEST_FIRST && u < plant->units + plant->count; u++) {
        if (best && u->condition == WAITING && u->ticket > best->ticket) {
            best = u;
        }
    }
    return best;
}

static void add_row(struct plant *plant, struct unit *unit, double arrival) {
    unit->condition = WAITING;
    unit->row =
        naive_add(plant->naive, (struct naive_row){arrival, INFINITY, INFINITY, INFINITY,
                                                   unit->machine, unit->module, unit->name, ""});
}

static struct naive_row *close_row(const struct plant *plant, const struct unit *unit,
                                   const char *outcome) {
    struct naive_row *row = &plant->naive->rows[unit->row];
    row->end = row->depart = plant->naive->now;
    row->outcome = outcome;
    return row;
}

static void start(struct plant *plant, struct unit *unit) {
    struct naive *naive = plant->naive;
    const struct distribution *time = &plant->fleet->modules[unit->module].repair;
    for (const struct unit *u = plant->units;
         naive->slip == SLIP_NEWEST_FIRST && u < plant->units + plant->count; u++) {
        if (u->condition == WAITING && class_of(plant, u) < class_of(plant, unit)) {
            naive_slipped(naive);
        }
    }
    if (!unit->drawn) {
        unit->left = naive->slip == SLIP_NUMBER_REUSED ? unit->number * time->mean
                     : plant->repeated > 0             ? plant->repeated
                                                       : naive_draw(naive, time);
        plant->repeated =
            naive->slip == SLIP_NUMBER_REPEATED && plant->repeated == 0 ? unit->left : 0;
    }
    unit->drawn = true;
    unit->condition = UNDER_REPAIR;
    naive->rows[unit->row].start = naive->now;
}

static void dispatch(struct plant *plant) {
    size_t busy = 0;
    for (const struct unit *u = plant->units; u < plant->units + plant->count; u++) {
        busy += u->condition == UNDER_REPAIR;
    }
    for (struct unit *next; (next = pick(plant, WAITING));) {
        if (busy == plant->fleet->repairers) {
            struct unit *victim = plant->fleet->preempt != PREEMPT_NONE && is_urgent(plant, next)
                                      ? pick(plant, UNDER_REPAIR)
                                      : NULL;
            if (!victim) {
                return;
            }
            add_row(plant, victim, close_row(plant, victim, "preempted")->arrival);
            victim->drawn = plant->fleet->preempt == PREEMPT_RESUME;
            busy--;
        }
        start(plant, next);
        busy++;
    }
}

static void fill_places(struct plant *plant) {
    const size_t total = plant->fleet->machines + plant->fleet->pool;
    const bool newest = plant->naive->slip == SLIP_NEWEST_SPARE;
    struct machine *next = NULL;
    size_t placed = 0;
    for (struct machine *m = plant->machines; m < plant->machines + total; m++) {
        m->placed &= m->missing == 0;
        placed += m->placed;
        if (!m->placed && m->missing == 0 && (!next || (m->ticket < next->ticket) != newest)) {
            next = m;
        }
    }
    if (next && placed < plant->fleet->machines) {
        next->placed = true;
    }
}

static void renew(struct plant *plant, struct unit *unit) {
    const struct distribution *life = &plant->fleet->modules[unit->module].failure;
    unit->condition = is_urgent(plant, unit) ? IN_USE : SPARE;
    unit->left = naive_draw(plant->naive, life);
    unit->number = unit->left / distribution_mean(life);
    unit->ticket = plant->tickets++;
}

static void fail(struct plant *plant, struct unit *unit) {
    const bool newest = plant->naive->slip == SLIP_NEWEST_SPARE;
    struct unit *spare = NULL;
    for (struct unit *u = plant->units; u < plant->units + plant->count; u++) {
        if (u->machine == unit->machine && u->module == unit->module && u->condition == SPARE &&
            (!spare || (u->ticket < spare->ticket) != newest)) {
            spare = u;
        }
    }
    if (!plant->machines[unit->machine].placed) {
        naive_slipped(plant->naive);
    }
    if (unit->condition == IN_USE && spare) {
        spare->condition = IN_USE;
    }
    plant->machines[unit->machine].missing += unit->condition == IN_USE && !spare;
    add_row(plant, unit, plant->naive->now);
    unit->ticket = plant->tickets++;
    unit->drawn = false;
}

static void repair(struct plant *plant, struct unit *unit) {
    close_row(plant, unit, "");
    renew(plant, unit);
    plant->machines[unit->machine].missing -= unit->condition == IN_USE;
    plant->machines[unit->machine].ticket = unit->ticket;
    plant->repairs++;
}

static double speed_of(const struct plant *plant, const struct unit *unit) {
    if (unit->condition >= WAITING) {
        return unit->condition == UNDER_REPAIR;
    }
    const bool ages =
        plant->machines[unit->machine].placed || plant->naive->slip == SLIP_STOPPED_AGEING;
    return !ages ? 0 : unit->condition == IN_USE ? 1 : plant->fleet->modules[unit->module].dormancy;
}

static bool take_event(struct plant *plant) {
    double step = INFINITY;
    struct unit *first = NULL;
    for (struct unit *u = plant->units; u < plant->units + plant->count; u++) {
        const double due =
            speed_of(plant, u) > 0 ? fmax(u->left, 0) / speed_of(plant, u) : INFINITY;
        if (due < step || (first && due == step && u->condition == UNDER_REPAIR)) {
            step = due;
            first = u;
        }
    }
    if (!first) {
        return false;
    }
    for (struct unit *u = plant->units; u < plant->units + plant->count; u++) {
        u->left -= speed_of(plant, u) * step;
    }
    plant->naive->now += step;
    (first->condition == UNDER_REPAIR ? repair : fail)(plant, first);
    fill_places(plant);
    dispatch(plant);
    return true;
}

void naive_fleet(struct naive *naive) {
    const struct fleet *fleet = &naive->model->fleet;
    struct plant *plant = calloc(1, sizeof *plant);
    if (!plant) {
        abort();
    }
    plant->naive = naive;
    plant->fleet = fleet;
    for (size_t i = 0; i < fleet->machines + fleet->pool; i++) {
        plant->machines[i] = (struct machine){0, i < fleet->machines, plant->tickets++};
        for (size_t m = 0; m < fleet->module_count; m++) {
            for (size_t u = 0; u < fleet->modules[m].needed + fleet->modules[m].spares; u++) {
                if (plant->count == MOST_UNITS) {
                    abort();
                }
                plant->units[plant->count] = (struct unit){WAITING, i, m, .name = u};
                renew(plant, &plant->units[plant->count++]);
            }
        }
    }
    while (plant->repairs < naive->visits && take_event(plant)) {
    }
    free(plant);
}
