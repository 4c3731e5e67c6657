/* Who waits and who is in service at a station. Inline, for the event loop. */
#ifndef SIM_NETWORK_EVENTS_QUEUE_H
#define SIM_NETWORK_EVENTS_QUEUE_H

#include "sim/network/events/state.h"

#define HOT __attribute__((always_inline)) static inline

HOT void line_add(struct network_sim *sim, struct line *line, uint32_t customer, enum loop loop) {
    if (loop == LOOP_FULL) {
        sim->customers[customer].previous = line->last;
    }
    sim->customers[customer].next = NETWORK_NONE;
    *(line->first == NETWORK_NONE ? &line->first : &sim->customers[line->last].next) = customer;
    line->last = customer;
}

static inline void line_add_in_front(struct network_sim *sim, struct line *line,
                                     uint32_t customer) {
    sim->customers[customer].next = line->first;
    *(line->first == NETWORK_NONE ? &line->last : &sim->customers[line->first].previous) = customer;
    line->first = customer;
}

static inline uint32_t line_take(struct network_sim *sim, struct line *line) {
    const uint32_t customer = line->first;
    line->first = sim->customers[customer].next;
    return customer;
}

/* Only in the full loop. */
static inline void line_remove(struct network_sim *sim, struct line *line, uint32_t index) {
    const struct customer *customer = &sim->customers[index];
    if (line->first == index) {
        line->first = customer->next;
        return;
    }
    sim->customers[customer->previous].next = customer->next;
    *(customer->next == NETWORK_NONE ? &line->last : &sim->customers[customer->next].previous) =
        customer->previous;
}

/* The highest-ranked line in which somebody waits. There is one. */
static inline struct line *station_first_line(const struct station_state *station) {
    struct line *line = station->lines;
    while (line->first == NETWORK_NONE) {
        line++;
    }
    return line;
}

/* Puts a task at or below a hole in the heap, or above it, wherever its end belongs. Ends
 * within `tie` count as equal, so rounding does not order them. */
static inline void tasks_fill(struct network_sim *sim, struct task *tasks, uint32_t count,
                              uint32_t hole, struct task task) {
    const double tie = sim->tie;
    for (uint32_t child; (child = 2 * hole + 1) < count; hole = child) {
        child += child + 1 < count && tasks[child + 1].end + tie < tasks[child].end;
        tasks[hole] = tasks[child];
        sim->customers[tasks[hole].customer].place_in_tasks = hole;
    }
    for (; hole > 0 && task.end + tie < tasks[(hole - 1) / 2].end; hole = (hole - 1) / 2) {
        tasks[hole] = tasks[(hole - 1) / 2];
        sim->customers[tasks[hole].customer].place_in_tasks = hole;
    }
    tasks[hole] = task;
    sim->customers[task.customer].place_in_tasks = hole;
}

static inline void tasks_add(struct network_sim *sim, struct station_state *station,
                             struct task task) {
    struct customer *customer = &sim->customers[task.customer];
    struct line *line = sim->stages[customer->stage].line;
    customer->previous = line->latest;
    customer->next = NETWORK_NONE;
    if (line->latest != NETWORK_NONE) {
        sim->customers[line->latest].next = task.customer;
    }
    line->latest = task.customer;
    station->serving++;
    tasks_fill(sim, station->tasks, station->serving, station->serving - 1, task);
}

static inline void tasks_remove(struct network_sim *sim, struct station_state *station,
                                uint32_t index) {
    const struct customer *customer = &sim->customers[index];
    struct line *line = sim->stages[customer->stage].line;
    *(customer->next == NETWORK_NONE ? &line->latest : &sim->customers[customer->next].previous) =
        customer->previous;
    if (customer->previous != NETWORK_NONE) {
        sim->customers[customer->previous].next = customer->next;
    }
    if (customer->place_in_tasks < --station->serving) {
        tasks_fill(sim, station->tasks, station->serving, customer->place_in_tasks,
                   station->tasks[station->serving]);
    }
}

/* These two bring the areas up to now, before a number changes. */
HOT void stage_pass_time(struct stage_state *stage, double now, enum loop loop) {
    const double elapsed = now - stage->since;
    stage->since = now;
    stage->sums[STAGE_AREA] += elapsed * stage->number;
    if (loop == LOOP_FULL) {
        stage->sums[STAGE_QUEUE_AREA] += elapsed * stage->waiting;
    }
    if (loop != LOOP_PLAIN && stage->histogram) {
        stage->histogram[stage->number < stage->last_cell ? stage->number : stage->last_cell] +=
            elapsed;
    }
}

HOT void station_pass_time(struct station_state *station, double now, enum loop loop) {
    const double elapsed = now - station->since;
    station->since = now;
    uint32_t working = station->present < station->servers ? station->present : station->servers;
    if (loop == LOOP_FULL) {
        working -= station->held;
        station->held_area += elapsed * station->held;
    }
    station->busy += elapsed * working;
    if (loop != LOOP_PLAIN && station->kind == SERVICE_SHARED) {
        station->served += elapsed * station->rate;
        station->delivered += elapsed * station->rate * station->serving;
    }
}

#endif
