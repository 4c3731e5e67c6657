/* The two-branch hyperexponential distribution of greatest likelihood, by BFGS from several starts.
 */
#include "fit/mixture.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_multimin.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "fit/family.h"

enum {
    MOST_STEPS = 300,
    SEARCH_SIZE = 1000, /* the starts are compared on this many block means */
};

/* A mixture that gains less log-likelihood than this is the exponential distribution. */
#define LEAST_GAIN 1e-4

struct recorded_times {
    const double *times;
    size_t count;
};

/* The search is free of bounds in the log-odds of the first branch and the logs of the means. */
static struct distribution mixture_at(const gsl_vector *point) {
    const double odds = exp(gsl_vector_get(point, 0));
    return (struct distribution){
        .kind = DIST_HYPEREXPONENTIAL,
        .terms = 2,
        .probs = {odds / (1 + odds), 1 / (1 + odds)},
        .means = {exp(gsl_vector_get(point, 1)), exp(gsl_vector_get(point, 2))},
    };
}

/* Minus the mean log-likelihood. With w the chance that a time t came from a branch, the slopes of
 * the log-likelihood are w - p in the log-odds and w (t / mean - 1) in that branch's log-mean. */
static void evaluate(const gsl_vector *point, void *context, double *value, gsl_vector *slope) {
    const struct recorded_times *data = context;
    const struct distribution dist = mixture_at(point);
    const double rates[] = {1 / dist.means[0], 1 / dist.means[1]};
    const double levels[] = {log(dist.probs[0] * rates[0]), log(dist.probs[1] * rates[1])};
    double sums[4] = {0};
    for (const double *time = data->times; time < data->times + data->count; time++) {
        const double first = levels[0] - *time * rates[0];
        const double second = levels[1] - *time * rates[1];
        const double ratio = exp(-fabs(first - second));
        const double share = (first > second ? 1 : ratio) / (1 + ratio);
        sums[0] += share - dist.probs[0];
        sums[1] += share * (*time * rates[0] - 1);
        sums[2] += (1 - share) * (*time * rates[1] - 1);
        sums[3] += (first > second ? first : second) + log(1 + ratio);
    }
    *value = isfinite(sums[3]) ? -sums[3] / (double)data->count : 1e300;
    for (size_t i = 0; slope && i < 3; i++) {
        gsl_vector_set(slope, i, isfinite(sums[i]) ? -sums[i] / (double)data->count : 0);
    }
}

static double value_only(const gsl_vector *point, void *context) {
    double value = 0;
    evaluate(point, context, &value, NULL);
    return value;
}

static void slope_only(const gsl_vector *point, void *context, gsl_vector *slope) {
    double value = 0;
    evaluate(point, context, &value, slope);
}

/* It ends where the slope is far below its sampling error, or rounding leaves no way down. */
static enum status climb(struct recorded_times data, double flat, struct distribution *dist,
                         struct error *error) {
    gsl_multimin_fdfminimizer *search =
        gsl_multimin_fdfminimizer_alloc(gsl_multimin_fdfminimizer_vector_bfgs2, 3);
    if (!search) {
        return FAIL_MEMORY(error);
    }
    double start[] = {log(dist->probs[0] / dist->probs[1]), log(dist->means[0]),
                      log(dist->means[1])};
    const gsl_vector_view view = gsl_vector_view_array(start, 3);
    gsl_multimin_function_fdf function = {value_only, slope_only, evaluate, 3, &data};
    int code = gsl_multimin_fdfminimizer_set(search, &function, &view.vector, 0.1, 0.5);
    for (int step = 0; code == GSL_SUCCESS && step < MOST_STEPS &&
                       gsl_multimin_test_gradient(search->gradient, flat) == GSL_CONTINUE;
         step++) {
        code = gsl_multimin_fdfminimizer_iterate(search);
    }
    const struct distribution reached = mixture_at(search->x);
    if (isnormal(reached.probs[0] * reached.probs[1] * reached.means[0] * reached.means[1])) {
        *dist = reached;
    }
    gsl_multimin_fdfminimizer_free(search);
    return STATUS_OK;
}

enum status mixture_climb(const double *times, size_t count, struct distribution *dist,
                          struct error *error) {
    return climb((struct recorded_times){times, count}, 0.005 / sqrt((double)count), dist, error);
}

/* The shortest times make one branch, and the rest the other. */
static struct distribution split_at(struct recorded_times data, double share) {
    const size_t lower = (size_t)fmax(1, floor(share * (double)data.count));
    const double probability = (double)lower / (double)data.count;
    return (struct distribution){
        .kind = DIST_HYPEREXPONENTIAL,
        .terms = 2,
        .probs = {probability, 1 - probability},
        .means = {gsl_stats_mean(data.times, 1, lower),
                  gsl_stats_mean(data.times + lower, 1, data.count - lower)},
    };
}

static enum status best_start(struct recorded_times data, struct distribution *best,
                              struct error *error) {
    static const double shares[] = {0.5, 0.002, 0.02, 0.15, 0.85, 0.98, 0.998};
    double highest = -INFINITY;
    for (size_t i = 0; i < COUNT_OF(shares); i++) {
        struct distribution dist = split_at(data, shares[i]);
        TRY(climb(data, 1e-6, &dist, error));
        const double height = family_log_likelihood(&dist, data.times, data.count);
        if (i == 0 || height > highest) {
            highest = height;
            *best = dist;
        }
    }
    return STATUS_OK;
}

static void shorter_branch_first(struct distribution *dist) {
    const struct distribution found = *dist;
    const size_t shorter = found.means[1] < found.means[0];
    for (size_t i = 0; i < 2; i++) {
        dist->probs[i] = found.probs[i ^ shorter];
        dist->means[i] = found.means[i ^ shorter];
    }
}

enum status mixture_search(const double *times, size_t count, struct distribution *dist,
                           struct error *error) {
    double blocks[SEARCH_SIZE];
    const size_t size = count < SEARCH_SIZE ? count : SEARCH_SIZE;
    for (size_t i = 0; i < size; i++) {
        const size_t first = i * count / size;
        blocks[i] = gsl_stats_mean(times + first, 1, (i + 1) * count / size - first);
    }
    TRY(best_start((struct recorded_times){blocks, size}, dist, error));
    TRY(climb((struct recorded_times){times, count}, 1e-7, dist, error));
    shorter_branch_first(dist);
    const struct distribution plain = {DIST_EXPONENTIAL, .mean = gsl_stats_mean(times, 1, count)};
    if (family_log_likelihood(dist, times, count) <
        family_log_likelihood(&plain, times, count) + LEAST_GAIN) {
        *dist = plain;
    }
    return STATUS_OK;
}
