/* P(K = k) is the mean of a Poisson probability over the time. All are integrated together, by
 * Gauss-Legendre rules on panels of the standard variable. Every term is positive, so tiny weights
 * keep their digits, and the tails are summed from the far end.
 *
 * A first pass gives each weight's size. The second halves a panel until two rules agree on every
 * weight, and keeps the finer rule, whose error is about the 5/3 power of that difference. */
#include "markov/regenerative/weights.h"

#include <gsl/gsl_integration.h>
#include <math.h>
#include <string.h>

#include "markov/regenerative/shape.h"

enum {
    COARSE_NODES = 12,
    FINE_NODES = 20,
    MOST_HALVINGS = 20000, /* for want of agreement */
    TAILS = 2,             /* P(K >= count) and E max(K - count, 0) */
};

static const double PANEL_AGREEMENT = 1e-11;
static const double TOTAL_AGREEMENT = 1e-9;
static const double MEAN_AGREEMENT = 1e-12;
static const double NEGLIGIBLE = 1e-280;

/* Entries below `count` are in use only from `begin` to `end` - 1. The tails follow them. */
struct sums {
    double *items;
    size_t begin, end;
};

struct mixer {
    const struct distribution *time;
    double rate;
    size_t count, halvings;
    gsl_integration_glfixed_table *coarse_rule, *fine_rule;
    struct sums size, coarse, fine, total, doubt;
    double *terms;
    double work;
};

typedef void panel_action(struct mixer *mixer, double from, double to);

/* By Chernoff's bounds, a Poisson count with the one mean falls on the far side of the other with a
 * chance below 1e-300. */
static double reach(double mean) {
    return mean + 40 * sqrt(mean) + 800;
}

/* Poisson probabilities outwards from the mode, over the one there. Returns their sum. */
static double find_terms(double mean, double least, double *terms, size_t *begin, size_t *end) {
    const size_t mode = (size_t)mean;
    double sum = terms[mode] = 1;
    size_t k = mode;
    for (; k > 0 && terms[k] > least; k--) {
        sum += terms[k - 1] = terms[k] * ((double)k / mean);
    }
    *begin = k;
    for (k = mode + 1; terms[k - 1] > least; k++) {
        sum += terms[k] = terms[k - 1] * (mean / (double)k);
    }
    *end = k;
    return sum;
}

static void add_node(struct mixer *mixer, struct sums *sums, double time, double weight) {
    const size_t count = mixer->count;
    const double mean = mixer->rate * time;
    double *tails = sums->items + count;
    if (!(weight > 1e-300)) {
        return;
    }
    if (!(mean < reach((double)count))) {
        tails[0] += weight;
        tails[1] += weight * (mean - (double)count);
        return;
    }
    size_t begin = 0;
    size_t end = 0;
    weight /=
        find_terms(mean, fmax(fmin(1e-295 / weight, 1e-20), 1e-300), mixer->terms, &begin, &end);
    mixer->work += 3 * (double)(end - begin);
    for (size_t k = begin > count ? begin : count; k < end; k++) {
        tails[0] += weight * mixer->terms[k];
        tails[1] += weight * mixer->terms[k] * (double)(k - count);
    }
    end = end < count ? end : count;
    for (size_t k = begin; k < end; k++) {
        sums->items[k] += weight * mixer->terms[k];
    }
    sums->begin = begin < sums->begin ? begin : sums->begin;
    sums->end = begin < end && end > sums->end ? end : sums->end;
}

static void add_rule(struct mixer *mixer, const gsl_integration_glfixed_table *rule, double from,
                     double to, struct sums *sums) {
    for (size_t i = 0; i < rule->n; i++) {
        double z = 0;
        double weight = 0;
        gsl_integration_glfixed_point(from, to, i, &z, &weight, rule);
        const struct shape_point point = markov_shape_at(mixer->time, z);
        add_node(mixer, sums, point.time, weight * point.density);
    }
}

static void clear(struct sums *sums, size_t count) {
    for (size_t k = sums->begin; k < sums->end; k++) {
        sums->items[k] = 0;
    }
    memset(sums->items + count, 0, TAILS * sizeof *sums->items);
    sums->begin = count;
    sums->end = 0;
}

static bool rules_agree(const struct mixer *mixer, size_t begin, size_t end) {
    bool agree = true;
    for (size_t k = begin; agree && k < end; k++) {
        const double fine = mixer->fine.items[k];
        agree = fabs(fine - mixer->coarse.items[k]) <=
                PANEL_AGREEMENT * (fine + mixer->size.items[k]) + NEGLIGIBLE;
    }
    return agree;
}

static void keep(const struct mixer *mixer, size_t begin, size_t end) {
    for (size_t k = begin; k < end; k++) {
        mixer->total.items[k] += mixer->fine.items[k];
        mixer->doubt.items[k] += fabs(mixer->fine.items[k] - mixer->coarse.items[k]);
    }
}

static void size_up(struct mixer *mixer, double from, double to) {
    add_rule(mixer, mixer->coarse_rule, from, to, &mixer->size);
}

/* NOLINTNEXTLINE(misc-no-recursion): a panel of doubles can be halved only so often */
static void integrate(struct mixer *mixer, double from, double to) {
    const size_t count = mixer->count;
    const double middle = (from + to) / 2;
    clear(&mixer->coarse, count);
    clear(&mixer->fine, count);
    add_rule(mixer, mixer->coarse_rule, from, to, &mixer->coarse);
    add_rule(mixer, mixer->fine_rule, from, to, &mixer->fine);
    if ((rules_agree(mixer, mixer->fine.begin, mixer->fine.end) &&
         rules_agree(mixer, count, count + TAILS)) ||
        !(from < middle && middle < to) || ++mixer->halvings > MOST_HALVINGS) {
        keep(mixer, mixer->fine.begin, mixer->fine.end);
        keep(mixer, count, count + TAILS);
        return;
    }
    integrate(mixer, from, middle);
    integrate(mixer, middle, to);
}

