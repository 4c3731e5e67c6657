/* With U = I + Q / rate, v(k) = start U^k and K steps within the time,
 *
 *     expires = sum P(K = k) v(k),   spent = sum P(K > k) v(k) / rate.
 *
 * The series is cut at n by taking v(n) for all later v(k). No entry of those differs from v(n) by
 * more than the mass that can still move. So the error of any entry is at most that mass times
 * P(K >= n), or times E max(K - n, 0) / rate. A heavy tail thus costs little where the chain comes
 * to rest, as a fleet does when all its machines have stopped. */
#include "markov/regenerative/period.h"

#include <math.h>
#include <string.h>

enum {
    FIRST_WEIGHTS = 64,
    MOST_STEPS = 1 << 16,
    STEP_OVERHEAD = 20, /* operations */
    REPEATS = 30,       /* of a rough series that must be affordable for an iteration to go on */
};

static const double EXACT = 1e-17;
static const double ROUGH = 1e-7;

/* The least share of the start that counts, and what is dropped before it turns subnormal. */
static const double NEGLIGIBLE = 1e-250;
static const double UNDERFLOW = 1e-290;

/* A chance that underflows stays positive, which keeps the embedded chain irreducible. */
static const double LEAST_WEIGHT = 1e-280;

/* v(steps), which is 0 outside `begin` to `end` - 1. */
struct series {
    double *v, *next;
    size_t begin, end, steps;
    double mass;
};

enum status markov_period_prepare(struct period *period, struct error *error) {
    const struct generator *q = &period->q;
    double **vectors[] = {&period->stay, &period->start, &period->spent, &period->expires,
                          &period->next};
    for (size_t i = 0; i < COUNT_OF(vectors); i++) {
        *vectors[i] = arena_array(&period->arena, q->size, sizeof(double));
        if (!*vectors[i]) {
            return FAIL_MEMORY(error);
        }
    }
    period->lowest = arena_array(&period->arena, q->size, sizeof *period->lowest);
    period->highest = arena_array(&period->arena, q->size, sizeof *period->highest);
    if (!period->lowest || !period->highest) {
        return FAIL_MEMORY(error);
    }
    for (uint32_t j = 0; j < q->size; j++) {
        period->rate = fmax(period->rate, q->out[j]);
        period->lowest[j] = period->highest[j] = j;
    }
    period->rate = period->rate > 0 ? period->rate : 1 / distribution_mean(period->time);
    for (uint32_t j = 0; j < q->size; j++) {
        period->stay[j] = (period->rate - q->out[j]) / period->rate;
        for (size_t e = q->first[j]; e < q->first[j + 1]; e++) {
            const uint32_t i = q->from[e];
            q->rate[e] /= period->rate;
            period->lowest[i] = j < period->lowest[i] ? j : period->lowest[i];
            period->highest[i] = j > period->highest[i] ? j : period->highest[i];
        }
    }
    return STATUS_OK;
}

static struct series begin_series(const struct period *period) {
    const size_t size = period->q.size;
    struct series series = {.v = period->start, .next = period->next, .begin = size};
    memset(period->next, 0, size * sizeof(double));
    memset(period->spent, 0, size * sizeof(double));
    memset(period->expires, 0, size * sizeof(double));
    for (size_t j = 0; j < size; j++) {
        if (series.v[j] != 0) {
            series.begin = j < series.begin ? j : series.begin;
            series.end = j + 1;
            series.mass += series.v[j];
        }
    }
    return series;
}

static void widen(const struct period *period, struct series *series) {
    size_t begin = series->begin;
    size_t end = series->end;
    for (size_t j = series->begin; end - begin < period->q.size && j < series->end; j++) {
        begin = period->lowest[j] < begin ? period->lowest[j] : begin;
        end = period->highest[j] >= end ? period->highest[j] + 1 : end;
    }
    series->begin = begin;
    series->end = end;
}

/* Adds the current term, and goes on to the next. */
static void step(const struct period *period, struct series *series) {
    const double expires = fmax(period->weights.exactly[series->steps], LEAST_WEIGHT);
    const double spent = period->weights.at_least[series->steps + 1] / period->rate;
    double *v = series->v;
    widen(period, series);
    for (size_t j = series->begin; j < series->end; j++) {
        const double next = v[j] * period->stay[j] + generator_inflow(&period->q, v, j);
        period->expires[j] += expires * v[j];
        period->spent[j] += spent * v[j];
        series->next[j] = fabs(next) > UNDERFLOW ? next : 0;
    }
    series->v = series->next;
    series->next = v;
    series->steps++;
}

