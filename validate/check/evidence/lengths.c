/* Rows of different lengths. Where those were chosen, the rows may be running averages or runs from
 * one seed, and so are not independent. Where they were only measured, the rows are replications.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "validate/check/evidence/evidence.h"

#define MOST_RANGE 10 /* of measured counts, in the standard deviations of a Poisson count */

static double time_of(const struct claim *claim, const struct time_scales *scales) {
    return expect_time(scales, claim->length);
}

static bool is_ordered(const struct claim_group *group, const struct time_scales *scales) {
    size_t rises = 0;
    size_t falls = 0;
    for (size_t i = 1; i < group->count; i++) {
        const double step =
            time_of(group->claims[i], scales) - time_of(group->claims[i - 1], scales);
        rises += step > 0;
        falls += step < 0;
    }
    return rises == group->count - 1 || falls == group->count - 1;
}

static bool are_chosen(const struct claim_group *group, const struct time_scales *scales) {
    double least = INFINITY;
    double most = 0;
    for (size_t i = 0; i < group->count; i++) {
        least = fmin(least, time_of(group->claims[i], scales) * scales->events);
        most = fmax(most, time_of(group->claims[i], scales) * scales->events);
    }
    const bool ordered = group->count > 2 && is_ordered(group, scales);
    const bool apart = most - least > MOST_RANGE * sqrt(most);
    return least > 0 &&
           (ordered ? apart || group->count >= SURELY_SORTED : apart && most >= 2 * least);
}

static int compare_lengths(const void *left, const void *right, void *scales) {
    const struct claim *a = *(const struct claim *const *)left;
    const struct claim *b = *(const struct claim *const *)right;
    const double difference = time_of(b, scales) - time_of(a, scales);
    return difference != 0 ? (difference > 0) - (difference < 0) : (a > b) - (a < b);
}

static double total_of(const struct claim_group *part, const struct time_scales *scales) {
    return (double)part->count * (part->claims[0]->df + 1) * time_of(part->claims[0], scales);
}

bool evidence_split_lengths(const struct claim_group *group, struct time_scales scales,
                            struct arena *arena, struct length_parts *parts) {
    const struct claim **sorted = arena_array(arena, group->count, sizeof(const struct claim *));
    *parts = (struct length_parts){.items = arena_array(arena, group->count, sizeof *group)};
    if (!sorted || !parts->items) {
        return false;
    }
    if (!are_chosen(group, &scales)) {
        parts->items[parts->count++] = *group;
        return true;
    }
    memcpy(sorted, group->claims, group->count * sizeof(const struct claim *));
    qsort_r(sorted, group->count, sizeof(const struct claim *), compare_lengths, &scales);
    for (size_t i = 0; i < group->count; i++) {
        if (i == 0 || time_of(sorted[i], &scales) != time_of(sorted[i - 1], &scales)) {
            parts->items[parts->count++].claims = &sorted[i];
        }
        parts->items[parts->count - 1].count++;
    }
    for (struct claim_group *part = parts->items; part < parts->items + parts->count; part++) {
        const struct claim_group first = parts->items[0];
        parts->irregular |= part->count == 1;
        if (total_of(part, &scales) > total_of(&first, &scales)) {
            parts->items[0] = *part;
            *part = first;
        }
    }
    parts->irregular = parts->irregular && !is_ordered(group, &scales);
    return true;
}
