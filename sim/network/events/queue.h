/* Who waits and who is in service at a desk. Inline, for the event loop. */
#ifndef SIM_NETWORK_EVENTS_QUEUE_H
#define SIM_NETWORK_EVENTS_QUEUE_H

#include "sim/network/events/state.h"

static inline void line_add(struct net *net, struct line *line, uint32_t customer) {
    net->customers[customer].next = NET_NONE;
    *(line->first == NET_NONE ? &line->first : &net->customers[line->last].next) = customer;
    line->last = customer;
}

static inline void line_add_in_front(struct net *net, struct line *line, uint32_t customer) {
    net->customers[customer].next = line->first;
    line->last = line->first == NET_NONE ? customer : line->last;
    line->first = customer;
}

static inline uint32_t line_take(struct net *net, struct line *line) {
    const uint32_t customer = line->first;
    line->first = net->customers[customer].next;
    return customer;
}

/* The highest-ranked line in which somebody waits. There is one. */
static inline struct line *desk_first_line(const struct desk *desk) {
    struct line *line = desk->lines;
    while (line->first == NET_NONE) {
        line++;
    }
    return line;
}

/* Puts a task at or below a hole in the heap, or above it, wherever its end belongs. */
static inline void tasks_fill(struct net *net, struct desk *desk, uint32_t hole, struct task task) {
    struct task *tasks = desk->tasks;
    for (uint32_t child; (child = 2 * hole + 1) < desk->serving; hole = child) {
        child += child + 1 < desk->serving && tasks[child + 1].end < tasks[child].end;
        tasks[hole] = tasks[child];
        net->customers[tasks[hole].customer].place_in_tasks = hole;
    }
    for (; hole > 0 && task.end < tasks[(hole - 1) / 2].end; hole = (hole - 1) / 2) {
        tasks[hole] = tasks[(hole - 1) / 2];
        net->customers[tasks[hole].customer].place_in_tasks = hole;
    }
    tasks[hole] = task;
    net->customers[task.customer].place_in_tasks = hole;
}

static inline void tasks_add(struct net *net, struct desk *desk, struct task task) {
    struct customer *customer = &net->customers[task.customer];
    struct line *line = net->stops[customer->stage].line;
    customer->previous = line->latest;
    customer->next = NET_NONE;
    if (line->latest != NET_NONE) {
        net->customers[line->latest].next = task.customer;
    }
    line->latest = task.customer;
    tasks_fill(net, desk, desk->serving++, task);
}

static inline void tasks_remove(struct net *net, struct desk *desk, uint32_t index) {
    const struct customer *customer = &net->customers[index];
    struct line *line = net->stops[customer->stage].line;
    *(customer->next == NET_NONE ? &line->latest : &net->customers[customer->next].previous) =
        customer->previous;
    if (customer->previous != NET_NONE) {
        net->customers[customer->previous].next = customer->next;
    }
    if (customer->place_in_tasks < --desk->serving) {
        tasks_fill(net, desk, customer->place_in_tasks, desk->tasks[desk->serving]);
    }
}

/* These two bring the areas up to now, before a number changes. */
static inline void stop_pass_time(struct stop *stop, double now, bool plain) {
    const double elapsed = now - stop->since;
    stop->since = now;
    stop->sums[STAGE_AREA] += elapsed * stop->number;
    if (!plain && stop->histogram) {
        stop->histogram[stop->number < stop->last_cell ? stop->number : stop->last_cell] += elapsed;
    }
}

static inline void desk_pass_time(struct desk *desk, double now, bool plain) {
    const double elapsed = now - desk->since;
    desk->since = now;
    desk->busy += elapsed * (desk->present < desk->servers ? desk->present : desk->servers);
    if (!plain && desk->kind == DESK_SHARED) {
        desk->served += elapsed * desk->rate;
        desk->delivered += elapsed * desk->rate * desk->serving;
    }
}

#endif
