/* Rows whose replications, warm-ups or lengths differ. Where those were chosen, the rows may be
 * running averages or cuts of one run, and so are neither independent nor alike. Where they were
 * only measured, the rows are replications. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "validate/check/evidence/evidence.h"

#define MOST_RANGE 10 /* of measured counts, in the standard deviations of a Poisson count */

enum trait {
    BY_RUNS,
    BY_WARMUP,
    BY_LENGTH,
};

struct ordering {
    enum trait trait;
    const struct time_scales *scales;
};

/* A length is in events. Where the scales are not known, only the runs differ. */
static double key_of(const struct claim *claim, const struct ordering *by) {
    switch (by->trait) {
    case BY_RUNS:
        return claim->df;
    case BY_WARMUP:
        return by->scales->known ? claim->warmup : 0;
    case BY_LENGTH:
        return expect_time(by->scales, claim->length) * by->scales->events;
    }
    UNREACHABLE();
}

static int compare_keys(const void *left, const void *right, void *by) {
    const struct claim *a = *(const struct claim *const *)left;
    const struct claim *b = *(const struct claim *const *)right;
    const double difference = key_of(b, by) - key_of(a, by);
    return difference != 0 ? (difference > 0) - (difference < 0) : (a > b) - (a < b);
}

static bool is_ordered(const struct claim_group *group, const struct ordering *by) {
    size_t rises = 0;
    size_t falls = 0;
    for (size_t i = 1; i < group->count; i++) {
        const double step = key_of(group->claims[i], by) - key_of(group->claims[i - 1], by);
        rises += step > 0;
        falls += step < 0;
    }
    return rises == group->count - 1 || falls == group->count - 1;
}

/* `parts` are the group's rows by falling key. A plan shows in their order, in round numbers, or in
 * several rows of each kind. */
static bool are_chosen(const struct claim_group *group, const struct ordering *by,
                       const struct claim_group *parts, size_t count, bool *irregular) {
    size_t fewest = SIZE_MAX;
    size_t commonest = 0;
    bool round = true;
    for (size_t i = 0; i < count; i++) {
        const struct claim *claim = parts[i].claims[0];
        round = round && number_has_two_digits(by->trait == BY_WARMUP ? claim->warmup
                                                                      : claim->length.amount);
        fewest = parts[i].count < fewest ? parts[i].count : fewest;
        commonest = parts[i].count > commonest ? parts[i].count : commonest;
    }
    const bool ordered = is_ordered(group, by);
    const bool planned = ordered || round || (fewest > 1 && commonest <= 2 * fewest);
    if (by->trait != BY_LENGTH) {
        return planned || by->trait == BY_RUNS;
    }
    const double most = key_of(parts[0].claims[0], by);
    const double least = key_of(parts[count - 1].claims[0], by);
    const bool apart = most - least > MOST_RANGE * sqrt(most);
    const bool chosen = least > 0 && ((apart && (planned || most >= 2 * least)) ||
                                      (ordered && group->count >= SURELY_SORTED));
    *irregular |= chosen && !ordered && fewest == 1;
    return chosen;
}

/* Adds the group's parts, or else the group. `sorted` has room for its claims. */
static void split(const struct claim_group *group, struct ordering by, const struct claim **sorted,
                  struct design_parts *parts) {
    struct claim_group *own = parts->items + parts->count;
    size_t count = 0;
    memcpy(sorted, group->claims, group->count * sizeof(const struct claim *));
    qsort_r(sorted, group->count, sizeof(const struct claim *), compare_keys, &by);
    for (size_t i = 0; i < group->count; i++) {
        if (i == 0 || key_of(sorted[i], &by) != key_of(sorted[i - 1], &by)) {
            own[count++].claims = &sorted[i];
        }
        own[count - 1].count++;
    }
    if (count == 1 || !are_chosen(group, &by, own, count, &parts->irregular)) {
        memset(own, 0, count * sizeof *own);
        *own = *group;
        count = 1;
    }
    parts->count += count;
}

static double data_in(const struct claim_group *part, const struct time_scales *scales) {
    const double time = expect_time(scales, part->claims[0]->length);
    return (double)part->count * (part->claims[0]->df + 1) * (time > 0 ? time : 1);
}

bool evidence_split_designs(struct claim_group *group, struct time_scales scales,
                            struct arena *arena, struct design_parts *parts) {
    *parts = (struct design_parts){1, group, false};
    for (enum trait trait = BY_RUNS; trait <= BY_LENGTH; trait++) {
        const struct design_parts before = *parts;
        const struct claim **sorted =
            arena_array(arena, group->count, sizeof(const struct claim *));
        parts->items = arena_array(arena, group->count, sizeof *group);
        parts->count = 0;
        if (!sorted || !parts->items) {
            return false;
        }
        for (size_t i = 0; i < before.count; sorted += before.items[i++].count) {
            split(&before.items[i], (struct ordering){trait, &scales}, sorted, parts);
        }
    }
    for (struct claim_group *part = parts->items; part < parts->items + parts->count; part++) {
        const struct claim_group first = parts->items[0];
        if (data_in(part, &scales) > data_in(&first, &scales)) {
            parts->items[0] = *part;
            *part = first;
        }
    }
    return true;
}
