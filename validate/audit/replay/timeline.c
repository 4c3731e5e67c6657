#include "validate/audit/replay/timeline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A heap of each visit's next step. */
struct due {
    double time;
    struct visit *visit;
};

static bool is_sooner(struct due a, struct due b) {
    return a.time < b.time || (a.time == b.time && a.visit->row < b.visit->row);
}

static void *enlarged(struct timeline *timeline, void *items, size_t *room, size_t size) {
    void *larger = realloc(items, (2 * *room + 64) * size);
    timeline->out_of_memory |= !larger;
    *room = larger ? 2 * *room + 64 : *room;
    return larger ? larger : items;
}

static void schedule(struct timeline *timeline, struct visit *visit, enum step_kind kind,
                     double time) {
    if (timeline->due_count == timeline->due_room) {
        timeline->due =
            enlarged(timeline, timeline->due, &timeline->due_room, sizeof *timeline->due);
    }
    if (timeline->out_of_memory) {
        return;
    }
    const struct due due = {time, visit};
    size_t at = timeline->due_count++;
    for (; at > 0 && is_sooner(due, timeline->due[(at - 1) / 2]); at = (at - 1) / 2) {
        timeline->due[at] = timeline->due[(at - 1) / 2];
    }
    timeline->due[at] = due;
    visit->next = kind;
}

static struct due take_due(struct timeline *timeline) {
    struct due *heap = timeline->due;
    const struct due first = heap[0];
    const struct due moved = heap[--timeline->due_count];
    size_t at = 0;
    for (size_t child = 1; child < timeline->due_count; at = child, child = 2 * child + 1) {
        child += child + 1 < timeline->due_count && is_sooner(heap[child + 1], heap[child]);
        if (!is_sooner(heap[child], moved)) {
            break;
        }
        heap[at] = heap[child];
    }
    heap[at] = moved;
    return first;
}

/* Puts it before `next`, or last for NULL. */
static void insert(struct visit_list *list, struct visit *visit, struct visit *next) {
    visit->after = next;
    visit->before = next ? next->before : list->last;
    *(visit->before ? &visit->before->after : &list->first) = visit;
    *(next ? &next->before : &list->last) = visit;
}

static void withdraw(struct visit_list *list, const struct visit *visit) {
    *(visit->before ? &visit->before->after : &list->first) = visit->after;
    *(visit->after ? &visit->after->before : &list->last) = visit->before;
}

static struct place *touch(struct timeline *timeline, size_t station) {
    struct place *place = &timeline->places[station];
    if (place->instant != timeline->instant) {
        place->instant = timeline->instant;
        place->before = place->now;
        memset(place->steps, 0, sizeof place->steps);
        timeline->touched[timeline->touched_count++] = station;
    }
    return place;
}

/* The list of the station that keeps it waiting, or NULL. */
static struct visit_list *blocked_list(struct timeline *timeline, const struct row *row) {
    const struct plan *plan = timeline->log->plan;
    return plan->network && row->depart > row->end && row->to != ROW_NOWHERE && !row->unclear_to
               ? &touch(timeline, plan->stages[row->to].station)->blocked_on
               : NULL;
}

static void join_queue(struct timeline *timeline, struct visit *visit, struct visit_list *waiting) {
    const struct row *row = visit->row;
    struct visit *next = row->continues && timeline->log->plan->network ? waiting->first : NULL;
    while (next && next->row->arrival < row->arrival) {
        next = next->after;
    }
    insert(waiting, visit, next);
    if (row->outcome >= ROW_ABANDONED) {
        schedule(timeline, visit, STEP_GIVE_UP, row->end);
    } else {
        schedule(timeline, visit, STEP_START, row->start);
    }
}

/* Takes the visit out of where its last step put it. */
static void move_out(struct timeline *timeline, struct visit *visit, struct place *place,
                     struct queue *queue) {
    if (visit->last == STEP_START) {
        withdraw(&queue->serving, visit);
        place->now.serving--;
    } else if (visit->last == STEP_END) {
        struct visit_list *blocked = blocked_list(timeline, visit->row);
        if (blocked) {
            withdraw(blocked, visit);
        }
        place->now.blocked--;
    } else if (visit->next != STEP_LEAVE) {
        withdraw(&queue->waiting, visit);
        place->now.waiting--;
    }
}

