/* As in variance.c, the rate is twice the mean product of the total so far and its drift. So weigh
 * the time spent in each state, and each expiry, by the total so far.
 *
 * What was added since the last fresh start is the derivative of the series in period.c, when G,
 * the total's growth, is added to Q in small measure: w(k + 1) = w(k) U + v(k) G / rate. With the
 * jumps that lead to a fresh start, it brings the weight b to the next one. What was added before
 * is then carried by the starts z with z (I - P) = b. */
#include "markov/regenerative/scatter.h"

#include <math.h>
#include <string.h>

/* Far below the digits that a standard error needs. */
static const double NEGLIGIBLE = 1e-10;

struct scatter {
    struct embedded *embedded;
    struct centred_total total;
    double *spent, *expires; /* by state, weighed by the total */
    double *v, *w, *next;    /* by place in a period */
    double *b;
};

/* The weight of a term grows with k, even where the chain has come to rest. The term after those
 * that the probabilities need is the first in which the total can follow the rarest event. */
static enum status choose_steps(struct period *period, double *allowance, struct error *error) {
    const struct poisson_weights *weights = &period->weights;
    for (size_t k = period->exact_steps + 2;; k++) {
        if (k >= weights->count) {
            TRY(markov_period_extend(period, allowance, error));
        }
        if (weights->beyond[k] * (double)k <= NEGLIGIBLE * pow(weights->beyond[0], 2)) {
            period->rough_steps = k;
            *allowance -=
                8 * (double)k * (double)(period->q.size + period->q.first[period->q.size]);
            return *allowance > 0 ? STATUS_OK : FAIL(error, STATUS_LIMIT, "too many steps");
        }
    }
}

/* x = x U */
static void advance(const struct period *period, double *x, double *next) {
    for (size_t j = 0; j < period->q.size; j++) {
        next[j] = x[j] * period->stay[j] + generator_inflow(&period->q, x, j);
    }
    for (size_t j = 0; j < period->q.size; j++) {
        x[j] = fabs(next[j]) > 1e-290 ? next[j] : 0;
    }
}

/* w += v G / rate, for the row of one state. */
static void add_growth(const struct scatter *scatter, const struct period *period, size_t i) {
    const struct embedded *embedded = scatter->embedded;
    const struct moves *moves = embedded->moves;
    const double time = scatter->v[embedded->place[i]] / (period->rate * embedded->speed[i]);
    scatter->w[embedded->place[i]] += time * scatter->total.rate[i];
    for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
        if (embedded->mark[e] == CLOCK_RUNS_ON) {
            scatter->w[embedded->place[moves->to[e]]] +=
                time * embedded->chance[e] * scatter->total.jump[e];
        }
    }
}

static void weigh_period(const struct scatter *scatter, size_t p, const double *starts) {
    const struct embedded *embedded = scatter->embedded;
    const struct period *period = &embedded->periods[p];
    memset(scatter->w, 0, period->q.size * sizeof *scatter->w);
    for (size_t i = 0; i < embedded->size; i++) {
        if (embedded->period[i] == p + 1) {
            scatter->v[embedded->place[i]] = starts[i];
        }
    }
    for (size_t k = 1; k < period->rough_steps; k++) {
        advance(period, scatter->w, scatter->next);
        for (size_t i = 0; i < embedded->size; i++) {
            if (embedded->period[i] == p + 1) {
                add_growth(scatter, period, i);
            }
        }
        advance(period, scatter->v, scatter->next);
        for (size_t i = 0; i < embedded->size; i++) {
            const double w = embedded->period[i] == p + 1 ? scatter->w[embedded->place[i]] : 0;
            scatter->expires[i] += period->weights.exactly[k] * w;
            scatter->spent[i] +=
                period->weights.at_least[k + 1] * w / (period->rate * embedded->speed[i]);
        }
    }
}

static double flow(const struct embedded *embedded, size_t move, double spent, double expires) {
    return embedded->chance[move] * (embedded->mark[move] == CLOCK_EXPIRES ? expires : spent);
}

/* The embedded chain holds the stationary times, whose sum this returns. */
static double find_b(const struct scatter *scatter) {
    const struct embedded *embedded = scatter->embedded;
    const struct moves *moves = embedded->moves;
    double time = 0;
    for (size_t i = 0; i < embedded->size; i++) {
        time += embedded->spent[i];
        if (embedded->period[i] == 0) {
            scatter->spent[i] = embedded->spent[i] * scatter->total.rate[i] / embedded->speed[i];
        }
        for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
            if (embedded->mark[e] != CLOCK_RUNS_ON) {
                scatter->b[moves->to[e]] +=
                    flow(embedded, e, scatter->spent[i], scatter->expires[i]) +
                    flow(embedded, e, embedded->spent[i], embedded->expires[i]) *
                        scatter->total.jump[e];
            }
        }
    }
    return time;
}

/* The embedded chain holds the times that follow from z. */
static double weighed_drift(const struct scatter *scatter) {
    const struct embedded *embedded = scatter->embedded;
    const struct moves *moves = embedded->moves;
    double sum = 0;
    for (size_t i = 0; i < embedded->size; i++) {
        const double spent = scatter->spent[i] + embedded->spent[i];
        const double expires = scatter->expires[i] + embedded->expires[i];
        sum += spent * scatter->total.rate[i];
        for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
            sum += flow(embedded, e, spent, expires) * scatter->total.jump[e];
        }
    }
    return sum;
}

static enum status find_variance(const struct scatter *scatter, struct embedded_matrix *matrix,
                                 double *variance, struct error *error) {
    struct embedded *embedded = scatter->embedded;
    TRY(markov_embedded_follow(embedded, matrix->starts, CUT_EXACT, NULL, error));
    for (size_t p = 0; p < embedded->period_count; p++) {
        TRY(choose_steps(&embedded->periods[p], &embedded->allowance, error));
        weigh_period(scatter, p, matrix->starts);
    }
    const double time = find_b(scatter);
    TRY(markov_matrix_poisson(matrix, scatter->b, error));
    TRY(markov_embedded_follow(embedded, scatter->b, CUT_AS_BEFORE, NULL, error));
    *variance = 2 * weighed_drift(scatter) / time;
    return STATUS_OK;
}

enum status markov_scatter(struct embedded_matrix *matrix, struct centred_total total,
                           double *variance, struct error *error) {
    struct scatter scatter = {.embedded = matrix->embedded, .total = total};
    double **vectors[] = {&scatter.spent, &scatter.expires, &scatter.v,
                          &scatter.w,     &scatter.next,    &scatter.b};
    struct arena arena = {0};
    bool ready = true;
    for (size_t v = 0; ready && v < COUNT_OF(vectors); v++) {
        *vectors[v] = arena_array(&arena, matrix->embedded->size, sizeof(double));
        ready = *vectors[v] != NULL;
    }
    const enum status status =
        ready ? find_variance(&scatter, matrix, variance, error) : FAIL_MEMORY(error);
    arena_free(&arena);
    return status;
}
