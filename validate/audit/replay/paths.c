#include "validate/audit/replay/paths.h"

#include <math.h>
#include <string.h>

#define WHO(row) log_who(log, row).text
#define WHEN(time) log_when(log, time).text

enum {
    MOST_TIED = 32 /* visits of one customer at one instant that are put in order */
};

static void check_order_of_times(const struct log *log, struct row *row,
                                 struct breaches *breaches) {
    static const char *const verbs[] = {"arrived", "started", "ended", "left"};
    double *const times[] = {&row->arrival, &row->start, &row->end, &row->depart};
    const double slack = times_slack(&log->times, isfinite(row->end) ? row->end : row->arrival);
    bool reported = false;
    for (size_t i = 1, before = 0; i < COUNT_OF(times); i++) {
        if (!reported && *times[i] < *times[before] - slack) {
            BREACH(breaches, RULE_TIME, row, fmin(row->arrival, *times[i]), CERTAIN,
                   "time runs backwards: %s %s at %s, but %s at %s", WHO(row),
                   before == 0 && log->plan->fleet ? "failed" : verbs[before], WHEN(*times[before]),
                   verbs[i], WHEN(*times[i]));
            reported = true;
        }
        *times[i] = fmax(*times[i], *times[before]);
        before = isfinite(*times[i]) ? i : before;
    }
}

/* Why the model has no such outcome here, or NULL. */
static const char *odd_outcome(const struct log *log, const struct row *row) {
    const struct plan_stage *stage = &log->plan->stages[row->stage];
    const struct plan_station *station = &log->plan->stations[stage->station];
    switch ((enum row_outcome)row->outcome) {
    case ROW_PREEMPTED:
        return station->preempt == PREEMPT_NONE ? "was pre-empted, but the model has no pre-emption"
                                                : NULL;
    case ROW_SERVED:
        return row->depart > row->end + times_slack(&log->times, row->end) && !station->gets_blocked
                   ? "stayed on after its end, but the model has no blocking"
                   : NULL;
    case ROW_ABANDONED:
        return !stage->patience       ? "gave up, but the model has no patience"
               : isfinite(row->start) ? "gave up after its service had begun, which nobody does"
               : station->immediate   ? "gave up, but nobody waits"
                                      : NULL;
    case ROW_LOST:
        return station->capacity == 0 ? "was lost, but the model has no capacity"
               : isfinite(row->start) ? "was lost and yet served, which nobody is"
                                      : NULL;
    }
    UNREACHABLE();
}

/* Returns whether the row is to be replayed. */
static bool check_row(const struct log *log, struct row *row, struct breaches *breaches) {
    const struct plan_stage *stage = &log->plan->stages[row->stage];
    check_order_of_times(log, row, breaches);
    if (!stage->timed) {
        if (isfinite(row->end) && row->depart > row->arrival + times_slack(&log->times, row->end)) {
            BREACH(breaches, RULE_TIME, row, row->arrival, CERTAIN,
                   "%s stayed at %.60s from %s to %s, but that stage takes no time", WHO(row),
                   stage->name, WHEN(row->arrival), WHEN(row->depart));
        }
        return false;
    }
    const char *odd = odd_outcome(log, row);
    if (odd) {
        BREACH(breaches, RULE_OUTCOME, row, row->end, CERTAIN, "at %s, %s %s there", WHEN(row->end),
               WHO(row), odd);
    }
    row->start = row->outcome >= ROW_ABANDONED ? INFINITY : row->start;
    return !log->plan->fleet || row->outcome < ROW_ABANDONED;
}

static bool same_visit(const struct log *log, const struct row *a, const struct row *b) {
    return a->run == b->run && a->who == b->who && a->arrival == b->arrival &&
           a->stage == b->stage && (!log->plan->fleet || a->unit == b->unit);
}

/* The pre-empted piece that began first, if the rows do not all have one arrival. */
static const struct row *find_first_piece(const struct row *first, const struct row *end) {
    const struct row *piece = NULL;
    for (const struct row *row = first; row < end && first->arrival != end[-1].arrival; row++) {
        if (row->outcome == ROW_PREEMPTED && (!piece || row->start < piece->start)) {
            piece = row;
        }
    }
    return piece;
}

/* A simulator may compute the arrival anew for each piece of a visit, and round it differently.
 * The rows are in order of customer. Returns whether any has changed. */
static bool unify_arrivals(struct log *log) {
    bool changed = false;
    for (struct row *first = log->rows, *end = first; first < log->rows + log->count; first = end) {
        const double latest = first->arrival + times_slack(&log->times, first->arrival);
        do {
            end++;
        } while (end < log->rows + log->count && end->run == first->run && end->who == first->who &&
                 end->arrival <= latest);
        const struct row *piece = find_first_piece(first, end);
        for (struct row *row = first; piece && row < end; row++) {
            row->arrival = piece->arrival;
            row->start = fmax(row->start, row->arrival);
            row->end = fmax(row->end, row->arrival);
            row->depart = fmax(row->depart, row->arrival);
            changed = true;
        }
    }
    return changed;
}