static void move_in(struct timeline *timeline, struct visit *visit, struct place *place,
                    struct queue *queue) {
    const struct row *row = visit->row;
    const enum step_kind kind = visit->last;
    if (kind == STEP_ARRIVE || (kind == STEP_PAUSE && row->goes_on)) {
        visit->row += kind == STEP_PAUSE;
        join_queue(timeline, visit, &queue->waiting);
        place->now.waiting++;
    } else if (kind == STEP_START) {
        insert(&queue->serving, visit, NULL);
        place->now.serving++;
        schedule(timeline, visit, row->outcome == ROW_PREEMPTED ? STEP_PAUSE : STEP_END, row->end);
    } else if (kind == STEP_END) {
        struct visit_list *blocked = blocked_list(timeline, row);
        if (blocked) {
            insert(blocked, visit, NULL);
        }
        place->now.blocked++;
        schedule(timeline, visit, STEP_LEAVE, row->depart);
    } else if (kind == STEP_PAUSE || kind == STEP_GIVE_UP) {
        schedule(timeline, visit, STEP_LEAVE, row->end);
    }
}

static void take_step(struct timeline *timeline, struct visit *visit, double time) {
    const struct plan_stage *stage = &timeline->log->plan->stages[visit->row->stage];
    struct place *place = touch(timeline, stage->station);
    const enum step_kind kind = visit->next;
    if (timeline->step_count == timeline->step_room) {
        timeline->steps =
            enlarged(timeline, timeline->steps, &timeline->step_room, sizeof *timeline->steps);
    }
    if (timeline->out_of_memory) {
        return;
    }
    timeline->steps[timeline->step_count++] = (struct step){kind, visit, visit->row, time};
    place->steps[kind]++;
    if (kind != STEP_ARRIVE && kind != STEP_LOST) {
        move_out(timeline, visit, place, &timeline->queues[stage->queue]);
    }
    visit->last = kind;
    visit->since = time;
    move_in(timeline, visit, place, &timeline->queues[stage->queue]);
}

static void take_arrival(struct timeline *timeline) {
    const struct row *row = timeline->row;
    struct visit *visit =
        timeline->spare ? timeline->spare : arena_array(&timeline->arena, 1, sizeof *visit);
    if (!visit) {
        timeline->out_of_memory = true;
        return;
    }
    timeline->spare = visit->after;
    *visit = (struct visit){.row = row, .next = row->outcome == ROW_LOST ? STEP_LOST : STEP_ARRIVE};
    take_step(timeline, visit, row->arrival);
    while (timeline->row++->goes_on) {
    }
}

static void release(struct timeline *timeline, struct visit *visit) {
    visit->after = timeline->spare;
    timeline->spare = visit;
}

static void forget_instant(struct timeline *timeline) {
    for (size_t i = 0; i < timeline->step_count; i++) {
        if (timeline->steps[i].kind == STEP_LEAVE || timeline->steps[i].kind == STEP_LOST) {
            release(timeline, timeline->steps[i].visit);
        }
    }
    timeline->step_count = timeline->touched_count = 0;
}

void timeline_begin(struct timeline *timeline, const struct row *first, const struct row *end) {
    const struct plan *plan = timeline->log->plan;
    if (!timeline->places) {
        timeline->places =
            arena_array(&timeline->arena, plan->station_count, sizeof *timeline->places);
        timeline->queues =
            arena_array(&timeline->arena, plan->queue_count, sizeof *timeline->queues);
        timeline->touched =
            arena_array(&timeline->arena, plan->station_count, sizeof *timeline->touched);
        timeline->out_of_memory = !timeline->places || !timeline->queues || !timeline->touched;
    }
    if (timeline->out_of_memory) {
        return;
    }
    forget_instant(timeline);
    while (timeline->due_count > 0) {
        release(timeline, timeline->due[--timeline->due_count].visit);
    }
    memset(timeline->places, 0, plan->station_count * sizeof *timeline->places);
    memset(timeline->queues, 0, plan->queue_count * sizeof *timeline->queues);
    timeline->row = first;
    timeline->end = end;
}

double timeline_peek(const struct timeline *timeline) {
    if (timeline->out_of_memory) {
        return INFINITY;
    }
    const double due = timeline->due_count > 0 ? timeline->due->time : INFINITY;
    return timeline->row < timeline->end && timeline->row->arrival < due ? timeline->row->arrival
                                                                         : due;
}

void timeline_advance(struct timeline *timeline) {
    const struct log_times *times = &timeline->log->times;
    forget_instant(timeline);
    timeline->instant++;
    timeline->now = timeline_peek(timeline);
    const double slack = times_slack(times, timeline->now);
    double last = timeline->now;
    while (timeline_peek(timeline) <= last + slack) {
        last = timeline_peek(timeline);
        if (timeline->due_count > 0 && timeline->due->time == last) {
            take_step(timeline, take_due(timeline).visit, last);
        } else {
            take_arrival(timeline);
        }
    }
    timeline->unit = times_unit(times, last) + 2 * (last - timeline->now + slack);
}

void timeline_free(struct timeline *timeline) {
    free(timeline->steps);
    free(timeline->due);
    arena_free(&timeline->arena);
}
