#include "validate/audit/chance/sequence.h"

/* A turn is a draw that lies above both its neighbours or below both, whatever the rounding. Only
 * turns count as evidence, since draws are met in the order in which they end, and those that began
 * together therefore rise alike in any two times. An independent draw agrees with a given one with
 * a chance of at most 1/2 if both hazards are known to within WIDEST, for the density of a hazard
 * is at most 1. So a stretch recurs by chance with at most 2^-TURNS at each place that is tried,
 * which is below 1e-14 for all places and a thousand times. */
#define WIDEST 0.25F

enum {
    TURNS = 80,
    LONGEST_STRETCH = 4 * TURNS, /* two in three independent draws are turns */
    SKIPPED = 16,                /* the other time's first draws may be cut from the log */
    DRAWS_HELD = 1 << 20,        /* of all times together */
};

bool sequence_open(struct sequence *sequence, size_t rows, size_t times, struct arena *arena) {
    sequence->room = rows < DRAWS_HELD / times ? rows : DRAWS_HELD / times;
    sequence->hazards = arena_array(arena, sequence->room, sizeof *sequence->hazards);
    return sequence->hazards != NULL;
}

void sequence_add(struct sequence *sequence, const double hazard[2]) {
    if (sequence->count < sequence->room) {
        sequence->hazards[sequence->count][0] = (float)hazard[0];
        sequence->hazards[sequence->count++][1] = (float)hazard[1];
    }
}

static bool is_below(const float a[2], const float b[2]) {
    return a[1] < b[0];
}

static bool is_turn(const struct sequence *sequence, size_t at) {
    const float *before = sequence->hazards[at - 1];
    const float *draw = sequence->hazards[at];
    const float *after = sequence->hazards[at + 1];
    return (is_below(before, draw) && is_below(after, draw)) ||
           (is_below(draw, before) && is_below(draw, after));
}

static bool recurs_at(const struct sequence *first, const struct sequence *other, size_t at) {
    size_t turns = 0;
    for (size_t i = SKIPPED; turns < TURNS; i++, at++) {
        if (i == SKIPPED + LONGEST_STRETCH || i + 1 >= first->count || at == other->count) {
            return false;
        }
        const float *a = first->hazards[i];
        const float *b = other->hazards[at];
        const bool sharp = a[1] - a[0] <= WIDEST && b[1] - b[0] <= WIDEST;
        if (is_below(a, b) || is_below(b, a)) {
            return false;
        }
        turns += sharp && is_turn(first, i);
    }
    return true;
}

bool sequence_recurs(const struct sequence *first, const struct sequence *other, long *shift) {
    if (!recurs_at(first, first, SKIPPED)) {
        return false; /* it has too few turns */
    }
    for (size_t at = first == other ? SKIPPED + 1 : 0; at < other->count; at++) {
        if (recurs_at(first, other, at)) {
            *shift = (long)at - SKIPPED;
            return true;
        }
    }
    return false;
}
