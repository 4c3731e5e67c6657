/* A fleet as a process. There are two forms of state: counts of units, which suffice without
 * spares and ages (counts.c), and a record of each machine's units (units.c). */
#ifndef MARKOV_FLEET_RULES_H
#define MARKOV_FLEET_RULES_H

#include "markov/preemption.h"
#include "markov/states/space.h"

/* Which transitions a chain follows, and where it is absorbed. */
enum fleet_view {
    VIEW_LONG_RUN,   /* without repairers, ends when the last machine stops */
    VIEW_UNTIL_STOP, /* ends when the first machine is down */
    VIEW_FAILURE,    /* only failures, each of which tags its unit */
    VIEW_TAGGED,     /* ends when the tagged unit can wait no more */
};

enum fleet_event {
    EVENT_PHASE,
    EVENT_REPAIR,
    EVENT_FAILURE_SERVED,
    EVENT_FAILURE_WAITS,
    FLEET_EVENTS,
};

/* These are followed by one feature for each metric, which only p_down.K uses. */
enum fleet_feature {
    FEATURE_RUNNING,
    FEATURE_DOWN,
    FEATURE_BUSY,
    FEATURE_WAITING,
    FEATURE_FAILED,
    FEATURE_REPAIR_RATE,
    FEATURE_WATCHED_BUSY,
    FEATURE_MARKED_RUNS,
    FEATURE_TAG_WAITS,
    FLEET_FEATURES,
};

/* To watch one repairer, the crew is split into those before it, itself and those after it. */
enum {
    WATCHED_TEAM = 1,
    MOST_TEAMS = 3,
};

/* In place of a repairer. One machine is marked, which takes the second form and no pool. */
#define WATCH_MACHINE (SIZE_MAX - 1)
#define WATCH_NOTHING SIZE_MAX

/* What is counted in one state. */
struct census {
    size_t stopped; /* whole machines, those replaced from the pool included */
    size_t waiting;
    size_t busy[MOST_TEAMS];
    double repair_rate;
    const struct distribution *repair; /* of one of the units under repair, or NULL */
    bool tag_waits, marked_runs;
};

struct fleet_rules {
    const struct fleet *fleet;
    const struct metric_set *metrics; /* or NULL */
    enum fleet_view view;
    bool marked;
    size_t team_count;
    size_t team_size[MOST_TEAMS];

    /* Filled in for one of the two forms. */
    const void *layout;
    struct census (*count)(const struct fleet_rules *rules, const uint32_t *state);
    struct process process;
    uint32_t *start; /* all new */
    struct arena arena;
};

/* The same states under another view. The copy borrows all from `rules`. */
void markov_fleet_view(const struct fleet_rules *rules, enum fleet_view view,
                       struct fleet_rules *copy);

/* The most units of one machine that can be failed at once. */
size_t markov_fleet_most_failed(const struct fleet *fleet);

/* Whether the first form of state is enough, unless a machine or a module is to be told apart. */
bool markov_fleet_counts_suffice(const struct fleet *fleet);

/* Whether the second form has to keep the order of the queue. */
bool markov_fleet_is_ordered(const struct fleet *fleet, bool marked);

/* The first module with the same repair distribution. */
size_t markov_fleet_same_repair(const struct fleet *fleet, size_t module);

/* The number of distinct ranks below `rank`. */
size_t markov_fleet_ranks_below(const struct fleet *fleet, size_t rank);

/* The team of the lowest-numbered idle repairer, or `team_count`. */
size_t markov_fleet_idle_team(const struct fleet_rules *rules, const size_t *busy);

/* Otherwise, ties between waiting units are broken at random. */
static inline bool is_first_come(const struct fleet *fleet) {
    switch (fleet->discipline) {
    case FLEET_FCFS:
        return true;
    case FLEET_RANDOM:
    case FLEET_STOPPED_FIRST:
    case FLEET_PRIORITY:
        return false;
    }
    UNREACHABLE();
}

/* Whether failures and repairs happen in this view. Under fcfs, the tagged unit is the last in
 * the queue, because later failures cannot delay it. */
static inline bool fleet_sees_failures(const struct fleet_rules *rules) {
    return rules->view != VIEW_TAGGED || !is_first_come(rules->fleet);
}

/* Whether the process is over once so many machines are stopped. */
static inline bool fleet_is_over(const struct fleet_rules *rules, size_t stopped) {
    const struct fleet *fleet = rules->fleet;
    return rules->view == VIEW_UNTIL_STOP
               ? stopped > fleet->pool
               : fleet->repairers == 0 && stopped == fleet->machines + fleet->pool;
}

static inline bool fleet_sees_repairs(const struct fleet_rules *rules) {
    return rules->view != VIEW_FAILURE;
}

static inline bool fleet_keeps_tag(const struct fleet_rules *rules) {
    switch (rules->view) {
    case VIEW_FAILURE:
    case VIEW_TAGGED:
        return true;
    case VIEW_LONG_RUN:
    case VIEW_UNTIL_STOP:
        return false;
    }
    UNREACHABLE();
}

#endif
