#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "fit/family.h"
#include "fit/family_line.h"
#include "fit/fit.h"
#include "fit/histogram.h"
#include "fit/sample/read.h"
#include "tests/support/support.h"

/* Bins, least-squares rates and criteria as printed by Diaconu; the rest was calculated apart. */
static const struct published {
    const char *path;
    size_t bins;
    double squares_rate, criterion, criterion_unit;
    double rate, low, high, ad;
} published[] = {
    {"data/samples/failure-a.txt", 17, 0.2358, 9.7213e-4, 1e-8, 0.230949, 0.205552, 0.257804,
     0.6486},
    {"data/samples/failure-b.txt", 18, 0.2453, 3.6610e-4, 1e-8, 0.259851, 0.231275, 0.290067,
     0.4178},
    {"data/samples/repair-a.txt", 16, 3.0016, 0.0463, 1e-4, 3.120173, 2.777051, 3.482993, 0.2635},
    {"data/samples/repair-b.txt", 19, 2.8682, 0.1909, 1e-4, 2.981473, 2.653603, 3.328165, 0.3623},
};

static void assert_rounds_to(double value, double printed, double unit) {
    assert_close(value, printed, unit / 2 / printed);
}

static void published_figures_are_reproduced(void **state) {
    (void)state;
    for (const struct published *p = published; p < published + COUNT_OF(published); p++) {
        struct sample sample;
        struct ranking ranking;
        struct error error;
        assert_ok(sample_read(p->path, NULL, &sample, &error), &error);
        assert_int_equal(sample.count, 300);
        assert_int_equal(histogram_default_bins(&sample), 19);
        const struct least_squares squares = histogram_search(&sample, p->bins, CRITERION_DENSITY);
        assert_rounds_to(squares.rate, p->squares_rate, 1e-4);
        assert_rounds_to(squares.sum, p->criterion, p->criterion_unit);
        const struct rate_interval interval = fit_rate(&sample, 0.95);
        assert_rounds_to(interval.rate, p->rate, 1e-6);
        assert_rounds_to(interval.low, p->low, 1e-6);
        assert_rounds_to(interval.high, p->high, 1e-6);
        assert_ok(fit_rank(&sample, &ranking, &error), &error);
        assert_int_equal(ranking.candidates[0].family, DIST_EXPONENTIAL);
        assert_rounds_to(ranking.candidates[0].goodness.ad, p->ad, 1e-4);
        sample_free(&sample);
    }
}

static const struct distribution truths[] = {
    {DIST_EXPONENTIAL, .mean = 3},
    {DIST_ERLANG, .mean = 2e-6, .phases = 3},
    {DIST_GAMMA, .mean = 5, .sd = 7},
    {DIST_WEIBULL, .shape = 2.2, .scale = 4e7},
    {DIST_LOGNORMAL, .mean = 10, .sd = 8},
    {DIST_NORMAL, .mean = 1.5, .sd = 1},
    {DIST_HYPEREXPONENTIAL, .terms = 2, .probs = {0.95, 0.05}, .means = {60, 2860}},
};

/* From the definitions in the manual, and not through the code under test. */
static double draw(const struct distribution *dist, gsl_rng *rng) {
    const double spread = dist->sd / dist->mean;
    const double u = gsl_rng_uniform_pos(rng);
    switch (dist->kind) {
    case DIST_ERLANG:
        return gsl_ran_erlang(rng, dist->mean / (double)dist->phases, (double)dist->phases);
    case DIST_GAMMA:
        return gsl_ran_gamma(rng, 1 / (spread * spread), dist->sd * spread);
    case DIST_WEIBULL:
        return gsl_cdf_weibull_Pinv(u, dist->scale, dist->shape);
    case DIST_LOGNORMAL:
        return gsl_cdf_lognormal_Pinv(u, log(dist->mean / hypot(1, spread)),
                                      sqrt(log(1 + spread * spread)));
    case DIST_NORMAL:
        return dist->mean + gsl_cdf_gaussian_Qinv(u * gsl_cdf_ugaussian_P(1 / spread), dist->sd);
    case DIST_HYPEREXPONENTIAL:
        return gsl_ran_exponential(rng, u < dist->probs[0] ? dist->means[0] : dist->means[1]);
    case DIST_EXPONENTIAL:
        return gsl_ran_exponential(rng, dist->mean);
    case DIST_ZERO:
    case DIST_DETERMINISTIC:
    case DIST_UNIFORM:
    case DIST_TRIANGULAR:
    case DIST_COXIAN:
        break;
    }
    fail_msg("this family is not fitted");
    return NAN;
}

