/* The p-values come from a parametric bootstrap: samples are drawn from the fitted distribution,
 * fitted again and measured again. It stops early when the p-value is plainly large (Besag and
 * Clifford's sequential Monte Carlo test). */
#include "fit/goodness.h"

#include <float.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "fit/family.h"
#include "fit/likelihood.h"
#include "fit/mixture.h"

enum {
    ENOUGH_BEYOND = 200,

    /* By this size both statistics have all but reached their limiting distributions, so resamples
     * of it stand in for any larger ones. */
    RESAMPLE_SIZE = 200,
};

struct goodness goodness_measure(const struct distribution *dist, const double *times,
                                 size_t count) {
    const double n = (double)count;
    double largest = 0;
    long double sum = 0;
    for (size_t i = 0; i < count; i++) {
        const struct tail_chances tails = distribution_tails(dist, times[i]);
        const double middle = (double)i + 0.5;
        largest = fmax(largest, fabs(tails.below - middle / n));
        sum += middle * log(fmax(tails.below, DBL_MIN)) +
               (n - middle) * log(fmax(tails.above, DBL_MIN));
    }
    return (struct goodness){.ks = largest + 0.5 / n, .ad = (double)(-n - 2 * sum / n)};
}

/* D on a scale that hardly depends on the size (Bolshev's correction). */
static double ks_scaled(double ks, size_t count) {
    const double root = sqrt((double)count);
    return ks * root + 1 / (6 * root);
}

/* A large sample leaves no doubt about a small number of phases, whose standard error is about
 * k sqrt(2 / n). A resample that stands in for it must not gain from choosing them afresh. */
static bool phases_are_known(const struct distribution *dist, size_t count) {
    return dist->kind == DIST_ERLANG && count > RESAMPLE_SIZE &&
           (double)dist->phases * sqrt(2 / (double)count) < 0.5;
}

static enum status resample(const struct distribution *dist, size_t count, gsl_rng *generator,
                            struct goodness *found, struct error *error) {
    double times[RESAMPLE_SIZE];
    const size_t size = count < RESAMPLE_SIZE ? count : RESAMPLE_SIZE;
    for (size_t i = 0; i < size; i++) {
        times[i] = family_draw(dist, generator);
    }
    gsl_sort(times, 1, size);
    struct distribution again = *dist;
    if (dist->kind == DIST_HYPEREXPONENTIAL) {
        TRY(mixture_climb(times, size, &again, error));
    } else if (phases_are_known(dist, count)) {
        again.mean = gsl_stats_mean(times, 1, size);
    } else {
        TRY(likelihood_maximize(dist->kind, times, size, &again, error));
    }
    *found = goodness_measure(&again, times, size);
    found->ks = ks_scaled(found->ks, size);
    return STATUS_OK;
}

struct exceedances {
    double observed;
    size_t drawn, beyond;
};

static bool exceedances_add(struct exceedances *counted, double statistic) {
    if (counted->beyond < ENOUGH_BEYOND) {
        counted->drawn++;
        counted->beyond += !(statistic < counted->observed);
    }
    return counted->beyond == ENOUGH_BEYOND;
}

static double exceedances_p(const struct exceedances *counted) {
    const size_t itself = counted->beyond < ENOUGH_BEYOND;
    return (double)(counted->beyond + itself) / (double)(counted->drawn + itself);
}

static enum status bootstrap(const struct distribution *dist, size_t count, gsl_rng *generator,
                             struct goodness *goodness, struct error *error) {
    struct exceedances ks = {.observed = ks_scaled(goodness->ks, count)};
    struct exceedances ad = {.observed = goodness->ad};
    bool settled = false;
    for (size_t i = 0; i < GOODNESS_RESAMPLES && !settled; i++) {
        struct goodness found;
        TRY(resample(dist, count, generator, &found, error));
        settled = exceedances_add(&ks, found.ks);
        settled &= exceedances_add(&ad, found.ad);
    }
    goodness->ks_p = exceedances_p(&ks);
    goodness->ad_p = exceedances_p(&ad);
    return STATUS_OK;
}

enum status goodness_resample(const struct distribution *dist, size_t count, uint64_t seed,
                              struct goodness *goodness, struct error *error) {
    gsl_rng *generator = gsl_rng_alloc(gsl_rng_mt19937);
    if (!generator) {
        return FAIL_MEMORY(error);
    }
    gsl_rng_set(generator, (seed * 0x9E3779B97F4A7C15U) >> 32); /* it takes 32 bits */
    const enum status status = bootstrap(dist, count, generator, goodness, error);
    gsl_rng_free(generator);
    return status;
}
