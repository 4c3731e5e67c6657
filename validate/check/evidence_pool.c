#include <gsl/gsl_cdf.h>
#include <math.h>

#include "validate/check/evidence.h"

/* An error that does not say where it comes from is taken to rest on ten replications. */
#define ASSUMED_DF 9
#define MOST_DF 1e5

/* Where every run has a length, the longer ones weigh more. */
static double weight_of(const struct claim *claim, const struct time_scales *scales,
                        const struct evidence *pooled) {
    return pooled->time > 0 ? expect_time(scales, claim->length) / pooled->time
                            : 1 / (double)pooled->count;
}

/* Satterthwaite's degrees of freedom for a sum of variances. */
static void pool_own(const struct claim *const *claims, const struct time_scales *scales,
                     double confidence, struct evidence *pooled) {
    const double tail = (1 - confidence) / 2;
    double plain = 0;
    double student = 0;
    double spread = 0;
    for (size_t i = 0; i < pooled->count; i++) {
        const struct claim *claim = claims[i];
        const double weight = weight_of(claim, scales, pooled);
        const double df = claim->df > 0 ? fmax(1, fmin(claim->df, MOST_DF)) : ASSUMED_DF;
        const double half = (claim->high - claim->low) / 2;
        const double se = claim->has_se ? claim->se : half / gsl_cdf_tdist_Qinv(tail, df);
        const bool normal = !claim->has_se && claim->df == 0;
        plain += pow(weight * (normal ? half / gsl_cdf_ugaussian_Qinv(tail) : se), 2);
        student += pow(weight * se, 2);
        spread += pow(weight * se, 4) / df;
        pooled->df_assumed = pooled->df_assumed || claim->df == 0;
    }
    pooled->basis = BASIS_OWN;
    pooled->se = sqrt(plain);
    pooled->se_at_df = sqrt(student);
    pooled->df = spread > 0 ? student * student / spread : ASSUMED_DF;
}

/* Rounding hides a spread that is smaller than the last digit; `unit` allows for that. */
static void pool_replications(const struct claim *const *claims, const struct time_scales *scales,
                              struct evidence *pooled) {
    double squares = 0;
    bool differ = false;
    for (size_t i = 0; i < pooled->count; i++) {
        squares += weight_of(claims[i], scales, pooled) * pow(claims[i]->value - pooled->value, 2);
        differ = differ || claims[i]->value != claims[0]->value;
    }
    pooled->basis = BASIS_REPLICATIONS;
    pooled->df = (double)pooled->count - 1;
    pooled->se = pooled->se_at_df = differ ? sqrt(squares / pooled->df) : 0;
    if (!differ) {
        pooled->value = claims[0]->value;
        pooled->time /= (double)pooled->count; /* it may be one run, repeated */
    }
}

/* Programs drop trailing zeros, so among replications 0.5 may well stand for 0.500000. */
static double pooled_unit(const struct claim *const *claims, const struct evidence *pooled) {
    double finest = INFINITY;
    double mean = 0;
    for (size_t i = 0; i < pooled->count; i++) {
        finest = fmin(finest, claims[i]->unit);
    }
    for (size_t i = 0; i < pooled->count; i++) {
        mean += (claims[i]->value == 0 ? finest : claims[i]->unit) / (double)pooled->count;
    }
    return mean;
}

struct evidence evidence_pool(const struct claim *const *claims, size_t count,
                              const struct time_scales *scales, double confidence) {
    struct evidence pooled = {.count = count};
    bool timed = true;
    bool own = true;
    for (size_t i = 0; i < count; i++) {
        pooled.time += expect_time(scales, claims[i]->length);
        timed = timed && expect_time(scales, claims[i]->length) > 0;
        own = own && (claims[i]->has_se || claims[i]->has_interval);
    }
    pooled.time = timed ? pooled.time : 0;
    pooled.unit = pooled_unit(claims, &pooled);
    for (size_t i = 0; i < count; i++) {
        pooled.value += weight_of(claims[i], scales, &pooled) * claims[i]->value;
    }
    if (claims[0]->exact) {
        pooled.basis = BASIS_EXACT;
    } else if (own) {
        pool_own(claims, scales, confidence, &pooled);
    } else if (count > 1) {
        pool_replications(claims, scales, &pooled);
    } else if (claims[0]->length.kind != LENGTH_NONE) {
        pooled.basis = BASIS_LENGTH;
    }
    return pooled;
}

/* The length at which a correct run has the claimed error. Infinite when that is of no use. */
static double shown_time(const struct evidence *evidence, const struct expectation *expected) {
    const double distance =
        fmin(evidence->value - expected->floor, expected->ceiling - evidence->value);
    const bool usable = expected->has_rate && !expected->bounded && expected->variance_rate > 0 &&
                        evidence->se > 0 && evidence->se <= 0.1 * distance;
    return usable ? expected->variance_rate / (evidence->se * evidence->se) : INFINITY;
}

/* A claimed variance is at worst the chi-square distribution's low quantile of the true one. */
void evidence_imply_lengths(struct evidence *evidence, const size_t *metrics, size_t count,
                            const struct expectations *expected) {
    double shown = INFINITY;
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double time = shown_time(&evidence[i], &expected->items[metrics[i]]);
        const double df = fmin(evidence[i].df, 100);
        if (isfinite(time)) {
            shown = fmin(shown, time);
            least = fmin(least, time * gsl_cdf_chisq_Pinv(1e-3, df) / df);
        }
    }
    for (size_t i = 0; isfinite(least) && expected->scales.known && i < count; i++) {
        if (evidence[i].basis > BASIS_LENGTH && evidence[i].time == 0) {
            evidence[i].time = least;
            evidence[i].time_implied = true;
            evidence[i].time_shown = shown;
        }
    }
}
