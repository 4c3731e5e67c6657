/* How fast the variance of a total grows with the length of a run.
 *
 * Let the total grow at rate f(i) in state i and jump by r with each move. Its drift is
 * d(i) = f(i) + sum_j q(i,j) E[r], with mean m. What has just been added is found in state j with
 * weight b(j) = pi(j) (f(j) - m) + sum_i pi(i) q(i,j) E[r], and z = integral of b exp(Qt) solves
 * the Poisson equation z (-Q) = b. The rate is then sum pi q E[r^2] + 2 z . (d - m). */
#include <math.h>
#include <string.h>

#include "markov/ctmc.h"
#include "markov/regenerative/scatter.h"

/* Adds the count's terms to b and to the drift, and returns sum pi q E[r^2]. */
static double add_jumps(const struct ctmc *ctmc, struct total total, double *b, double *drift) {
    const struct moves *moves = &ctmc->moves;
    double squares = 0;
    for (size_t i = 0; i < moves->states; i++) {
        for (size_t e = moves->first[i]; e < moves->first[i + 1]; e++) {
            const double growth = moves->rate[e] * total_growth(&total, moves, e);
            drift[i] += growth;
            b[moves->to[e]] += ctmc->pi[i] * growth;
            squares +=
                ctmc->pi[i] * moves->rate[e] * total.rewards.square[total_entry(&total, moves, e)];
        }
    }
    return squares * total.weight * total.weight;
}

/* With general times the flows are the same, but the Poisson equation is the embedded chain's. */
static enum status add_scatter(struct ctmc *ctmc, struct total total, double *f, double mean,
                               double *rate, struct error *error) {
    struct arena arena = {0};
    double *jumps = arena_array(&arena, ctmc->moves.count, sizeof *jumps);
    if (!jumps) {
        return FAIL_MEMORY(error);
    }
    for (size_t e = 0; e < ctmc->moves.count; e++) {
        jumps[e] = total_growth(&total, &ctmc->moves, e);
    }
    for (size_t i = 0; i < ctmc->q.size; i++) {
        f[i] -= mean;
    }
    double scatter = 0;
    const enum status status = markov_scatter(&ctmc->regenerative.matrix,
                                              (struct centred_total){f, jumps}, &scatter, error);
    *rate += scatter;
    arena_free(&arena);
    return status;
}

static enum status find_rate(struct ctmc *ctmc, struct total total, double *vectors, double *rate,
                             struct error *error) {
    const size_t size = ctmc->q.size;
    double *f = vectors;
    double *drift = f + size;
    double *b = drift + size;
    if (total.feature != NO_FEATURE) {
        TRY(markov_ctmc_feature(ctmc, total.feature, f, error));
    }
    memcpy(drift, f, size * sizeof *f);
    *rate = total.weight != 0 ? add_jumps(ctmc, total, b, drift) : 0;
    long double sum = 0;
    bool constant = total.weight == 0;
    for (size_t i = 0; i < size; i++) {
        sum += ctmc->pi[i] * drift[i];
        constant = constant && f[i] == f[0];
    }
    if (constant) {
        return STATUS_OK;
    }
    const double mean = (double)sum;
    if (ctmc->process->clock) {
        return add_scatter(ctmc, total, f, mean, rate, error);
    }
    for (size_t i = 0; i < size; i++) {
        b[i] += ctmc->pi[i] * (f[i] - mean);
    }
    TRY(markov_equations_poisson(&ctmc->equations, ctmc->pi, b, error));
    for (size_t i = 0; i < size; i++) {
        *rate += 2 * b[i] * (drift[i] - mean);
    }
    return STATUS_OK;
}

enum status markov_value_vary(struct value *value, struct ctmc *ctmc, struct total total,
                              double scale, struct error *error) {
    if (!ctmc->options.variances || value->state != VALUE_KNOWN) {
        return STATUS_OK;
    }
    struct arena arena = {0};
    double *vectors = arena_array(&arena, 3 * ctmc->q.size, sizeof *vectors);
    double rate = 0;
    const enum status status =
        vectors ? find_rate(ctmc, total, vectors, &rate, error) : FAIL_MEMORY(error);
    arena_free(&arena);
    return markov_value_set_variance(value, status, rate * scale * scale);
}

enum status markov_value_set_variance(struct value *value, enum status status, double rate) {
    if (status == STATUS_OK && isfinite(rate)) {
        value->has_variance_rate = true;
        value->variance_rate = fmax(rate, 0);
    }
    return status == STATUS_NO_MEMORY ? status : STATUS_OK;
}

enum status markov_value_average(struct value *value, struct ctmc *ctmc, size_t feature,
                                 size_t among, struct error *error) {
    const double mean = ctmc->means[feature];
    markov_value_set(value, mean / (double)among, mean, &ctmc->equations);
    return markov_value_vary(value, ctmc, (struct total){.feature = feature}, 1 / (double)among,
                             error);
}
