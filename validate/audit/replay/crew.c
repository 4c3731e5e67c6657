#include "validate/audit/replay/crew.h"

#include <string.h>

enum {
    MOST_CANDIDATES = 64 /* in a longer queue, ties are not looked at */
};

bool crew_open(struct replay *replay) {
    const struct fleet *fleet = replay->plan->fleet;
    struct arena *arena = &replay->arena;
    struct crew *crew = replay->crew = arena_array(arena, 1, sizeof *crew);
    if (!crew) {
        return false;
    }
    crew->machine_count = fleet->machines + fleet->pool;
    crew->groups =
        arena_array(arena, crew->machine_count, fleet->module_count * sizeof *crew->groups);
    crew->touched = arena_array(arena, crew->machine_count, fleet->module_count * sizeof(size_t));
    crew->machines = arena_array(arena, replay->log->names.count, sizeof *crew->machines);
    crew->waiting = arena_array(arena, fleet->module_count, sizeof *crew->waiting);
    return crew->groups && crew->touched && crew->machines && crew->waiting;
}

void crew_begin(struct replay *replay) {
    struct crew *crew = replay->crew;
    const size_t modules = replay->plan->stage_count;
    memset(crew->groups, 0, crew->machine_count * modules * sizeof *crew->groups);
    memset(crew->machines, 0, replay->log->names.count * sizeof *crew->machines);
    memset(crew->waiting, 0, modules * sizeof *crew->waiting);
    crew->named = crew->serving_calm = 0;
}

static const struct module *module_of(const struct replay *replay, size_t group) {
    return &replay->plan->fleet->modules[group % replay->plan->stage_count];
}

static size_t group_of(const struct replay *replay, const struct row *row) {
    const size_t machine = crew_machine(replay->crew, row);
    return machine == NONE ? NONE : machine * replay->plan->stage_count + row->stage;
}

static bool is_urgent(const struct replay *replay, size_t group) {
    return group != NONE && replay->crew->groups[group].failed > module_of(replay, group)->spares;
}

/* Adds the group to the crew's totals, or with a `sign` of -1 takes it out. */
static void tally(struct replay *replay, size_t index, int sign) {
    struct crew *crew = replay->crew;
    const struct group *group = &crew->groups[index];
    const bool urgent = is_urgent(replay, index);
    crew->waiting[index % replay->plan->stage_count][urgent] += (size_t)sign * group->waiting;
    crew->serving_calm += urgent ? 0 : (size_t)sign * group->serving;
}

static struct group *touch(struct replay *replay, size_t index) {
    struct crew *crew = replay->crew;
    struct group *group = &crew->groups[index];
    if (group->instant != replay->timeline.instant) {
        tally(replay, index, -1);
        *group = (struct group){group->failed, group->waiting, group->serving,
                                replay->timeline.instant, .failed_before = group->failed};
        crew->touched[crew->touched_count++] = index;
    }
    return group;
}

static void take_step(struct replay *replay, const struct step *step) {
    struct crew *crew = replay->crew;
    const struct row *row = step->row;
    if (!crew->machines[row->who] && crew->named < crew->machine_count) {
        crew->machines[row->who] = ++crew->named;
    }
    if (!crew->machines[row->who]) {
        BREACH_NOW(RULE_DOUBLE, row, step->kind == STEP_ARRIVE ? CERTAIN : EXCUSED,
                   "%s failed at %s, but the fleet's %zu machines have other names", WHO(row), NOW,
                   crew->machine_count);
        return;
    }
    struct group *group = touch(replay, group_of(replay, row));
    const bool fails = step->kind == STEP_ARRIVE;
    const bool pauses = step->kind == STEP_PAUSE;
    const bool ends = step->kind == STEP_END;
    const bool starts = step->kind == STEP_START;
    group->failures += fails;
    group->ends += ends;
    group->pauses += pauses;
    group->failed = group->failed + fails - ends;
    group->waiting = group->waiting + fails + (pauses && row->goes_on) - starts;
    group->serving = group->serving + starts - pauses - ends;
}

/* A machine stops at its first missing unit, and until that module is repaired nothing fails. */
static void check_failure(struct replay *replay, const struct row *row) {
    const size_t machine = crew_machine(replay->crew, row);
    const size_t modules = replay->plan->stage_count;
    size_t missing = 0;
    size_t cause = NONE;
    for (size_t m = 0; machine != NONE && m < modules; m++) {
        const struct group *group = &replay->crew->groups[machine * modules + m];
        const size_t spares = replay->plan->fleet->modules[m].spares;
        const bool touched = group->instant == replay->timeline.instant;
        const size_t least =
            touched ? group->failed_before -
                          (group->ends < group->failed_before ? group->ends : group->failed_before)
                    : group->failed;
        missing += group->failed > spares ? group->failed - spares : 0;
        cause = least > spares ? m : cause;
    }
    if (cause != NONE) {
        BREACH_NOW(RULE_STOPPED, row, CERTAIN,
                   "%s failed at %s while the machine was stopped for its %.60s; nothing on a "
                   "stopped machine ages",
                   WHO(row), NOW, replay->plan->stages[cause].name);
    } else if (missing > 1 && row->end > replay->timeline.now) {
        BREACH_NOW(
            RULE_STOPPED, row, CERTAIN,
            "%s failed at %s with another unit, either of which stops the machine; they fail "
            "one by one",
            WHO(row), NOW);
    }
}

