#include "fit/fit.h"

#include <math.h>

#include "fit/family.h"
#include "fit/family_line.h"
#include "fit/likelihood.h"
#include "formats/yaml.h"
#include "model/read/read.h"

/* What chance alone gains from a needless parameter once in 100 times (chi-squared, 1 degree). */
#define LEAST_PENALTY 6.635

/* Equal scores keep this order. */
static const struct {
    enum distribution_kind kind;
    int parameters;
} families[FIT_FAMILIES] = {
    {DIST_EXPONENTIAL, 1},      {DIST_ERLANG, 2},    {DIST_GAMMA, 2},
    {DIST_WEIBULL, 2},          {DIST_LOGNORMAL, 2}, {DIST_NORMAL, 2},
    {DIST_HYPEREXPONENTIAL, 3},
};

/* Schwarz's ln n, with a floor so that a small sample is not overfitted. */
static double penalty(const struct sample *sample) {
    return fmax(log((double)sample->count), LEAST_PENALTY);
}

/* Whatever is offered must load, so the model's own reader is asked. */
static enum status read_back(const struct distribution *dist, struct distribution *read,
                             struct error *error) {
    struct arena arena = {0};
    const struct reader reader = {"", &arena, error};
    struct node *root = NULL;
    enum status status = document_parse(NULL, family_line(dist).text, &arena, &root, error);
    if (status == STATUS_OK) {
        status = read_distribution(&reader, root, false, read);
    }
    arena_free(&arena);
    return status;
}

static enum status estimate(const struct sample *sample, struct family_fit *candidate,
                            struct error *error) {
    struct distribution *dist = &candidate->dist;
    enum status status =
        likelihood_maximize(candidate->family, sample->times, sample->count, dist, error);
    if (status != STATUS_OK) {
        candidate->unfitted = "no maximum of the likelihood was found";
        return status == STATUS_NO_MEMORY ? status : STATUS_OK;
    }
    if (candidate->family == DIST_EXPONENTIAL) {
        dist->mean = sample->mean; /* it needs no stand-ins for zeros */
    }
    struct distribution read;
    status = read_back(dist, &read, error);
    if (status != STATUS_OK) {
        candidate->unfitted = "its best fit is past the limits of a model file";
    } else if (read.kind != candidate->family) {
        candidate->unfitted = "its best fit is the exponential distribution";
    }
    return status == STATUS_NO_MEMORY ? status : STATUS_OK;
}

/* An Erlang distribution is a gamma distribution with a whole shape. It shares the gamma's score,
 * and so goes before it, unless a free shape gains what a parameter costs. */
static void prefer_whole_shape(struct family_fit *erlang, const struct family_fit *gamma,
                               double cost) {
    if (!erlang->unfitted && !gamma->unfitted && erlang->score < gamma->score + cost) {
        erlang->score = gamma->score;
    }
}

static void sort_by_score(struct family_fit *candidates) {
    for (size_t i = 1; i < FIT_FAMILIES; i++) {
        for (size_t j = i; j > 0 && candidates[j].score < candidates[j - 1].score; j--) {
            const struct family_fit later = candidates[j];
            candidates[j] = candidates[j - 1];
            candidates[j - 1] = later;
        }
    }
}

enum status fit_rank(const struct sample *sample, struct ranking *ranking, struct error *error) {
    *ranking = (struct ranking){0};
    for (size_t i = 0; i < FIT_FAMILIES; i++) {
        struct family_fit *candidate = &ranking->candidates[i];
        *candidate = (struct family_fit){.family = families[i].kind, .score = INFINITY};
        TRY(estimate(sample, candidate, error));
        if (!candidate->unfitted) {
            const struct distribution *dist = &candidate->dist;
            candidate->log_likelihood = family_log_likelihood(dist, sample->times, sample->count);
            candidate->score =
                families[i].parameters * penalty(sample) - 2 * candidate->log_likelihood;
            candidate->goodness = goodness_measure(dist, sample->times, sample->count);
            ranking->fitted++;
        }
    }
    prefer_whole_shape(&ranking->candidates[1], &ranking->candidates[2], penalty(sample));
    sort_by_score(ranking->candidates);
    return STATUS_OK;
}

enum status fit_test(const struct sample *sample, uint64_t seed, int threads,
                     struct ranking *ranking, struct error *error) {
    enum status statuses[FIT_FAMILIES] = {STATUS_OK};
    struct error errors[FIT_FAMILIES];
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (size_t i = 0; i < ranking->fitted; i++) {
        struct family_fit *candidate = &ranking->candidates[i];
        statuses[i] = goodness_resample(&candidate->dist, sample->count, seed, &candidate->goodness,
                                        &errors[i]);
    }
    for (size_t i = 0; i < ranking->fitted; i++) {
        if (statuses[i] == STATUS_NO_MEMORY) {
            return FAIL_MEMORY(error);
        }
        if (statuses[i] != STATUS_OK) {
            ranking->candidates[i].goodness.ks_p = ranking->candidates[i].goodness.ad_p = NAN;
        }
    }
    return STATUS_OK;
}

const struct family_fit *fit_candidate(const struct ranking *ranking,
                                       enum distribution_kind family) {
    const struct family_fit *candidate = ranking->candidates;
    while (candidate->family != family) {
        candidate++;
    }
    return candidate;
}

/* The time below which a gamma distribution with mean 1 falls with the chance `tail`, or above
 * which. GSL's inverse gives up on large shapes, so this bisects. */
static double gamma_quantile(const struct distribution *dist, double tail, bool upper) {
    double low = 0;
    double high = 64;
    for (int step = 0; step < 80; step++) {
        const double middle = (low + high) / 2;
        const struct tail_chances tails = distribution_tails(dist, middle);
        *((upper ? tails.above > tail : tails.below < tail) ? &low : &high) = middle;
    }
    return low;
}

/* The true rate over the estimate is the mean of n exponential times with mean 1. */
struct rate_interval fit_rate(const struct sample *sample, double confidence) {
    const struct distribution ratio = {DIST_ERLANG, .mean = 1, .phases = sample->count};
    const double tail = (1 - confidence) / 2;
    return (struct rate_interval){1 / sample->mean,
                                  gamma_quantile(&ratio, tail, false) / sample->mean,
                                  gamma_quantile(&ratio, tail, true) / sample->mean};
}
