#include "markov/unbounded/tail.h"

#include <math.h>

#include "markov/unbounded/passage.h"

enum {
    HEIGHTS = 3,
    MOST_PHASES = 1500, /* some 5e11 operations */
    MOST_PHASES_BRIEFLY = 700,
};

/* Rounding cannot tell a load this close to 1 from 1. */
static const double LOAD_ROUNDING = 1e-12;

static enum status spread_phases(struct tail *tail, size_t first, uint32_t *state,
                                 struct error *error) {
    struct space *space = &tail->ctmc->space;
    for (size_t i = first, end = space->count; i < end; i++) {
        markov_space_get(space, i, state);
        const bool high = state[tail->place] >= tail->base;
        for (size_t height = 0; high && height < HEIGHTS; height++) {
            state[tail->place] = (uint32_t)(tail->base + height);
            TRY(markov_space_add(space, state, space->width, error));
        }
    }
    return STATUS_OK;
}

/* Phases are numbered in the order of their states at the base. */
static enum status find_phases(struct tail *tail, uint32_t *state, struct error *error) {
    struct space *space = &tail->ctmc->space;
    tail->height = arena_array(&tail->arena, space->count, sizeof *tail->height);
    tail->phase = arena_array(&tail->arena, space->count, sizeof *tail->phase);
    tail->states = arena_array(&tail->arena, space->count, sizeof *tail->states);
    if (!tail->height || !tail->phase || !tail->states) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < space->count; i++) {
        markov_space_get(space, i, state);
        tail->height[i] =
            state[tail->place] < tail->base ? -1 : (int)(state[tail->place] - tail->base);
        if (tail->height[i] == 0) {
            tail->states[tail->phases++] = i;
        }
    }
    for (size_t at = 0; at < HEIGHTS * tail->phases; at++) {
        markov_space_get(space, tail->states[at % tail->phases], state);
        state[tail->place] = (uint32_t)(tail->base + at / tail->phases);
        TRY(markov_space_index(space, state, &tail->states[at], error));
        tail->phase[tail->states[at]] = at % tail->phases;
    }
    return STATUS_OK;
}

enum status markov_tail_build(struct tail *tail, const uint32_t *start, struct error *error) {
    struct ctmc *ctmc = tail->ctmc;
    uint32_t *state = arena_array(&tail->arena, ctmc->process->width, sizeof *state);
    if (!state) {
        return FAIL_MEMORY(error);
    }
    TRY(markov_space_add(&ctmc->space, start, ctmc->process->width, error));
    while (ctmc->moves.states < ctmc->space.count) {
        const size_t first = ctmc->moves.states;
        TRY(markov_explore(ctmc->process, &ctmc->space, &ctmc->space, ctmc->options.threads,
                           &ctmc->moves, error));
        TRY(spread_phases(tail, first, state, error));
    }
    return find_phases(tail, state, error);
}

void markov_tail_blocks(const struct tail *tail, const struct total *total,
                        double *const blocks[3]) {
    const struct moves *moves = &tail->ctmc->moves;
    const size_t m = tail->phases;
    for (size_t j = 0; j < m; j++) {
        const size_t i = tail->states[m + j];
        for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
            const size_t to = moves->to[e];
            blocks[tail->height[to]][j + tail->phase[to] * m] +=
                moves->rate[e] * (total ? total_growth(total, moves, e) : 1);
        }
    }
}

static double row_sum(const double *a, size_t m, size_t row) {
    double sum = 0;
    for (size_t j = 0; j < m; j++) {
        sum += a[row + j * m];
    }
    return sum;
}

/* The phase alone, as it moves while the level is high. */
static void expand_phase(const void *context, const uint32_t *state, uint32_t *scratch,
                         struct sink *sink) {
    const struct tail *tail = context;
    for (*scratch = 0; *scratch < tail->phases; ++*scratch) {
        const size_t at = *state + *scratch * tail->phases;
        markov_emit(sink, scratch, 1, tail->up[at] + tail->local[at] + tail->down[at], 0);
    }
}

static void observe_drift(const void *context, const uint32_t *state, double *features) {
    const struct tail *tail = context;
    features[0] = row_sum(tail->up, tail->phases, *state);
    features[1] = row_sum(tail->down, tail->phases, *state);
}

/* A move up from the base leads straight to the state in which the chain comes back. */
static void expand_censored(const void *context, const uint32_t *state, uint32_t *scratch,
                            struct sink *sink) {
    const struct tail *tail = context;
    const struct moves *moves = &tail->ctmc->moves;
    for (size_t e = moves->first[*state]; e < moves->first[*state + 1]; e++) {
        markov_emit(sink, &moves->to[e], 1, tail->height[moves->to[e]] > 0 ? 0 : moves->rate[e], 0);
    }
    for (size_t j = 0; tail->height[*state] == 0 && j < tail->phases; j++) {
        *scratch = (uint32_t)tail->states[j];
        markov_emit(sink, scratch, 1, tail->returns[tail->phase[*state] + j * tail->phases], 0);
    }
}

static void observe_censored(const void *context, const uint32_t *state, double *features) {
    const struct tail *tail = context;
    *features =
        tail->height[*state] == 0 ? row_sum(tail->sum, tail->phases, tail->phase[*state]) : 1;
}

/* Solves a chain whose states are single numbers, from state 0, in `censored`. */
static enum status solve_numbered(struct tail *tail, struct process process, struct error *error) {
    const uint32_t start = 0;
    process.rules = tail;
    process.width = process.scratch = 1;
    process.largest = (uint32_t)tail->ctmc->space.count;
    tail->watching = process;
    markov_ctmc_free(&tail->censored);
    TRY(markov_ctmc_open(&tail->censored, &tail->watching, &tail->ctmc->options, false, error));
    TRY(markov_ctmc_build(&tail->censored, &start, error));
    TRY(markov_ctmc_close(&tail->censored, error));
    return markov_ctmc_solve(&tail->censored, error);
}

