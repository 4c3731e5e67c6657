/* The event list: a tournament tree over a fixed set of slots, each with at most one event.
 * A change replays one path to the root, whose length is fixed and which needs no branch. */
#ifndef SIM_CALENDAR_H
#define SIM_CALENDAR_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "base/arena.h"

/* Ordered by time, then ticket, then slot. */
struct calendar_entry {
    uint64_t time; /* the bits of a double that is not negative, which sort as it does */
    uint64_t tag;  /* the ticket above the slot */
};

struct calendar {
    size_t leaves; /* a power of two; node i has children 2i and 2i + 1 */
    struct calendar_entry *nodes;
    bool ticketed; /* some ticket has not been 0 */
};

/* False when memory runs out. The calendar starts empty. */
bool calendar_open(struct calendar *calendar, size_t slots, struct arena *arena) MUST_CHECK;
void calendar_clear(struct calendar *calendar);

/* Moves every event earlier by `amount`, but not to before 0. */
void calendar_shift(struct calendar *calendar, double amount);

static inline double calendar_entry_time(struct calendar_entry entry) {
    double time;
    memcpy(&time, &entry.time, sizeof time);
    return time;
}

static inline struct calendar_entry calendar_entry_at(double time, uint64_t tag) {
    struct calendar_entry entry = {.tag = tag};
    memcpy(&entry.time, &time, sizeof time);
    return entry;
}

static inline struct calendar_entry calendar_earlier(struct calendar_entry a,
                                                     struct calendar_entry b) {
    const uint64_t take_b = -(uint64_t)(b.time < a.time + (b.tag < a.tag));
    return (struct calendar_entry){a.time ^ ((a.time ^ b.time) & take_b),
                                   a.tag ^ ((a.tag ^ b.tag) & take_b)};
}

/* The same when tickets are equal, and a lower slot is one further left. The winner's time then
 * depends on nothing but the times, which makes each level a third as long. */
static inline struct calendar_entry calendar_earlier_slot(struct calendar_entry a,
                                                          struct calendar_entry b, bool b_is_left) {
    const bool take_b = (int64_t)(b.time - b_is_left) < (int64_t)a.time;
    return (struct calendar_entry){b.time < a.time ? b.time : a.time, take_b ? b.tag : a.tag};
}

/* Replaces the slot's event. Random tickets make simultaneous events come in random order. */
static inline void calendar_set(struct calendar *calendar, uint32_t slot, double time,
                                uint32_t ticket) {
    struct calendar_entry *nodes = calendar->nodes;
    struct calendar_entry winner = calendar_entry_at(time, (uint64_t)ticket << 32 | slot);
    size_t node = calendar->leaves + slot;
    if (ticket != 0 || calendar->ticketed) {
        calendar->ticketed = true;
        for (; node > 1; node /= 2) {
            nodes[node] = winner;
            winner = calendar_earlier(winner, nodes[node ^ 1]);
        }
    }
    for (; node > 1; node /= 2) {
        nodes[node] = winner;
        winner = calendar_earlier_slot(winner, nodes[node ^ 1], node % 2);
    }
    nodes[1] = winner;
}

static inline void calendar_cancel(struct calendar *calendar, uint32_t slot) {
    calendar_set(calendar, slot, INFINITY, 0);
}

/* Infinite when there is no event. */
static inline double calendar_first_time(const struct calendar *calendar) {
    return calendar_entry_time(calendar->nodes[1]);
}

static inline uint32_t calendar_first_slot(const struct calendar *calendar) {
    return (uint32_t)calendar->nodes[1].tag;
}

/* The time of the event after the first, which is among those that the first has beaten. */
static inline double calendar_second_time(const struct calendar *calendar) {
    struct calendar_entry second = calendar_entry_at(INFINITY, 0);
    for (size_t node = calendar->leaves + calendar_first_slot(calendar); node > 1; node /= 2) {
        const uint64_t time = calendar->nodes[node ^ 1].time;
        second.time = time < second.time ? time : second.time;
    }
    return calendar_entry_time(second);
}

/* The first slot of those that are due by `time`. There is one. */
static inline uint32_t calendar_first_slot_by(const struct calendar *calendar, double time) {
    size_t node = 1;
    while (node < calendar->leaves) {
        node = 2 * node + (calendar_entry_time(calendar->nodes[2 * node]) > time);
    }
    return (uint32_t)(node - calendar->leaves);
}

/* Euclid's algorithm: the longest time of which both are multiples. 0 is a multiple of any. */
static inline double calendar_common_step(double step, double rest, double tolerance) {
    while (rest > tolerance) {
        const double next = fabs(remainder(step, rest));
        step = rest;
        rest = next;
    }
    return step;
}

/* The most that a clock can show for what is `time` on paper. `tie` is the engine's allowance for
 * sums of fixed times. It never adds more than a millionth, so 0 stays 0. */
static inline double calendar_latest(double time, double tie) {
    return time * (1 + 1e-12) + (tie < 1e-6 * time ? tie : 1e-6 * time);
}

static inline double calendar_time(const struct calendar *calendar, uint32_t slot) {
    return calendar_entry_time(calendar->nodes[calendar->leaves + slot]);
}

#endif