/* What the current term weighs if it stands for all the rest. */
struct rest {
    double expires, spent;
};

static struct rest rest_of(const struct period *period, const struct series *series) {
    return (struct rest){period->weights.at_least[series->steps],
                         period->weights.beyond[series->steps] / period->rate};
}

/* A state that has only just been reached has no time yet. If there is none such, no other state
 * can be reached later. */
static bool is_exact(const struct period *period, const struct series *series) {
    const struct rest rest = rest_of(period, series);
    struct rest least = {INFINITY, INFINITY};
    double moving = 0;
    for (size_t j = series->begin; j < series->end; j++) {
        if (series->v[j] > 0 || period->spent[j] > 0) {
            moving += period->q.out[j] > 0 ? series->v[j] : 0;
            least.expires = period->expires[j] < least.expires ? period->expires[j] : least.expires;
            least.spent = period->spent[j] < least.spent ? period->spent[j] : least.spent;
        }
    }
    const double floor = NEGLIGIBLE * series->mass;
    return moving * rest.expires <= EXACT * least.expires + floor &&
           moving * rest.spent <=
               EXACT * least.spent + floor * period->weights.beyond[0] / period->rate;
}

/* A state at rest still gains what the others lose, so it is judged by its last gain. */
static bool is_rough(const struct period *period, const struct series *series) {
    const struct rest rest = rest_of(period, series);
    const double floor = NEGLIGIBLE * series->mass;
    bool small = series->steps > 0;
    for (size_t j = series->begin; small && j < series->end; j++) {
        const double term = series->v[j] - (period->q.out[j] > 0 ? 0 : series->next[j]);
        small = term * rest.expires <= ROUGH * period->expires[j] + floor &&
                term * rest.spent <= ROUGH * period->spent[j] + floor / period->rate;
    }
    return small;
}

static bool is_complete(const struct period *period, const struct series *series,
                        enum series_cut cut) {
    switch (cut) {
    case CUT_EXACT:
        return is_exact(period, series);
    case CUT_ROUGH:
        return is_rough(period, series);
    case CUT_AS_BEFORE:
        return series->steps == period->rough_steps;
    }
    UNREACHABLE();
}

enum status markov_period_extend(struct period *period, double *allowance, struct error *error) {
    const size_t count = period->weights.count ? 4 * period->weights.count : FIRST_WEIGHTS;
    if (count > MOST_STEPS) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "the chain would have to follow more than %d events within one %s time, for "
                    "its long tail or the speed of the others; use the simulator",
                    MOST_STEPS, distribution_name(period->time->kind));
    }
    TRY(markov_weights_find(&period->weights, period->time, period->rate, count, error));
    *allowance -= period->weights.work;
    return STATUS_OK;
}

enum status markov_period_follow(struct period *period, enum series_cut cut, double *allowance,
                                 struct error *error) {
    const struct generator *q = &period->q;
    struct series series = begin_series(period);
    if (series.end == 0) {
        return STATUS_OK;
    }
    for (double foreseen = 0;;) {
        if (series.steps == period->weights.count) {
            TRY(markov_period_extend(period, allowance, error));
        }
        if (is_complete(period, &series, cut)) {
            break;
        }
        TRY(stop_check(period->stop, error));
        step(period, &series);
        const double work = (double)(q->first[series.end] - q->first[series.begin] +
                                     3 * (series.end - series.begin) + STEP_OVERHEAD);
        *allowance -= work;
        foreseen += cut == CUT_ROUGH ? REPEATS * work : 0;
        if (*allowance < foreseen) {
            return FAIL(error, STATUS_LIMIT,
                        "following a %s time through %zu states takes too long",
                        distribution_name(period->time->kind), q->size);
        }
    }
    const struct rest rest = rest_of(period, &series);
    for (size_t j = series.begin; j < series.end; j++) {
        period->expires[j] += rest.expires * series.v[j];
        period->spent[j] += rest.spent * series.v[j];
    }
    period->exact_steps = cut == CUT_EXACT ? series.steps : period->exact_steps;
    period->rough_steps = cut == CUT_ROUGH ? series.steps : period->rough_steps;
    return STATUS_OK;
}

void markov_period_free(struct period *period) {
    markov_generator_free(&period->q);
    arena_free(&period->weights.arena);
    arena_free(&period->arena);
}
