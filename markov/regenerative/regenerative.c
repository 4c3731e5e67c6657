#include "markov/regenerative/regenerative.h"

#include <math.h>
#include <string.h>

#include "markov/regenerative/refinement.h"

enum {
    SMALL_STATES = 500,      /* up to which the matrix is formed first */
    MOST_FORMED = 20 * 1000, /* and at all */
};

/* Operations, of which some 1e9 take a second. */
static const double MOST_WORK = 8e9;
static const double MATRIX_WORK = 2e9; /* where iteration is tried too */

/* Far above what the series and the iteration neglect. */
static const double FLOOR = 1e-200;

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

static enum status attempt(struct regenerative *solution, bool form, double work,
                           struct equations *equations, struct error *error) {
    struct embedded *embedded = &solution->embedded;
    embedded->allowance = work * equations->effort;
    const enum status status =
        form ? markov_matrix_solve(&solution->matrix, embedded, equations, error)
             : markov_refinement_solve(embedded, equations, error);
    solution->formed = form && status == STATUS_OK;
    return status;
}

/* Forming the matrix takes a series for each row, so iteration may succeed where that ran out of
 * time, but not the other way round. If both fail, the first reason stands. */
static enum status find_starts(struct regenerative *solution, struct equations *equations,
                               struct error *error) {
    const size_t size = solution->embedded.size;
    if (size == 1 || equations->method != MARKOV_AUTO) {
        return attempt(solution, size == 1 || equations->method == MARKOV_ELIMINATION, MOST_WORK,
                       equations, error);
    }
    const bool form = size <= (solution->wants_matrix ? REGENERATIVE_VARIED_STATES : SMALL_STATES);
    const enum status status =
        attempt(solution, form, form ? MATRIX_WORK : MOST_WORK, equations, error);
    if (!(status == STATUS_NUMERIC || (form && status == STATUS_LIMIT)) || size > MOST_FORMED) {
        return status;
    }
    struct error ignored;
    const enum status again =
        attempt(solution, !form, form ? MOST_WORK : MATRIX_WORK, equations, &ignored);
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

static enum status solve(struct regenerative *solution, struct moves *moves,
                         const struct clock *clocks, struct equations *equations, double *pi,
                         struct error *error) {
    solution->embedded.stop = equations->stop;
    equations->floor = FLOOR;
    TRY(markov_embedded_open(&solution->embedded, moves, clocks, error));
    TRY(find_starts(solution, equations, error));
    return share_time(&solution->embedded, pi, error);
}

void markov_regenerative_free(struct regenerative *solution) {
    markov_matrix_free(&solution->matrix);
    markov_embedded_free(&solution->embedded);
    solution->formed = false;
}

enum status markov_regenerative_stationary(struct regenerative *solution,
                                           struct clocked_chain chain, struct equations *equations,
                                           double *pi, struct error *error) {
    struct arena arena = {0};
    const struct clock *clocks = read_clocks(chain, &arena);
    const enum status status =
        clocks ? solve(solution, chain.moves, clocks, equations, pi, error) : FAIL_MEMORY(error);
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
    struct regenerative solution = {.embedded.renewed = true};
    const enum status status = solve(&solution, &closed, clocks, equations, pi, error);
    markov_regenerative_free(&solution);
    TRY(status);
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
