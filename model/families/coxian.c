/* Exponential phases in a row, after each of which the time may end. What is left at phase i is
 * Y(i) = E(i) + B(i) Y(i + 1), with E exponential and B a coin, so moments follow from the back. */
#include <string.h>

#include "model/families/family.h"

static struct parameters parameters(const struct distribution *dist) {
    const size_t coins = dist->terms > 0 ? dist->terms - 1 : 0;
    return (struct parameters){2,
                               {{.name = "means", .list = dist->means, .length = dist->terms},
                                {.name = "probs", .list = dist->probs, .length = coins}}};
}

static double mean(const struct distribution *dist) {
    double rest = 0;
    for (size_t i = dist->terms; i-- > 0;) {
        rest = dist->means[i] + dist->probs[i] * rest;
    }
    return rest;
}

static double variance(const struct distribution *dist) {
    double rest = 0;
    double spread = 0;
    for (size_t i = dist->terms; i-- > 0;) {
        const double p = dist->probs[i];
        spread = dist->means[i] * dist->means[i] + p * spread + p * (1 - p) * rest * rest;
        rest = dist->means[i] + p * rest;
    }
    return spread;
}

/* E Y(i)^k = k m E Y(i)^(k-1) + p E Y(i + 1)^k, for a phase of mean m. */
static double third_moment(const struct distribution *dist) {
    const double unit = mean(dist);
    double moments[4] = {1};
    for (size_t i = dist->terms; i-- > 0;) {
        for (int k = 1; k <= 3; k++) {
            moments[k] = k * dist->means[i] / unit * moments[k - 1] + dist->probs[i] * moments[k];
        }
    }
    return moments[3];
}

/* Chances of being in each phase, or past the end, from each phase. It is upper triangular. */
struct transition {
    size_t size;
    double at[DIST_MAX_TERMS + 1][DIST_MAX_TERMS + 1];
};

static void multiply(struct transition *a, const struct transition *b) {
    for (size_t i = 0; i < a->size; i++) {
        double row[DIST_MAX_TERMS + 1] = {0};
        for (size_t k = i; k < a->size; k++) {
            for (size_t j = k; j < a->size; j++) {
                row[j] += a->at[i][k] * b->at[k][j];
            }
        }
        memcpy(a->at[i], row, a->size * sizeof *row);
    }
}

/* exp(Q step) = exp(-L step) exp((Q + L) step), by Horner's rule on the second series. With L the
 * largest rate it has no negative term, and with L step <= 1 it needs 18 terms beyond the first
 * that reaches the far corner. */
static void short_step(const struct distribution *dist, double fastest, double step,
                       struct transition *sum) {
    const size_t end = dist->terms;
    struct transition shifted = {.size = end + 1};
    for (size_t i = 0; i < end; i++) {
        shifted.at[i][i] = step / fastest - step / dist->means[i];
        shifted.at[i][i + 1] = dist->probs[i] * step / dist->means[i];
        shifted.at[i][end] = (1 - dist->probs[i]) * step / dist->means[i];
    }
    shifted.at[end][end] = step / fastest;
    *sum = (struct transition){.size = end + 1};
    for (size_t term = end + 19; term > 0; term--) {
        multiply(sum, &shifted);
        const double factor = term == 1 ? exp(-step / fastest) : 1;
        for (size_t i = 0; i <= end; i++) {
            for (size_t j = i; j <= end; j++) {
                sum->at[i][j] = (sum->at[i][j] / (double)term + (i == j)) * factor;
            }
        }
    }
}

/* Scaling and squaring. The diagonal is known, and putting it back after each squaring keeps the
 * rounding of a slow phase from doubling each time (Al-Mohy and Higham, 2009). */
static void transition_over(const struct distribution *dist, double time, struct transition *over) {
    double fastest = INFINITY;
    for (size_t i = 0; i < dist->terms; i++) {
        fastest = fmin(fastest, dist->means[i]);
    }
    int squarings = 0;
    time = fmin(time, 1e300 * fastest);
    frexp(fmax(time / fastest, 0.5), &squarings);
    short_step(dist, fastest, ldexp(time, -squarings), over);
    while (squarings-- > 0) {
        const struct transition half = *over;
        multiply(over, &half);
        for (size_t i = 0; i < dist->terms; i++) {
            over->at[i][i] = exp(-ldexp(time, -squarings) / dist->means[i]);
        }
        over->at[dist->terms][dist->terms] = 1;
    }
}

static struct tail_chances tails(const struct distribution *dist, double time) {
    struct transition over;
    transition_over(dist, time, &over);
    double above = 0;
    for (size_t i = 0; i < dist->terms; i++) {
        above += over.at[0][i];
    }
    return above < 0.5 ? tails_from(above, false) : tails_from(over.at[0][dist->terms], true);
}

static double log_density(const struct distribution *dist, double time) {
    struct transition over;
    transition_over(dist, time, &over);
    double density = 0;
    for (size_t i = 0; i < dist->terms; i++) {
        density += over.at[0][i] * (1 - dist->probs[i]) / dist->means[i];
    }
    return log(density);
}

/* The time is at most the sum of all the phases, which passes its mean by sd sqrt(2 L) + slowest L
 * with probability at most exp(-L). */
static double longest(const struct distribution *dist, double chance) {
    const double level = -log(chance);
    double sum = 0;
    double squares = 0;
    double slowest = 0;
    for (size_t i = 0; i < dist->terms; i++) {
        sum += dist->means[i];
        squares += dist->means[i] * dist->means[i];
        slowest = fmax(slowest, dist->means[i]);
    }
    return sum + sqrt(2 * level * squares) + level * slowest;
}

const struct family family_coxian = {
    "coxian", parameters, mean, variance, third_moment, tails, log_density, longest,
};
