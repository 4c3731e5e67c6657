/* The variance rate of markov/variance.c, summed over all levels in closed form. With its b and its
 * centred drift d, the rate is sum pi q E[r^2] + 2 b . h, where -Q h = d. Count levels n from the
 * base, and let S be the sum of the powers of R.
 *
 * Above the base d(n) = d0 + n d1, so the reward of going down one level from n is
 * v(n) = stay S (d(n) + R S d1) = v0 + n v1, and h(n) = v(n) + G h(n - 1).
 *
 * Also b(n) = pi(n - 1) (B0 + n B1). What passes down through level n is the sum over k of
 * b(n + k) G^k = pi(n - 1) (X0 + n X1), where X1 = B1 + R X1 G and X0 = B0 + R (X0 + X1) G.
 *
 * So the levels above the base add the sum of pi(n - 1) (X0 + n X1) v(n) to b . h. The rest is the
 * censored chain's, whose b gains pi(0) (X0 + X1) G at the base, and whose d gains up v(1). */
#include "markov/unbounded/tail_variance.h"

#include <math.h>
#include <string.h>

#include "markov/unbounded/passage.h"

enum {
    MOST_PHASES = 400 /* some 1e10 operations for each metric */
};

struct terms {
    struct tail *tail;
    size_t m;
    struct total total;
    double mean, squares;
    double *f, *drift, *b, *z;             /* by state */
    double *x0, *x1, *one, *two, *r, *g;   /* matrices */
    double *v0, *v1, *slope, *p, *q, *row; /* by phase */
};

/* y = a x */
static void times(const double *a, size_t m, const double *x, double *y) {
    memset(y, 0, m * sizeof *y);
    for (size_t j = 0; j < m; j++) {
        dense_add(y, x[j], a + j * m, m);
    }
}

/* p a x */
static double form(const struct terms *terms, const double *p, const double *a, const double *x) {
    double sum = 0;
    markov_dense_apply(a, terms->m, p, terms->row);
    for (size_t j = 0; j < terms->m; j++) {
        sum += terms->row[j] * x[j];
    }
    return sum;
}

/* The drift and the squares of all states, and b up to the base. */
static void add_moves(struct terms *terms) {
    const struct tail *tail = terms->tail;
    const struct ctmc *ctmc = tail->ctmc;
    const struct moves *moves = &ctmc->moves;
    const struct total *total = &terms->total;
    markov_dense_apply(tail->r, terms->m, tail->base_pi, terms->row);
    terms->mean = total->feature == NO_FEATURE ? 0 : ctmc->means[total->feature];
    for (size_t i = 0; i < moves->states; i++) {
        const double pi = tail->height[i] == 1 ? terms->row[tail->phase[i]] : ctmc->pi[i];
        for (size_t e = moves->first[i]; total->weight != 0 && e < moves->first[i + 1]; e++) {
            const double growth = moves->rate[e] * total_growth(total, moves, e);
            terms->drift[i] += growth;
            terms->b[moves->to[e]] += pi * growth;
            terms->squares +=
                ctmc->pi[i] * moves->rate[e] * total->rewards.square[total_entry(total, moves, e)];
        }
        terms->mean += ctmc->pi[i] * terms->drift[i];
    }
    for (size_t i = 0; i < moves->states; i++) {
        terms->drift[i] += terms->f[i] - terms->mean;
        terms->b[i] += ctmc->pi[i] * (terms->f[i] - terms->mean);
    }
}

static void find_descents(const struct terms *terms) {
    const struct tail *tail = terms->tail;
    const size_t m = terms->m;
    for (size_t j = 0; j < m; j++) {
        terms->slope[j] = terms->f[tail->states[2 * m + j]] - terms->f[tail->states[m + j]];
    }
    times(tail->sum, m, terms->slope, terms->p);
    times(tail->stay, m, terms->p, terms->v1);
    times(tail->r, m, terms->p, terms->q);
    for (size_t j = 0; j < m; j++) {
        terms->q[j] += terms->drift[tail->states[m + j]] - terms->slope[j];
    }
    times(tail->sum, m, terms->q, terms->p);
    times(tail->stay, m, terms->p, terms->v0);
}

/* y += r x g */
static void add_sandwich(const struct terms *terms, const double *r, const double *x,
                         const double *g, double *y) {
    markov_dense_multiply(r, x, terms->m, terms->one);
    markov_dense_multiply(terms->one, g, terms->m, terms->two);
    dense_add(y, 1, terms->two, terms->m * terms->m);
}

/* Replaces x by the sum of R^k x G^k, doubling the number of terms in each round. */
static void sum_sandwiches(const struct terms *terms, double *x) {
    const size_t bytes = terms->m * terms->m * sizeof *x;
    memcpy(terms->r, terms->tail->r, bytes);
    memcpy(terms->g, terms->tail->g, bytes);
    for (int round = 0; round <= MOST_DOUBLINGS && !markov_passage_faded(terms->r, terms->m);
         round++) {
        add_sandwich(terms, terms->r, x, terms->g, x);
        markov_dense_square(terms->r, terms->m, terms->one);
        memcpy(terms->r, terms->one, bytes);
        markov_dense_square(terms->g, terms->m, terms->one);
        memcpy(terms->g, terms->one, bytes);
    }
}