/* As a function of the root of its mean, each Poisson probability is a bell with deviation 1/2.
 * Panels of four deviations let none slip between the nodes. */
/* NOLINTNEXTLINE(misc-no-recursion): likewise */
static void split(struct mixer *mixer, double from, double to, panel_action *act) {
    const struct shape_point first = markov_shape_at(mixer->time, from);
    const struct shape_point last = markov_shape_at(mixer->time, to);
    const double middle = (from + to) / 2;
    if (sqrt(mixer->rate * last.time) - sqrt(mixer->rate * first.time) > 2 &&
        mixer->rate * first.time < reach((double)mixer->count) && from < middle && middle < to) {
        split(mixer, from, middle, act);
        split(mixer, middle, to, act);
    } else {
        act(mixer, from, to);
    }
}

/* Panels double in width away from the peak. */
static void cover(struct mixer *mixer, struct shape_range range, panel_action *act) {
    for (int i = 0; ldexp(range.width, i) - range.width < range.high - range.low; i++) {
        const double near = ldexp(range.width, i) - range.width;
        const double far = ldexp(range.width, i + 1) - range.width;
        if (range.centre - near > range.low) {
            split(mixer, fmax(range.centre - far, range.low), range.centre - near, act);
        }
        if (range.centre + near < range.high) {
            split(mixer, range.centre + near, fmin(range.centre + far, range.high), act);
        }
    }
}

static void mix(struct mixer *mixer) {
    const struct shape_range range = markov_shape_range(mixer->time);
    if (range.low == range.high) {
        add_node(mixer, &mixer->total, markov_shape_at(mixer->time, range.centre).time, 1);
    } else {
        cover(mixer, range, size_up);
        cover(mixer, range, integrate);
    }
}

/* Returns whether the rules agreed, and the weights have the mean that they should. */
static bool finish(const struct mixer *mixer, const struct poisson_weights *weights) {
    const size_t count = mixer->count;
    const double *total = mixer->total.items;
    bool settled = true;
    long double mass = total[count];
    for (size_t k = 0; k < count + TAILS; k++) {
        mass += k < count ? total[k] : 0;
        settled = settled && mixer->doubt.items[k] <= TOTAL_AGREEMENT * total[k] + 1e-270;
    }
    long double at_least = total[count] / mass;
    long double beyond = total[count + 1] / mass;
    for (size_t k = count + 1; k-- > 0;) {
        if (k < count) {
            weights->exactly[k] = (double)(total[k] / mass);
            beyond += at_least;
            at_least += total[k] / mass;
        }
        weights->at_least[k] = (double)at_least;
        weights->beyond[k] = (double)beyond;
    }
    const double mean = mixer->rate * distribution_mean(mixer->time);
    return settled && fabs(weights->beyond[0] - mean) <= MEAN_AGREEMENT * mean;
}

static bool allocate(struct mixer *mixer, struct poisson_weights *weights, struct arena *scratch) {
    const size_t count = mixer->count;
    double **arrays[] = {&weights->exactly, &weights->at_least, &weights->beyond};
    struct sums *sums[] = {&mixer->size, &mixer->coarse, &mixer->fine, &mixer->total,
                           &mixer->doubt};
    mixer->terms = arena_array(scratch, (size_t)reach(reach((double)count)) + 2, sizeof(double));
    mixer->coarse_rule = gsl_integration_glfixed_table_alloc(COARSE_NODES);
    mixer->fine_rule = gsl_integration_glfixed_table_alloc(FINE_NODES);
    bool ready = mixer->terms && mixer->coarse_rule && mixer->fine_rule;
    for (size_t i = 0; ready && i < COUNT_OF(arrays); i++) {
        *arrays[i] = arena_array(&weights->arena, count + 1, sizeof(double));
        ready = *arrays[i] != NULL;
    }
    for (size_t i = 0; ready && i < COUNT_OF(sums); i++) {
        sums[i]->items = arena_array(scratch, count + TAILS, sizeof(double));
        ready = sums[i]->items != NULL;
    }
    return ready;
}

enum status markov_weights_find(struct poisson_weights *weights, const struct distribution *time,
                                double rate, size_t count, struct error *error) {
    struct mixer mixer = {.time = time, .rate = rate, .count = count};
    struct arena scratch = {0};
    arena_free(&weights->arena);
    *weights = (struct poisson_weights){0};
    enum status status = allocate(&mixer, weights, &scratch) ? STATUS_OK : FAIL_MEMORY(error);
    if (status == STATUS_OK) {
        mix(&mixer);
        weights->work = mixer.work;
        if (!finish(&mixer, weights)) {
            status = FAIL(error, STATUS_NUMERIC,
                          "the chances of so many events within a %s time do not settle",
                          distribution_name(time->kind));
        }
    }
    if (mixer.coarse_rule) {
        gsl_integration_glfixed_table_free(mixer.coarse_rule);
    }
    if (mixer.fine_rule) {
        gsl_integration_glfixed_table_free(mixer.fine_rule);
    }
    weights->count = status == STATUS_OK ? count : 0;
    arena_free(&scratch);
    return status;
}
