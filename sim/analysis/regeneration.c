#include "sim/analysis/regeneration.h"

#include <math.h>
#include <stdlib.h>

enum {
    SEARCH_BATCHES = 64,
    LEAST_VISITS = 16, /* in the search; the most visited of many rare states has a few by chance */
    LEAST_CYCLE_LIMIT = 1 << 22,
};

static const double LONGEST_SEARCH = 1 << 21; /* events */
static const double SEARCH_BYTES = 2e11;      /* marking a state may read the whole of it */

static int by_state(const void *left, const void *right) {
    const struct state_hash *a = left;
    const struct state_hash *b = right;
    return (a->state > b->state) - (a->state < b->state);
}

/* Returns the number of its visits. */
static size_t most_visited(struct state_hash *hashes, size_t count, struct state_hash *best) {
    size_t most = 0;
    qsort(hashes, count, sizeof *hashes, by_state);
    for (size_t i = 0, run = 0; i < count; i++) {
        run = i > 0 && hashes[i].state == hashes[i - 1].state ? run + 1 : 1;
        if (run > most) {
            most = run;
            *best = hashes[i];
        }
    }
    return most;
}

struct search {
    const struct engine *engine;
    void *group;
    size_t events;
    size_t count;
    struct state_hash *hashes;
    struct arena arena;
};

static bool search_further(struct search *search, size_t events) {
    struct state_hash *hashes = arena_array(&search->arena, events, sizeof *hashes);
    if (!hashes) {
        return false;
    }
    search->events = events;
    search->hashes = hashes;
    search->count = 0;
    for (size_t i = 0; i < events; i++) {
        hashes[search->count] = search->engine->type->cycles->step(search->group, NULL);
        search->count += hashes[search->count].state != 0;
    }
    return true;
}

static enum status refuse(const struct search *search, size_t visits, struct error *error) {
    if (visits == 0) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "found no regeneration state in %zu events: %s; leave out --intervals",
                    search->events, search->engine->type->cycles->obstacle);
    }
    return FAIL(error, STATUS_UNSUPPORTED,
                "too few regenerative cycles: no regeneration state came up more than %zu times "
                "in %zu events; leave out --intervals",
                visits, search->events);
}

static enum status choose(struct search *search, uint64_t batch_size, struct regeneration *found,
                          struct error *error) {
    const double longest = fmin(LONGEST_SEARCH, SEARCH_BYTES / (double)search->engine->group_bytes);
    size_t events = (size_t)fmin(longest, SEARCH_BATCHES * (double)batch_size);
    for (;; events = (size_t)fmin(longest, 8 * (double)events)) {
        if (!search_further(search, events)) {
            return FAIL_MEMORY(error);
        }
        const size_t visits = most_visited(search->hashes, search->count, &found->state_hash);
        if (visits >= LEAST_VISITS) {
            found->cycle_events = (double)events / (double)visits;
            return STATUS_OK;
        }
        if (events == (size_t)longest) {
            return refuse(search, visits, error);
        }
    }
}

enum status regeneration_find(const struct engine *engine, struct stream_key key, uint64_t warmup,
                              uint64_t batch_size, struct regeneration *found,
                              struct error *error) {
    struct search search = {.engine = engine};
    search.group = engine->type->open(engine, &search.arena);
    if (!search.group) {
        arena_free(&search.arena);
        return FAIL_MEMORY(error);
    }
    engine->type->start(search.group, key);
    engine->type->cycles->begin(search.group);
    for (uint64_t i = 0; i < warmup; i++) {
        engine->type->cycles->step(search.group, &(struct state_hash){0});
    }
    const enum status status = choose(&search, batch_size, found, error);
    found->cycle_limit = LEAST_CYCLE_LIMIT + 20 * (warmup + (uint64_t)found->cycle_events);
    arena_free(&search.arena);
    return status;
}

bool regeneration_run(const struct regeneration *regeneration, const struct engine *engine,
                      void *group, uint64_t events, double *sums) {
    const struct cycle_type *type = engine->type->cycles;
    uint64_t cycles = 0;
    uint64_t done = 0;
    uint64_t away = 0;
    type->begin(group);
    while ((done < events || away > 0) && away < regeneration->cycle_limit) {
        const bool back =
            type->step(group, &regeneration->state_hash).state == regeneration->state_hash.state;
        cycles += back;
        away = back ? 0 : away + 1;
        done++;
    }
    type->end(group, sums);
    sums[SUM_CYCLES] = (double)cycles;
    return away == 0;
}