/* Units without names may fail together. Any matching of their pieces gives the same queue. */
static void bring_next_piece(struct row *row, const struct row *end) {
    struct row *next = row + 1;
    while (next < end && next->start < row->end) {
        next++;
    }
    if (next < end) {
        const struct row piece = *next;
        memmove(row + 2, row + 1, (size_t)(next - row - 1) * sizeof *row);
        row[1] = piece;
    }
}

static void join_group(const struct log *log, struct row *first, struct row *end,
                       struct breaches *breaches) {
    const struct fleet *fleet = log->plan->fleet;
    const bool nameless =
        fleet && first->unit == 0 && fleet->modules[first->stage].spares > 0 && end - first > 1;
    size_t visits = 0;
    for (struct row *row = first; row < end; row++) {
        row->continues = row > first && row[-1].goes_on;
        row->goes_on = row->outcome == ROW_PREEMPTED && row + 1 < end;
        visits += !row->continues;
        if (row->goes_on && nameless) {
            bring_next_piece(row, end);
            row->goes_on = row[1].start >= row->end;
        }
        if (row->goes_on && row[1].start < row->end - times_slack(&log->times, row->end)) {
            BREACH(breaches, RULE_DOUBLE, row + 1, row[1].start, CERTAIN,
                   "%s started again at %s, but line %u has it in service until %s", WHO(row),
                   WHEN(row[1].start), row->line, WHEN(row->end));
        }
        if (row->goes_on) {
            row[1].start = fmax(row[1].start, row->end);
            row[1].end = fmax(row[1].end, row->end);
            row[1].depart = fmax(row[1].depart, row->end);
        }
    }
    for (struct row *row = first; row < end; row++) {
        row->unclear_work = nameless && visits > 1 && fleet->preempt == PREEMPT_RESUME;
    }
}

static void join_pieces(struct log *log, struct breaches *breaches) {
    for (struct row *first = log->rows, *end = first; first < log->rows + log->count; first = end) {
        while (end < log->rows + log->count && same_visit(log, first, end)) {
            end++;
        }
        join_group(log, first, end, breaches);
    }
}

/* The rows of one visit. */
struct pieces {
    struct row *first, *last;
};

struct walk {
    struct log *log;
    struct breaches *breaches;
    struct pieces previous; /* without rows before a customer's first visit */
    double entered;
};

static bool may_follow(const struct walk *walk, const struct row *row) {
    const struct plan_stage *stages = walk->log->plan->stages;
    return walk->previous.first
               ? plan_way(&stages[walk->previous.first->stage].next, row->stage) != NONE
               : stages[row->stage].source != NONE;
}

/* Without a column `depart`, a customer was blocked until its next arrival. */
static void check_move(const struct walk *walk, const struct row *next, bool unclear) {
    const struct log *log = walk->log;
    const struct plan *plan = log->plan;
    struct row *last = walk->previous.last;
    const struct plan_stage *from = &plan->stages[last->stage];
    const struct plan_stage *to = &plan->stages[next->stage];
    const double slack = times_slack(&log->times, next->arrival);
    if (!log->has_departures && last->outcome == ROW_SERVED && from->station != to->station &&
        plan->stations[to->station].blocks) {
        last->depart = fmax(last->depart, next->arrival);
    }
    if (log->dialect == LOG_SIMMER && last->outcome == ROW_ABANDONED && !log->times.exact &&
        distribution_tails(from->time, times_unit(&log->times, 0)).below > 0) {
        last->outcome = ROW_SERVED; /* it goes on, so its service was only rounded to nothing */
        last->start = last->end;
    }
    if (next->arrival < last->depart - slack) {
        BREACH(walk->breaches, RULE_DOUBLE, next, next->arrival, CERTAIN,
               "%s arrived at %.60s at %s, while line %u still has it at %.60s%s", WHO(next),
               to->name, WHEN(next->arrival), last->line, from->name,
               log->runs.count > 1 ? "" : "; separate runs need a column 'run'");
    } else if (last->outcome != ROW_SERVED || next->arrival > last->depart + slack) {
        BREACH(walk->breaches, RULE_VANISH, next, last->depart, CERTAIN,
               "%s turned up at %.60s at %s, but line %u has it %s %.60s at %s", WHO(next),
               to->name, WHEN(next->arrival), last->line,
               last->outcome == ROW_SERVED ? "vanish from" : "leave unserved from", from->name,
               WHEN(last->depart));
    } else if (!unclear && !may_follow(walk, next)) {
        BREACH(walk->breaches, RULE_ROUTE, next, next->arrival, CERTAIN,
               "%s went from %.60s to %.60s at %s, and the model has no such route", WHO(next),
               from->name, to->name, WHEN(next->arrival));
    } else if (!unclear && next->outcome == ROW_LOST &&
               (from->station == to->station || plan->stations[to->station].blocks)) {
        BREACH(walk->breaches, RULE_LOSS, next, next->arrival, CERTAIN,
               "%s was dropped at %s on its way from %.60s to %.60s, where the model %s", WHO(next),
               WHEN(next->arrival), from->name, to->name,
               from->station == to->station ? "keeps its place" : "blocks");
    }
}

