#include "markov/linear/levels.h"

#include <string.h>

#define UNPLACED UINT32_MAX

/* The pattern of Q by rows. */
struct adjacency {
    uint32_t *first, *to;
};

static void find_rows(const struct generator *q, const struct adjacency *rows) {
    for (size_t e = 0; e < q->first[q->size]; e++) {
        rows->first[q->from[e] + 2]++;
    }
    for (size_t i = 0; i < q->size; i++) {
        rows->first[i + 2] += rows->first[i + 1];
    }
    for (uint32_t j = 0; j < q->size; j++) {
        for (size_t e = q->first[j]; e < q->first[j + 1]; e++) {
            rows->to[rows->first[q->from[e] + 1]++] = j;
        }
    }
}

static void place_states(struct levels *levels, const uint32_t *states, size_t count,
                         uint32_t *placed) {
    for (size_t i = 0; i < count; i++) {
        if (levels->place[states[i]] == UNPLACED) {
            levels->place[states[i]] = *placed;
            levels->order[(*placed)++] = states[i];
        }
    }
}

/* An absorbing chain may have several connected components. Their levels follow one another. */
static void search(const struct generator *q, const struct adjacency *rows, struct levels *levels) {
    uint32_t placed = 0;
    uint32_t root = 0;
    memset(levels->place, 0xff, q->size * sizeof *levels->place);
    for (uint32_t done = 0; done < q->size;) {
        for (; placed == done; root++) {
            place_states(levels, &root, 1, &placed);
        }
        levels->first[++levels->count] = placed;
        for (; done < levels->first[levels->count]; done++) {
            const size_t i = levels->order[done];
            place_states(levels, rows->to + rows->first[i], rows->first[i + 1] - rows->first[i],
                         &placed);
            place_states(levels, q->from + q->first[i], q->first[i + 1] - q->first[i], &placed);
        }
    }
}

static void measure(struct levels *levels) {
    for (size_t k = 0; k < levels->count; k++) {
        const size_t width = level_width(levels, k);
        const double n = (double)width;
        levels->widest = width > levels->widest ? width : levels->widest;
        levels->numbers += n * (n + 1);
        levels->flops += 2 * n * n * n;
    }
}

enum status markov_levels_find(const struct generator *q, struct levels *levels,
                               struct error *error) {
    struct arena scratch = {0};
    const struct adjacency rows = {arena_array(&scratch, q->size + 2, sizeof(uint32_t)),
                                   arena_array(&scratch, q->first[q->size], sizeof(uint32_t))};
    levels->first = arena_array(&levels->arena, q->size + 1, sizeof *levels->first);
    levels->order = arena_array(&levels->arena, q->size, sizeof *levels->order);
    levels->place = arena_array(&levels->arena, q->size, sizeof *levels->place);
    const bool ready = rows.first && rows.to && levels->first && levels->order && levels->place;
    if (ready) {
        find_rows(q, &rows);
        search(q, &rows, levels);
        measure(levels);
    }
    arena_free(&scratch);
    return ready ? STATUS_OK : FAIL_MEMORY(error);
}
