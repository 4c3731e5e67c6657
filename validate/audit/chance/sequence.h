/* Finds a stretch of random numbers that is used again, by the same time or by another. */
#ifndef VALIDATE_AUDIT_CHANCE_SEQUENCE_H
#define VALIDATE_AUDIT_CHANCE_SEQUENCE_H

#include <stdbool.h>

#include "base/arena.h"

/* The first draws of one time, each as the least and the most hazard that it may have spent. A
 * random number gives the same hazard in every distribution that is drawn by inversion. */
struct sequence {
    size_t count, room;
    float (*hazards)[2];
};

/* For one of `times` times in a log of `rows` rows. False when memory runs out. */
bool sequence_open(struct sequence *sequence, size_t rows, size_t times,
                   struct arena *arena) MUST_CHECK;

void sequence_add(struct sequence *sequence, const double hazard[2]);

/* Whether an early stretch of `first` comes again in `other`, which may be the same. If so, `shift`
 * is its place in `other` less that in `first`. */
bool sequence_recurs(const struct sequence *first, const struct sequence *other, long *shift);

#endif