static void step_to(struct walk *walk, struct pieces visit, bool unclear) {
    const struct pieces previous = walk->previous;
    if (previous.first) {
        check_move(walk, visit.first, unclear);
        for (struct row *row = previous.first; row <= previous.last; row++) {
            row->to = visit.first->stage;
            row->unclear_to = unclear;
        }
    } else {
        walk->entered = visit.first->arrival;
    }
    for (struct row *row = visit.first; row <= visit.last; row++) {
        row->from = previous.first ? previous.first->stage : ROW_NOWHERE;
        row->unclear_from = unclear;
    }
    if (walk->log->plan->stages[visit.first->stage].open && isfinite(visit.last->depart)) {
        walk->log->longest_stay = fmax(walk->log->longest_stay, visit.last->depart - walk->entered);
    }
    walk->previous = visit;
}

/* A visit that is over within the instant comes before one that lasts, or that ends the path. */
static bool is_passing(struct pieces visit) {
    return visit.last->depart == visit.first->arrival && visit.last->outcome == ROW_SERVED;
}

/* The routes tell which of several visits at one instant comes next, unless they allow two. */
static size_t choose_next(const struct walk *walk, const struct pieces *tied, size_t count,
                          bool *unclear) {
    size_t chosen = NONE;
    size_t passing = NONE;
    bool several = false;
    for (size_t i = 0; i < count; i++) {
        if (!is_passing(tied[i])) {
            continue;
        }
        several |= passing != NONE && tied[passing].first->stage != tied[i].first->stage;
        passing = i;
        if (may_follow(walk, tied[i].first)) {
            *unclear |= chosen != NONE && tied[chosen].first->stage != tied[i].first->stage;
            chosen = i;
        }
    }
    *unclear |= chosen == NONE && several;
    return chosen != NONE ? chosen : passing != NONE ? passing : 0;
}

/* A first visit after a warm-up may be anywhere, so there a dead end blames nobody. */
static void step_through(struct walk *walk, struct pieces *tied, size_t count, bool *unclear) {
    const bool guessed = !walk->previous.first && count > 2;
    for (; count > 0; count--) {
        const size_t next = count > 1 ? choose_next(walk, tied, count, unclear) : 0;
        *unclear |= guessed && walk->previous.first && !may_follow(walk, tied[next].first);
        step_to(walk, tied[next], *unclear);
        memmove(tied + next, tied + next + 1, (count - next - 1) * sizeof *tied);
    }
}

/* Takes the visits that arrive at the instant of `row`, and returns the row after them. */
static struct row *follow_instant(struct walk *walk, struct row *row, const struct row *end,
                                  bool *unclear) {
    const double instant = row->arrival;
    struct pieces tied[MOST_TIED];
    size_t count = 0;
    *unclear = *unclear && is_passing(walk->previous);
    for (; row < end && row->arrival == instant; row++) {
        struct pieces visit = {row, row};
        while (visit.last->goes_on) {
            visit.last = ++row;
        }
        if (count == MOST_TIED) {
            *unclear = true;
            const size_t next = choose_next(walk, tied, count, unclear);
            step_to(walk, tied[next], true);
            tied[next] = tied[--count];
        }
        tied[count++] = visit;
    }
    step_through(walk, tied, count, unclear);
    return row;
}

static void follow_customers(struct log *log, struct breaches *breaches) {
    for (struct row *row = log->rows, *end = row; row < log->rows + log->count;) {
        while (end < log->rows + log->count && end->run == row->run && end->who == row->who) {
            end++;
        }
        struct walk walk = {.log = log, .breaches = breaches};
        bool unclear = false;
        while (row < end) {
            row = follow_instant(&walk, row, end, &unclear);
        }
        if (unclear && is_passing(walk.previous)) {
            walk.previous.last->unclear_to = true;
        }
    }
}

void paths_follow(struct log *log, struct breaches *breaches) {
    size_t kept = 0;
    for (size_t i = 0; i < log->count; i++) {
        if (check_row(log, &log->rows[i], breaches)) {
            log->rows[kept++] = log->rows[i];
        }
    }
    log->count = kept;
    if (log->has_names || (log->plan->fleet && log->plan->fleet->preempt != PREEMPT_NONE)) {
        log_sort_by_customer(log);
        if (unify_arrivals(log)) {
            log_sort_by_customer(log);
        }
    }
    if (log->has_names) {
        join_pieces(log, breaches);
        follow_customers(log, breaches);
    }
    log_sort_by_arrival(log);
    join_pieces(log, breaches);
}
