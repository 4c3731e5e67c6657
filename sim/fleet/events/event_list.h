/* The failures or the repairs to come: in a tree if they have few slots, or in a calendar queue.
 * Both give the same order, so the choice changes no digit. */
#ifndef SIM_FLEET_EVENTS_EVENT_LIST_H
#define SIM_FLEET_EVENTS_EVENT_LIST_H

#include "sim/fleet/events/calendar_queue.h"

enum {
    EVENT_LIST_MOST_IN_TREE = 64 /* slots; about where the two take equally long */
};

/* It points into itself, and so cannot be moved. */
struct event_list {
    bool large;
    const struct calendar_entry *first, *slots;
    struct calendar tree;
    struct calendar_queue queue;
};

/* False when memory runs out. The list starts empty. A tree is shifted faster. */
MUST_CHECK static inline bool event_list_open(struct event_list *list, size_t slots,
                                              bool often_shifted, struct arena *arena) {
    list->large = slots > EVENT_LIST_MOST_IN_TREE && !often_shifted;
    if (list->large ? !calendar_queue_open(&list->queue, slots, arena)
                    : !calendar_open(&list->tree, slots, arena)) {
        return false;
    }
    list->first = list->large ? &list->queue.first : &list->tree.nodes[1];
    list->slots = list->large ? list->queue.slots : &list->tree.nodes[list->tree.leaves];
    return true;
}

static inline void event_list_clear(struct event_list *list) {
    if (list->large) {
        calendar_queue_clear(&list->queue);
    } else {
        calendar_clear(&list->tree);
    }
}

static inline void event_list_shift(struct event_list *list, double amount) {
    if (list->large) {
        calendar_queue_shift(&list->queue, amount);
    } else {
        calendar_shift(&list->tree, amount);
    }
}

__attribute__((always_inline)) static inline void
event_list_set(struct event_list *list, uint32_t slot, double time, uint32_t ticket) {
    if (list->large) {
        calendar_queue_set(&list->queue, slot, time, ticket);
    } else {
        calendar_set(&list->tree, slot, time, ticket);
    }
}

/* `event_list_set` for a slot that has no event. */
__attribute__((always_inline)) static inline void
event_list_add(struct event_list *list, uint32_t slot, double time, uint32_t ticket) {
    if (list->large) {
        calendar_queue_add(&list->queue, slot, time, ticket);
    } else {
        calendar_set(&list->tree, slot, time, ticket);
    }
}

/* Removes the first event, which is in `slot`. If the slot is `refilled` before
 * the list is read again, a tree does both in one step. */
__attribute__((always_inline)) static inline void event_list_take(struct event_list *list,
                                                                  uint32_t slot, bool refilled) {
    if (list->large) {
        calendar_queue_take(&list->queue, slot);
    } else if (!refilled) {
        calendar_cancel(&list->tree, slot);
    }
}

/* Infinite when there is no event. */
static inline double event_list_first_time(const struct event_list *list) {
    return calendar_entry_time(*list->first);
}

static inline uint32_t event_list_first_slot(const struct event_list *list) {
    return (uint32_t)list->first->tag;
}

/* No event but the first comes before this. */
static inline double event_list_clear_until(const struct event_list *list) {
    if (!list->large) {
        return calendar_second_time(&list->tree);
    }
    const double next = calendar_entry_time(*list->queue.next); /* infinite at the end of a day */
    return isinf(next) ? event_list_first_time(list)
                       : fmin(next, calendar_entry_time(*list->queue.heap));
}

static inline double event_list_time(const struct event_list *list, uint32_t slot) {
    return calendar_entry_time(list->slots[slot]);
}

/* A guess at the slot that will be first after so many others, up to CALENDAR_LOOK_AHEAD. */
static inline uint32_t event_list_upcoming(const struct event_list *list, size_t ahead) {
    return list->large ? (uint32_t)list->queue.next[ahead].tag : event_list_first_slot(list);
}

#endif