/* Lower goes first. */
static size_t class_of(const struct fleet *fleet, size_t module, bool urgent) {
    switch (fleet->discipline) {
    case FLEET_FCFS:
    case FLEET_RANDOM:
        return 0;
    case FLEET_STOPPED_FIRST:
    case FLEET_PRIORITY:
        return fleet->modules[module].rank + (urgent ? 0 : fleet->module_count + 1);
    }
    UNREACHABLE();
}

static const struct row *find_unit(const struct replay *replay, const struct visit_list *list,
                                   size_t module, bool urgent) {
    const struct visit *visit = list->first;
    while (visit->after && ((module != NONE && visit->row->stage != module) ||
                            is_urgent(replay, group_of(replay, visit->row)) != urgent)) {
        visit = visit->after;
    }
    return visit->row;
}

/* With one repair ending and nothing failing, the crew chooses in the state after the instant. */
static bool may_be_urgent(const struct replay *replay, size_t index) {
    const struct group *group = &replay->crew->groups[index];
    const size_t *steps = replay->timeline.places->steps;
    return steps[STEP_END] == 1 && steps[STEP_ARRIVE] == 0
               ? is_urgent(replay, index)
               : group->failed_before + group->failures > module_of(replay, index)->spares;
}

/* The totals hold only units that waited all through the instant, and were never less urgent. A
 * failure that is missing from the log could have made the chosen one urgent. */
static void check_start(struct replay *replay, const struct row *row) {
    const struct fleet *fleet = replay->plan->fleet;
    const bool urgent = may_be_urgent(replay, group_of(replay, row));
    const size_t class = class_of(fleet, row->stage, urgent);
    for (size_t i = 2 * fleet->module_count; i-- > 0;) {
        const size_t module = i % fleet->module_count;
        const bool other_urgent = i >= fleet->module_count;
        if (replay->crew->waiting[module][other_urgent] > 0 &&
            class_of(fleet, module, other_urgent) < class) {
            const struct visit_list *waiting = &replay->timeline.queues->waiting;
            BREACH_NOW(RULE_ORDER, row,
                       urgent ? waiting_certainty(replay, 0)
                              : survey_certainty(&replay->survey, 0, replay->timeline.now),
                       "%s started at %s while %s waited, which %s", WHO(row), NOW,
                       WHO(find_unit(replay, waiting, module, other_urgent)),
                       other_urgent && !urgent ? "is urgent and goes first" : "has priority");
            return;
        }
    }
}

static void check_victim(struct replay *replay, const struct row *row) {
    const struct timeline *timeline = &replay->timeline;
    const size_t index = group_of(replay, row);
    const struct group *group = &replay->crew->groups[index];
    size_t causes = 0;
    for (const struct step *step = timeline->steps; step < timeline->steps + timeline->step_count;
         step++) {
        const size_t other = group_of(replay, step->row);
        causes += step->kind == STEP_START && (other == NONE || may_be_urgent(replay, other));
    }
    const bool alone =
        timeline->places->steps[STEP_END] + timeline->places->steps[STEP_ARRIVE] == 1;
    if (group->failed_before > module_of(replay, index)->spares + group->ends ||
        (alone && is_urgent(replay, index))) {
        BREACH_NOW(RULE_VICTIM, row, CERTAIN, "%s was pre-empted at %s, although it was urgent",
                   WHO(row), NOW);
    } else if (causes < timeline->places->steps[STEP_PAUSE]) {
        BREACH_NOW(RULE_VICTIM, row, survey_certainty(&replay->survey, 0, timeline->now),
                   "%s was pre-empted at %s, but no urgent unit took its place", WHO(row), NOW);
    }
}

static void check_preemption(struct replay *replay) {
    const struct queue *queue = replay->timeline.queues;
    size_t urgent = 0;
    for (size_t m = 0; m < replay->plan->stage_count; m++) {
        urgent += replay->crew->waiting[m][true];
    }
    const enum certainty certainty = survey_certainty(&replay->survey, 0, replay->timeline.now);
    if (urgent == 0 || replay->crew->serving_calm == 0 || certainty == EXCUSED) {
        return;
    }
    const struct row *row = find_unit(replay, &queue->waiting, NONE, true);
    BREACH_NOW(RULE_PREEMPTION, row, certainty,
               "%s was urgent and waited at %s while %s was under repair, which it pre-empts",
               WHO(row), NOW, WHO(find_unit(replay, &queue->serving, NONE, false)));
}

struct candidate {
    const struct row *row;
    double since;
};

