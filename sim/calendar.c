#include "sim/calendar.h"

static void replay_all(struct calendar *calendar) {
    struct calendar_entry *nodes = calendar->nodes;
    for (size_t node = calendar->leaves - 1; node > 0; node--) {
        nodes[node] = calendar_earlier(nodes[2 * node], nodes[2 * node + 1]);
    }
}

bool calendar_open(struct calendar *calendar, size_t slots, struct arena *arena) {
    *calendar = (struct calendar){.leaves = 1};
    while (calendar->leaves < slots) {
        calendar->leaves *= 2;
    }
    calendar->nodes = arena_array(arena, 2 * calendar->leaves, sizeof *calendar->nodes);
    if (!calendar->nodes) {
        return false;
    }
    calendar_clear(calendar);
    return true;
}

void calendar_clear(struct calendar *calendar) {
    for (size_t slot = 0; slot < calendar->leaves; slot++) {
        calendar->nodes[calendar->leaves + slot] = calendar_entry_at(INFINITY, slot);
    }
    replay_all(calendar);
}

void calendar_shift(struct calendar *calendar, double amount) {
    struct calendar_entry *leaves = &calendar->nodes[calendar->leaves];
    for (size_t slot = 0; slot < calendar->leaves; slot++) {
        const double time = calendar_entry_time(leaves[slot]) - amount;
        leaves[slot] = calendar_entry_at(time > 0 ? time : 0, leaves[slot].tag);
    }
    replay_all(calendar);
}