/* With a positive `unit`, the times are rounded to it. */
static struct sample sample_of(const struct distribution *dist, size_t count, unsigned seed,
                               double unit) {
    struct sample sample = {.count = count};
    struct error error;
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_taus2);
    gsl_rng_set(rng, seed);
    sample.times = arena_array(&sample.arena, count, sizeof *sample.times);
    for (size_t i = 0; i < count; i++) {
        const double time = draw(dist, rng);
        sample.times[i] = unit > 0 ? unit * round(time / unit) : time;
    }
    gsl_rng_free(rng);
    assert_ok(sample_prepare(&sample, &error), &error);
    return sample;
}

static struct ranking ranking_of(const struct distribution *dist, size_t count, unsigned seed) {
    struct sample sample = sample_of(dist, count, seed, 0);
    struct ranking ranking;
    struct error error;
    assert_ok(fit_rank(&sample, &ranking, &error), &error);
    assert_true(fit_candidate(&ranking, dist->kind)->log_likelihood >=
                family_log_likelihood(dist, sample.times, count));
    sample_free(&sample);
    return ranking;
}

static void each_family_wins_on_its_own_samples(void **state) {
    (void)state;
    for (const struct distribution *dist = truths; dist < truths + COUNT_OF(truths); dist++) {
        int wins = 0;
        for (unsigned seed = 1; seed <= 10; seed++) {
            const struct ranking ranking = ranking_of(dist, 2000, seed);
            wins += ranking.candidates[0].family == dist->kind;
        }
        assert_in_range(wins, 9, 10);
    }
}

static void a_richer_family_seldom_wins_by_chance(void **state) {
    (void)state;
    static const size_t counts[] = {10, 100};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        int others = 0;
        for (unsigned seed = 1; seed <= 200; seed++) {
            others += ranking_of(truths, counts[i], seed).candidates[0].family != DIST_EXPONENTIAL;
        }
        assert_in_range(others, 0, 14); /* six rivals at about 1 % each */
    }
}

static void assert_peak(const struct sample *sample, struct family_fit *best, double *parameter) {
    const double found = *parameter;
    for (int side = -1; side <= 1 && found != 0; side += 2) {
        *parameter = found * (1 + side * 1e-3);
        best->dist.probs[1] = 1 - best->dist.probs[0];
        assert_true(family_log_likelihood(&best->dist, sample->times, sample->count) <
                    best->log_likelihood);
    }
    *parameter = found;
}

static void estimates_are_peaks_of_the_likelihood(void **state) {
    (void)state;
    for (const struct distribution *dist = truths; dist < truths + COUNT_OF(truths); dist++) {
        struct sample sample = sample_of(dist, 500, 7, 0);
        struct ranking ranking;
        struct error error;
        assert_ok(fit_rank(&sample, &ranking, &error), &error);
        struct family_fit best = *fit_candidate(&ranking, dist->kind);
        double *parameters[] = {&best.dist.mean,    &best.dist.sd,       &best.dist.shape,
                                &best.dist.scale,   &best.dist.probs[0], &best.dist.means[0],
                                &best.dist.means[1]};
        for (size_t i = 0; i < COUNT_OF(parameters); i++) {
            assert_peak(&sample, &best, parameters[i]);
        }
        sample_free(&sample);
    }
}

static void the_pasted_line_means_the_fitted_distribution(void **state) {
    (void)state;
    for (const struct distribution *dist = truths; dist < truths + COUNT_OF(truths); dist++) {
        const struct ranking ranking = ranking_of(dist, 20000, 3);
        const struct distribution *fitted = &fit_candidate(&ranking, dist->kind)->dist;
        char model[512] = "";
        text_append(model, sizeof model,
                    "{kind: fleet, machines: 1, modules: {m: {failure: {mean: 1}, repair: %s}}}",
                    family_line(fitted).text);
        struct trial trial;
        trial_open(&trial, model, NULL, NULL);
        const struct distribution *read = &trial.model.fleet.modules[0].repair;
        assert_int_equal(read->kind, dist->kind);
        assert_close(distribution_mean(read), distribution_mean(fitted), 2e-5);
        assert_close(distribution_variance(read), distribution_variance(fitted), 5e-5);
        const double mean_error =
            sqrt(distribution_variance(dist) / 20000) / distribution_mean(dist);
        assert_close(distribution_mean(read), distribution_mean(dist), 4 * mean_error);
        assert_close(distribution_variance(read), distribution_variance(dist), 0.25);
        trial_close(&trial);
    }
}