/* There is a long run exactly when a high level falls faster than it rises. If the phases have
 * several closed classes, it is left to the search for G to fail. */
static enum status check_drift(struct tail *tail, struct error *error) {
    const enum status status = solve_numbered(
        tail,
        (struct process){.feature_count = 2, .expand = expand_phase, .observe = observe_drift},
        error);
    if (status != STATUS_OK) {
        return status == STATUS_UNSUPPORTED ? STATUS_OK : status;
    }
    const double up = tail->censored.means[0];
    const double down = tail->censored.means[1];
    if (up == 0 || up < (1 - LOAD_ROUNDING) * down) {
        return STATUS_OK;
    }
    if (down == 0) {
        return FAIL(error, STATUS_NO_LONG_RUN,
                    "the queue at station %s grows without bound, since other stages starve it, so "
                    "there is no long run",
                    tail->station);
    }
    return FAIL(
        error, STATUS_NO_LONG_RUN,
        "station %s has a true load of %.4g, so there is no long run: while its queue is long, "
        "customers come at rate %.4g and can leave at rate %.4g",
        tail->station, up / down, up, down);
}

static enum status find_matrices(struct tail *tail, struct error *error) {
    const size_t m = tail->phases;
    const size_t most = tail->ctmc->options.brief ? MOST_PHASES_BRIEFLY : MOST_PHASES;
    if (m > most) {
        return FAIL(error, STATUS_LIMIT,
                    "each length of the queue at station %s has %zu states, and the limit is %zu",
                    tail->station, m, most);
    }
    double **matrices[] = {&tail->up,   &tail->local, &tail->down, &tail->g,
                           &tail->stay, &tail->r,     &tail->sum,  &tail->returns};
    for (size_t i = 0; i < COUNT_OF(matrices); i++) {
        *matrices[i] = arena_array(&tail->arena, m * (m + 1), sizeof(double));
        if (!*matrices[i]) {
            return FAIL_MEMORY(error);
        }
    }
    markov_tail_blocks(tail, NULL, (double *[]){tail->down, tail->local, tail->up});
    for (size_t j = 0; j < m; j++) {
        tail->fastest = fmax(tail->fastest, row_sum(tail->down, m, j));
    }
    if (m == 0) {
        return STATUS_OK;
    }
    TRY(check_drift(tail, error));
    return markov_passage_solve(tail, error);
}

/* With S the sum of the powers of R, the levels above the base weigh pi(base) S R, and their
 * heights less 1 sum to pi(base) (S R)^2. */
static void weigh_levels(struct tail *tail, double *beyond, double *spare) {
    const struct ctmc *censored = &tail->censored;
    const size_t m = tail->phases;
    double *pi = tail->ctmc->pi;
    for (size_t i = 0; i < censored->q.size; i++) {
        uint32_t state = 0;
        markov_space_get(&censored->space, i, &state);
        pi[state] = censored->pi[i] / censored->means[0];
    }
    for (size_t j = 0; j < m; j++) {
        tail->base_pi[j] = pi[tail->states[j]];
    }
    markov_dense_apply(tail->sum, m, tail->base_pi, spare);
    markov_dense_apply(tail->r, m, spare, beyond);
    for (size_t j = 0; j < m; j++) {
        pi[tail->states[m + j]] = beyond[j];
    }
    markov_dense_apply(tail->sum, m, beyond, spare);
    markov_dense_apply(tail->r, m, spare, beyond);
}

static enum status find_means(struct tail *tail, struct error *error) {
    struct ctmc *ctmc = tail->ctmc;
    const struct process *process = ctmc->process;
    const size_t m = tail->phases;
    const size_t features = process->feature_count;
    ctmc->pi = arena_array(&ctmc->arena, ctmc->space.count, sizeof *ctmc->pi);
    ctmc->means = arena_array(&ctmc->arena, features, sizeof *ctmc->means);
    tail->base_pi = arena_array(&tail->arena, 3 * m + 2 * features, sizeof *tail->base_pi);
    uint32_t *state = arena_array(&tail->arena, process->width, sizeof *state);
    if (!ctmc->pi || !ctmc->means || !tail->base_pi || !state) {
        return FAIL_MEMORY(error);
    }
    double *beyond = tail->base_pi + m;
    double *here = beyond + 2 * m;
    double *slope = here + features;
    weigh_levels(tail, beyond, beyond + m);
    for (size_t i = 0; i < ctmc->space.count; i++) {
        markov_space_get(&ctmc->space, i, state);
        process->observe(process->rules, state, here);
        dense_add(ctmc->means, ctmc->pi[i], here, features);
        if (tail->height[i] == 1) {
            state[tail->place]++;
            process->observe(process->rules, state, slope);
            dense_add(slope, -1, here, features);
            dense_add(ctmc->means, beyond[tail->phase[i]], slope, features);
        }
    }
    return STATUS_OK;
}

enum status markov_tail_solve(struct tail *tail, struct error *error) {
    TRY(find_matrices(tail, error));
    TRY(solve_numbered(tail,
                       (struct process){.feature_count = 1,
                                        .expand = expand_censored,
                                        .observe = observe_censored},
                       error));
    tail->ctmc->equations.floor = tail->censored.equations.floor;
    return find_means(tail, error);
}

void markov_tail_free(struct tail *tail) {
    markov_ctmc_free(&tail->censored);
    arena_free(&tail->arena);
}
