#include "markov/regenerative/regenerative.h"

#include <math.h>
#include <string.h>

#include "markov/regenerative/starts.h"

enum {
    SMALL_STATES = 500,      /* up to which the matrix is formed first */
    MOST_FORMED = 20 * 1000, /* and at all */
};

/* Operations: some ten seconds, and a fifth of that for a second attempt. */
static const double MOST_WORK = 8e9;
static const double SECOND_ATTEMPT = 0.2;

/* Far above what the series and the iteration neglect. */
static const double FLOOR = 1e-200;

typedef enum status method(struct embedded *embedded, struct equations *equations,
                           struct error *error);

/* With a spare one at the end, for a state without a clock. */
static struct clock *read_clocks(struct clocked_chain chain, struct arena *arena) {
    struct clock *clocks = arena_array(arena, chain.moves->states + 1, sizeof *clocks);
    uint32_t *state = arena_array(arena, chain.process->width, sizeof *state);
    for (size_t i = 0; clocks && state && i < chain.moves->states; i++) {
        markov_space_get(chain.space, i, state);
        clocks[i] = chain.process->clock(chain.process->rules, state);
    }
    return state ? clocks : NULL;
}

/* If both fail for want of precision or time, the first reason stands. */
static enum status find_starts(struct embedded *embedded, struct equations *equations,
                               struct error *error) {
    const bool chosen = equations->method != MARKOV_AUTO;
    const bool formed = embedded->size == 1 || (chosen ? equations->method == MARKOV_ELIMINATION
                                                       : embedded->size <= SMALL_STATES);
    method *first = formed ? markov_starts_by_matrix : markov_starts_by_iteration;
    method *second = formed ? markov_starts_by_iteration : markov_starts_by_matrix;
    embedded->allowance = equations->effort * MOST_WORK;
    const enum status status = first(embedded, equations, error);
    if (status != STATUS_NUMERIC || chosen || embedded->size > MOST_FORMED) {
        return status;
    }
    struct error ignored;
    embedded->allowance = fmax(embedded->allowance, SECOND_ATTEMPT * equations->effort * MOST_WORK);
    const enum status again = second(embedded, equations, &ignored);
    if (again == STATUS_NO_MEMORY) {
        return FAIL_MEMORY(error);
    }
    return again == STATUS_OK ? STATUS_OK : status;
}

static enum status share_time(const struct embedded *embedded, double *pi, struct error *error) {
    long double total = 0;
    for (size_t i = 0; i < embedded->size; i++) {
        total += embedded->spent[i];
    }
    for (size_t i = 0; i < embedded->size; i++) {
        pi[i] = embedded->spent[i] / (double)total;
    }
    markov_embedded_set_rates(embedded, 0);
    return isfinite(total) && total > 0
               ? STATUS_OK
               : FAIL(error, STATUS_NUMERIC, "the times of the chain lie too far apart");
}

static enum status solve(struct moves *moves, bool renewed, const struct clock *clocks,
                         struct equations *equations, double *pi, struct error *error) {
    struct embedded embedded = {.stop = equations->stop, .renewed = renewed};
    enum status status = markov_embedded_open(&embedded, moves, clocks, error);
    if (status == STATUS_OK) {
        status = find_starts(&embedded, equations, error);
    }
    if (status == STATUS_OK) {
        status = share_time(&embedded, pi, error);
    }
    equations->floor = FLOOR;
    markov_embedded_free(&embedded);
    return status;
}

enum status markov_regenerative_stationary(struct clocked_chain chain, struct equations *equations,
                                           double *pi, struct error *error) {
    struct arena arena = {0};
    const struct clock *clocks = read_clocks(chain, &arena);
    const enum status status =
        clocks ? solve(chain.moves, false, clocks, equations, pi, error) : FAIL_MEMORY(error);
    for (size_t e = 0; e < chain.moves->count; e++) {
        chain.moves->event[e] = plain_event(chain.moves->event[e]);
    }
    arena_free(&arena);
    return status;
}

/* The chain that starts again whenever it ends, through a last state that leads to each other at
 * the rate b. */
static bool renew(const struct moves *moves, const double *b, struct moves *closed,
                  struct arena *arena) {
    const size_t size = moves->states;
    *closed = (struct moves){.states = size + 1, .count = moves->count};
    closed->first = arena_array(arena, size + 2, sizeof *closed->first);
    closed->to = arena_array(arena, moves->count + size, sizeof *closed->to);
    closed->event = arena_array(arena, moves->count + size, sizeof *closed->event);
    closed->rate = arena_array(arena, moves->count + size, sizeof *closed->rate);
    if (!closed->first || !closed->to || !closed->event || !closed->rate) {
        return false;
    }
    memcpy(closed->first, moves->first, (size + 1) * sizeof *moves->first);
    memcpy(closed->event, moves->event, moves->count * sizeof *moves->event);
    memcpy(closed->rate, moves->rate, moves->count * sizeof *moves->rate);
    for (size_t e = 0; e < moves->count; e++) {
        closed->to[e] = moves->to[e] == STATE_END ? (uint32_t)size : moves->to[e];
    }
    for (uint32_t j = 0; j < size; j++) {
        closed->to[closed->count] = j;
        closed->rate[closed->count] = b[j];
        closed->count += b[j] > 0;
    }
    closed->first[size + 1] = (uint32_t)closed->count;
    return true;
}

static enum status occupy(struct clocked_chain chain, struct equations *equations, double *b,
                          struct arena *arena, struct error *error) {
    const size_t size = chain.moves->states;
    const struct clock *clocks = read_clocks(chain, arena);
    double *pi = arena_array(arena, size + 1, sizeof *pi);
    struct moves closed;
    bool ends = false;
    for (size_t e = 0; e < chain.moves->count; e++) {
        ends = ends || chain.moves->to[e] == STATE_END;
    }
    if (!ends) {
        return FAIL(error, STATUS_NUMERIC, "the rate at which the process ends underflows");
    }
    if (!clocks || !pi || !renew(chain.moves, b, &closed, arena)) {
        return FAIL_MEMORY(error);
    }
    TRY(solve(&closed, true, clocks, equations, pi, error));
    if (!(pi[size] >= FLOOR)) {
        return FAIL(error, STATUS_NUMERIC, "the process all but never ends");
    }
    for (size_t j = 0; j < size; j++) {
        b[j] = pi[j] / pi[size];
    }
    memcpy(chain.moves->rate, closed.rate, chain.moves->count * sizeof *closed.rate);
    equations->floor /= pi[size];
    return STATUS_OK;
}

enum status markov_regenerative_occupation(struct clocked_chain chain, struct equations *equations,
                                           double *b, struct error *error) {
    struct arena arena = {0};
    const enum status status = occupy(chain, equations, b, &arena, error);
    arena_free(&arena);
    return status;
}
