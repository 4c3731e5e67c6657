#include "markov/linear/generator.h"

#include <math.h>
#include <string.h>

#include "markov/linear/memory_limit.h"

enum status markov_generator_open(struct generator *q, size_t size, size_t entries,
                                  struct error *error) {
    q->size = size;
    q->first = markov_array(&q->arena, size + 2, sizeof *q->first);
    q->from = markov_array(&q->arena, entries, sizeof *q->from);
    q->rate = markov_array(&q->arena, entries, sizeof *q->rate);
    q->out = markov_array(&q->arena, size, sizeof *q->out);
    return q->first && q->from && q->rate && q->out ? STATUS_OK : FAIL_MEMORY(error);
}

/* Leaves the start of column j in first[j + 1], which filling then moves to its end. `latest`
 * holds the last source of each column, plus 1. Returns whether the process can end. */
static bool count_columns(struct generator *q, const struct moves *moves, uint32_t *latest) {
    bool leaks = false;
    for (uint32_t i = 0; i < q->size; i++) {
        for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
            const uint32_t j = moves->to[e];
            if (j == STATE_END) {
                leaks = true;
            } else if (j != i && latest[j] != i + 1) {
                latest[j] = i + 1;
                q->first[j + 2]++;
            }
        }
    }
    for (size_t j = 0; j < q->size; j++) {
        q->first[j + 2] += q->first[j + 1];
    }
    return leaks;
}

static void fill_row(struct generator *q, const struct moves *moves, uint32_t i, uint32_t *latest) {
    for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
        const uint32_t j = moves->to[e];
        if (j == i) {
            continue;
        }
        q->out[i] += moves->rate[e];
        if (j == STATE_END) {
            q->leak[i] += moves->rate[e];
        } else if (latest[j] == i + 1) {
            q->rate[q->first[j + 1] - 1] += moves->rate[e];
        } else {
            latest[j] = i + 1;
            q->from[q->first[j + 1]] = i;
            q->rate[q->first[j + 1]++] = moves->rate[e];
        }
    }
}

static enum status transpose(struct generator *q, const struct moves *moves, struct arena *scratch,
                             struct error *error) {
    TRY(markov_generator_open(q, moves->states, moves->count, error));
    uint32_t *latest = markov_array(scratch, q->size, sizeof *latest);
    if (!latest) {
        return FAIL_MEMORY(error);
    }
    if (count_columns(q, moves, latest)) {
        q->leak = markov_array(&q->arena, q->size, sizeof *q->leak);
        if (!q->leak) {
            return FAIL_MEMORY(error);
        }
    }
    memset(latest, 0, q->size * sizeof *latest);
    for (uint32_t i = 0; i < q->size; i++) {
        fill_row(q, moves, i, latest);
        if (!isfinite(q->out[i])) {
            return FAIL(error, STATUS_NUMERIC,
                        "a rate of the chain overflows; choose another unit of time");
        }
    }
    return STATUS_OK;
}

enum status markov_generator_build(struct generator *q, const struct moves *moves,
                                   struct error *error) {
    struct arena scratch = {0};
    const enum status status = transpose(q, moves, &scratch, error);
    arena_free(&scratch);
    return status;
}

/* Every state gets a tiny share of the restart rate, which keeps the new chain irreducible. */
enum status markov_generator_renew(const struct generator *q, const double *b, double total,
                                   struct generator *closed, struct error *error) {
    TRY(markov_generator_open(closed, q->size + 1, q->first[q->size] + 2 * q->size, error));
    uint32_t count = 0;
    for (uint32_t i = 0; i < q->size; i++) {
        closed->from[count] = i + 1;
        closed->rate[count] = q->leak[i];
        count += q->leak[i] > 0;
        closed->out[i + 1] = q->out[i];
    }
    for (size_t j = 0; j < q->size; j++) {
        closed->first[j + 1] = count;
        closed->from[count] = 0;
        closed->rate[count] = fmax(b[j] / total, 1e-270);
        closed->out[0] += closed->rate[count++];
        for (size_t e = q->first[j]; e < q->first[j + 1]; e++) {
            closed->from[count] = q->from[e] + 1;
            closed->rate[count++] = q->rate[e];
        }
    }
    closed->first[q->size + 1] = count;
    return STATUS_OK;
}

double markov_generator_residual(const struct generator *q, const double *x) {
    double imbalance = 0;
    double flow = 0;
    for (size_t j = 0; j < q->size; j++) {
        imbalance += fabs(generator_inflow(q, x, j) - x[j] * q->out[j]);
        flow += x[j] * q->out[j];
    }
    return imbalance == 0 ? 0 : imbalance / flow;
}

/* Marks the unmarked states that can reach `root`, and returns their number. */
static size_t mark_ancestors(const struct generator *q, size_t root, bool *marked,
                             uint32_t *queue) {
    size_t count = 1;
    queue[0] = (uint32_t)root;
    marked[root] = true;
    for (size_t next = 0; next < count; next++) {
        const size_t j = queue[next];
        for (size_t e = q->first[j]; e < q->first[j + 1]; e++) {
            queue[count] = q->from[e];
            count += !marked[q->from[e]];
            marked[q->from[e]] = true;
        }
    }
    return count;
}

/* As in Kosaraju's algorithm, the last root of a series of backward searches lies in a closed
 * class. That class is the only one if every state can reach it. */
static bool find_recurrent(const struct generator *q, bool *marked, uint32_t *queue,
                           size_t *state) {
    for (size_t root = 0; root < q->size; root++) {
        if (!marked[root]) {
            *state = root;
            mark_ancestors(q, root, marked, queue);
        }
    }
    memset(marked, 0, q->size * sizeof *marked);
    return *state == 0 || mark_ancestors(q, *state, marked, queue) == q->size;
}

enum status markov_generator_recurrent(const struct generator *q, size_t *state,
                                       struct error *error) {
    struct arena arena = {0};
    bool *marked = markov_array(&arena, q->size, sizeof *marked);
    uint32_t *queue = markov_array(&arena, q->size + 1, sizeof *queue);
    enum status status = STATUS_OK;
    *state = 0;
    if (!marked || !queue) {
        status = FAIL_MEMORY(error);
    } else if (!find_recurrent(q, marked, queue, state)) {
        status =
            FAIL(error, STATUS_UNSUPPORTED,
                 "the chain has several closed classes, so its long run depends on chance "
                 "at the start: customers lock into an order, or starve one another, for good");
    }
    arena_free(&arena);
    return status;
}

void markov_generator_free(struct generator *q) {
    arena_free(&q->arena);
    *q = (struct generator){0};
}