static void densities_are_the_slopes_of_the_distributions(void **state) {
    (void)state;
    for (const struct distribution *dist = truths; dist < truths + COUNT_OF(truths); dist++) {
        for (int i = 1; i <= 8; i++) {
            const double time = distribution_mean(dist) * i / 4;
            const struct tail_chances before = distribution_tails(dist, time * (1 - 1e-5));
            const struct tail_chances after = distribution_tails(dist, time * (1 + 1e-5));
            assert_close(after.below + after.above, 1, 1e-12);
            assert_close((before.above - after.above) / (2e-5 * time),
                         exp(distribution_log_density(dist, time)), 1e-6);
        }
    }
}

/* Stephens' 10 % points with estimated parameters. For a distribution known in advance the same
 * statistics would have p-values of 0.28 or more. */
static void p_values_allow_for_the_estimates(void **state) {
    (void)state;
    static const struct {
        struct distribution dist;
        double ks, ad;
    } points[] = {
        {{DIST_EXPONENTIAL, .mean = 1}, 0.995, 1.062},
        {{DIST_LOGNORMAL, .mean = 1, .sd = 1}, 0.819, 0.631},
        {{DIST_NORMAL, .mean = 10, .sd = 1}, 0.819, 0.631},
        {{DIST_WEIBULL, .shape = 2, .scale = 1}, 0.803, 0.637},
    };
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        struct goodness goodness = {.ks = points[i].ks / 1000, .ad = points[i].ad};
        struct error error;
        assert_ok(goodness_resample(&points[i].dist, 1000000, 1, &goodness, &error), &error);
        assert_close(goodness.ks_p, 0.1, 0.4);
        assert_close(goodness.ad_p, 0.1, 0.4);
    }
}

static void wrong_families_are_rejected_on_any_number_of_threads(void **state) {
    (void)state;
    struct sample sample = sample_of(&truths[6], 400, 1, 0);
    struct ranking one;
    struct error error;
    assert_ok(fit_rank(&sample, &one, &error), &error);
    struct ranking two = one;
    assert_ok(fit_test(&sample, 1, 1, &one, &error), &error);
    assert_ok(fit_test(&sample, 1, 2, &two, &error), &error);
    for (size_t i = 0; i < one.fitted; i++) {
        const struct goodness *goodness = &one.candidates[i].goodness;
        assert_memory_equal(goodness, &two.candidates[i].goodness, sizeof *goodness);
        assert_int_equal(goodness->ad_p > 0.01, one.candidates[i].family == DIST_HYPEREXPONENTIAL);
    }
    sample_free(&sample);
}

static void zeros_from_rounding_do_not_change_the_winner(void **state) {
    (void)state;
    struct sample sample = sample_of(&truths[2], 2000, 1, 0.01);
    struct ranking ranking;
    struct error error;
    assert_true(sample.zeros > 20);
    assert_ok(fit_rank(&sample, &ranking, &error), &error);
    assert_int_equal(ranking.candidates[0].family, DIST_GAMMA);
    assert_close(ranking.candidates[0].dist.sd, 7, 0.1);
    assert_true(fit_candidate(&ranking, DIST_EXPONENTIAL)->dist.mean == sample.mean);
    sample_free(&sample);
}

static void least_squares_finds_the_rate_of_exact_quantiles(void **state) {
    (void)state;
    double times[5000];
    struct sample sample = {COUNT_OF(times), .times = times};
    struct error error;
    for (size_t i = 0; i < sample.count; i++) {
        times[i] = gsl_cdf_exponential_Pinv(((double)i + 0.5) / (double)sample.count, 0.25);
    }
    assert_ok(sample_prepare(&sample, &error), &error);
    const struct least_squares squares = histogram_search(&sample, 20, CRITERION_CDF);
    assert_close(squares.rate, 4, 1e-3);
    assert_true(squares.sum < 1e-6 && !squares.at_end);
}

static enum status read_and_rank(void *context) {
    struct sample sample;
    struct ranking ranking;
    struct error error;
    enum status status = sample_read(context, NULL, &sample, &error);
    status = status == STATUS_OK ? fit_rank(&sample, &ranking, &error) : status;
    sample_free(&sample);
    return status;
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    char path[] = "data/samples/repair-a.txt";
    fail_each_allocation(read_and_rank, path);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(published_figures_are_reproduced),
        cmocka_unit_test(each_family_wins_on_its_own_samples),
        cmocka_unit_test(a_richer_family_seldom_wins_by_chance),
        cmocka_unit_test(estimates_are_peaks_of_the_likelihood),
        cmocka_unit_test(the_pasted_line_means_the_fitted_distribution),
        cmocka_unit_test(densities_are_the_slopes_of_the_distributions),
        cmocka_unit_test(p_values_allow_for_the_estimates),
        cmocka_unit_test(wrong_families_are_rejected_on_any_number_of_threads),
        cmocka_unit_test(zeros_from_rounding_do_not_change_the_winner),
        cmocka_unit_test(least_squares_finds_the_rate_of_exact_quantiles),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