/* With the rewards of moves as matrices, B0 = up + R (local + diag(f0 - mean) + R down), and
 * B1 = R diag(f1). */
static void find_passes(const struct terms *terms) {
    const struct tail *tail = terms->tail;
    const size_t m = terms->m;
    double *down = terms->r;
    double *local = terms->g;
    markov_tail_blocks(tail, &terms->total, (double *[]){down, local, terms->x0});
    markov_dense_multiply(tail->r, down, m, terms->one);
    dense_add(local, 1, terms->one, m * m);
    for (size_t j = 0; j < m; j++) {
        local[j + j * m] += terms->f[tail->states[m + j]] - terms->slope[j] - terms->mean;
        dense_add(terms->x1 + j * m, terms->slope[j], tail->r + j * m, m);
    }
    markov_dense_multiply(tail->r, local, m, terms->one);
    dense_add(terms->x0, 1, terms->one, m * m);
    sum_sandwiches(terms, terms->x1);
    add_sandwich(terms, tail->r, terms->x1, tail->g, terms->x0);
    sum_sandwiches(terms, terms->x0);
}

/* The sums of pi(n - 1) times 1, n and n^2 are pi(0) times S, S^2 and 2 S^3 - S^2. */
static double sum_above(const struct terms *terms) {
    const double *s = terms->tail->sum;
    double *p = terms->p;
    double *q = terms->q;
    markov_dense_apply(s, terms->m, terms->tail->base_pi, p);
    double sum = form(terms, p, terms->x0, terms->v0);
    markov_dense_apply(s, terms->m, p, q);
    sum += form(terms, q, terms->x0, terms->v1) + form(terms, q, terms->x1, terms->v0);
    markov_dense_apply(s, terms->m, q, p);
    return sum + 2 * form(terms, p, terms->x1, terms->v1) - form(terms, q, terms->x1, terms->v1);
}

static void fold_into_base(const struct terms *terms) {
    const struct tail *tail = terms->tail;
    const size_t m = terms->m;
    dense_add(terms->x0, 1, terms->x1, m * m);
    markov_dense_apply(terms->x0, m, tail->base_pi, terms->row);
    markov_dense_apply(tail->g, m, terms->row, terms->p);
    dense_add(terms->v0, 1, terms->v1, m);
    times(tail->up, m, terms->v0, terms->q);
    for (size_t j = 0; j < m; j++) {
        terms->b[tail->states[j]] += terms->p[j];
        terms->drift[tail->states[j]] += terms->q[j];
    }
}

static enum status find_rate(struct terms *terms, double *rate, struct error *error) {
    struct ctmc *censored = &terms->tail->censored;
    if (terms->total.feature != NO_FEATURE) {
        TRY(markov_ctmc_feature(terms->tail->ctmc, terms->total.feature, terms->f, error));
    }
    add_moves(terms);
    find_descents(terms);
    find_passes(terms);
    double sum = sum_above(terms);
    fold_into_base(terms);
    uint32_t state = 0;
    for (size_t i = 0; i < censored->q.size; i++) {
        markov_space_get(&censored->space, i, &state);
        terms->z[i] = terms->b[state];
    }
    TRY(markov_equations_poisson(&censored->equations, censored->pi, terms->z, error));
    for (size_t i = 0; i < censored->q.size; i++) {
        markov_space_get(&censored->space, i, &state);
        sum += terms->z[i] * terms->drift[state];
    }
    *rate = terms->squares * terms->total.weight * terms->total.weight + 2 * sum;
    return STATUS_OK;
}

static bool allocate(double **const *arrays, size_t count, size_t length, struct arena *arena) {
    bool ready = true;
    for (size_t i = 0; ready && i < count; i++) {
        *arrays[i] = arena_array(arena, length, sizeof(double));
        ready = *arrays[i] != NULL;
    }
    return ready;
}

enum status markov_tail_vary(struct value *value, struct tail *tail, struct total total,
                             double scale, struct error *error) {
    if (tail->phases > MOST_PHASES) {
        return STATUS_OK;
    }
    struct arena arena = {0};
    struct terms t = {.tail = tail, .m = tail->phases, .total = total};
    double **const by_state[] = {&t.f, &t.drift, &t.b, &t.z};
    double **const matrices[] = {&t.x0, &t.x1, &t.one, &t.two, &t.r, &t.g};
    double **const by_phase[] = {&t.v0, &t.v1, &t.slope, &t.p, &t.q, &t.row};
    const bool ready = allocate(by_state, COUNT_OF(by_state), tail->ctmc->space.count, &arena) &&
                       allocate(matrices, COUNT_OF(matrices), t.m * t.m, &arena) &&
                       allocate(by_phase, COUNT_OF(by_phase), t.m, &arena);
    double rate = 0;
    const enum status status = ready ? find_rate(&t, &rate, error) : FAIL_MEMORY(error);
    arena_free(&arena);
    return markov_value_set_variance(value, status, rate * scale * scale);
}