static int compare(const struct replay *replay, enum tie_order order, struct candidate a,
                   struct candidate b) {
    const char *const *names = replay->log->names.texts;
    switch (order) {
    case TIE_EARLIEST:
        return (a.since > b.since) - (a.since < b.since);
    case TIE_LATEST:
        return (a.since < b.since) - (a.since > b.since);
    case TIE_MACHINE:
        return strverscmp(names[a.row->who], names[b.row->who]);
    case TIE_MODULE:
    case TIE_ORDERS:
        return a.row->stage - b.row->stage;
    }
    UNREACHABLE();
}

/* The first of the candidates was chosen. */
static void add_tie(struct replay *replay, struct choices *choices,
                    const struct candidate *candidates, size_t count) {
    for (enum tie_order order = TIE_EARLIEST; order < TIE_ORDERS; order++) {
        size_t best = 0;
        size_t equals = 1;
        for (size_t i = 1; i < count; i++) {
            const int difference = compare(replay, order, candidates[i], candidates[best]);
            best = difference < 0 ? i : best;
            equals = difference < 0 ? 1 : equals + (difference == 0);
        }
        if (equals < count) {
            option_add(&choices->options[order], (double)equals / (double)count, best == 0, 0);
            run_count_add(&choices->runs, replay->run);
        }
    }
}

static void weigh_start(struct replay *replay, const struct row *row) {
    const struct fleet *fleet = replay->plan->fleet;
    const size_t class = class_of(fleet, row->stage, is_urgent(replay, group_of(replay, row)));
    struct candidate candidates[MOST_CANDIDATES] = {{row, row->arrival}};
    size_t count = 1;
    for (const struct visit *visit = replay->timeline.queues->waiting.first; visit;
         visit = visit->after) {
        const struct row *other = visit->row;
        if (class_of(fleet, other->stage, is_urgent(replay, group_of(replay, other))) == class) {
            candidates[count++] = (struct candidate){other, other->arrival};
        }
    }
    add_tie(replay, &replay->routes[CHOICE_NEXT], candidates, count);
}

static void weigh_victim(struct replay *replay, const struct row *row) {
    struct candidate candidates[MOST_CANDIDATES] = {{row, row->start}};
    size_t count = 1;
    for (const struct visit *visit = replay->timeline.queues->serving.first; visit;
         visit = visit->after) {
        if (!is_urgent(replay, group_of(replay, visit->row))) {
            candidates[count++] = (struct candidate){visit->row, visit->row->start};
        }
    }
    add_tie(replay, &replay->routes[CHOICE_VICTIM], candidates, count);
}

/* The candidates are known when an instant holds one event. Whether it does can depend on the
 * choice, if a repair that was chosen or spared ends within it. Such a choice counts as hidden. */
static void weigh_ties(struct replay *replay, const struct step *step) {
    const struct place *place = replay->timeline.places;
    const size_t *steps = place->steps;
    const bool alone = steps[STEP_END] + steps[STEP_ARRIVE] == 1;
    struct choices *next = &replay->routes[CHOICE_NEXT];
    struct choices *victim = &replay->routes[CHOICE_VICTIM];
    if (step->kind == STEP_START && next->count > 0 && place->before.waiting > 1) {
        next->hidden += step->row->end <= replay->timeline.now;
        if (alone && steps[STEP_START] == 1 && steps[STEP_PAUSE] == 0 &&
            place->now.waiting < MOST_CANDIDATES) {
            weigh_start(replay, step->row);
        }
    }
    if (step->kind == STEP_PAUSE && victim->count > 0) {
        victim->hidden += !alone && steps[STEP_END] > 0;
        if (alone && steps[STEP_PAUSE] == 1 && place->now.serving < MOST_CANDIDATES) {
            weigh_victim(replay, step->row);
        }
    }
}

/* A group is stirred when a unit of it has joined the queue in this instant. */
static void tally_touched(struct replay *replay, bool stirred) {
    for (size_t i = 0; i < replay->crew->touched_count; i++) {
        const struct group *group = &replay->crew->groups[replay->crew->touched[i]];
        if ((group->failures + group->pauses > 0) == stirred) {
            tally(replay, replay->crew->touched[i], 1);
        }
    }
}

void crew_check(struct replay *replay) {
    const struct timeline *timeline = &replay->timeline;
    const struct step *end = timeline->steps + timeline->step_count;
    const bool preempts = replay->plan->fleet->preempt != PREEMPT_NONE;
    const bool seen = survey_certainty(&replay->survey, 0, timeline->now) == CERTAIN;
    replay->crew->touched_count = 0;
    for (const struct step *step = timeline->steps; step < end; step++) {
        take_step(replay, step);
    }
    tally_touched(replay, false);
    for (const struct step *step = timeline->steps; step < end; step++) {
        if (group_of(replay, step->row) == NONE) {
            continue;
        }
        if (step->kind == STEP_ARRIVE) {
            check_failure(replay, step->row);
        } else if (step->kind == STEP_START) {
            check_start(replay, step->row);
        } else if (step->kind == STEP_PAUSE && preempts) {
            check_victim(replay, step->row);
        }
        if (seen) {
            weigh_ties(replay, step);
        }
    }
    tally_touched(replay, true);
    if (preempts) {
        check_preemption(replay);
    }
}
