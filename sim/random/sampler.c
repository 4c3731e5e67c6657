#include "sim/random/sampler.h"

#include <gsl/gsl_randist.h>
#include <math.h>

#include "base/status.h"

enum {
    MOST_SUMMED_PHASES = 16 /* beyond this, one gamma variate costs less than the sum */
};

static double next_real(void *stream) {
    return stream_uniform(stream);
}

static unsigned long next_integer(void *stream) {
    return (unsigned long)(stream_uniform(stream) * 0x1p32);
}

/* Lets GSL's samplers draw on a stream. */
static gsl_rng as_gsl(struct stream *stream) {
    static const gsl_rng_type type = {
        .name = "stream", .max = 0xffffffff, .get = next_integer, .get_double = next_real};
    return (gsl_rng){.type = &type, .state = stream};
}

/* The variance of the logarithm of a lognormal time. */
static double log_variance(const struct distribution *dist) {
    const double variation = dist->sd / dist->mean;
    return log1p(variation * variation);
}

static double gamma_shape(const struct distribution *dist) {
    const double ratio = dist->mean / dist->sd;
    return ratio * ratio;
}

/* The mean is not negative, so at least every second draw is kept. */
static double draw_positive_normal(const struct distribution *dist, const gsl_rng *rng) {
    double time = 0;
    while (time <= 0) {
        time = dist->mean + gsl_ran_gaussian_ziggurat(rng, dist->sd);
    }
    return time;
}

/* The mean of a branch picked by its probability, or by its share of the time. */
static double draw_branch(const struct distribution *dist, bool by_time, struct stream *stream) {
    double rest = stream_uniform(stream) * (by_time ? distribution_mean(dist) : 1);
    size_t branch = 0;
    for (size_t i = 0; i + 1 < dist->terms; i++) {
        rest -= dist->probs[i] * (by_time ? dist->means[i] : 1);
        branch += rest > 0;
    }
    return dist->means[branch];
}

static void fill_constant(double *times, double value) {
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] = value;
    }
}

static void fill_phases(double *restrict times, size_t phases, double mean, struct stream *stream) {
    stream->isa->exponentials(&stream->generators, times, SAMPLER_BATCH);
    for (size_t phase = 1; phase < phases; phase++) {
        double more[SAMPLER_BATCH];
        stream->isa->exponentials(&stream->generators, more, SAMPLER_BATCH);
        for (size_t i = 0; i < SAMPLER_BATCH; i++) {
            times[i] += more[i];
        }
    }
    const double scale = mean / (double)phases;
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] *= scale;
    }
}

static void fill_hyperexponential(double *times, const struct distribution *dist,
                                  struct stream *stream) {
    stream->isa->exponentials(&stream->generators, times, SAMPLER_BATCH);
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] *= draw_branch(dist, false, stream);
    }
}

static void fill_uniform(double *times, const struct distribution *dist, struct stream *stream) {
    const double min = dist->min;
    const double width = dist->max - min;
    stream->isa->uniforms(&stream->generators, times, SAMPLER_BATCH);
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] = min + width * times[i];
    }
}

static void fill_normal(double *times, const struct distribution *dist, struct stream *stream) {
    const gsl_rng rng = as_gsl(stream);
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] = draw_positive_normal(dist, &rng);
    }
}

static void fill_lognormal(double *times, const struct distribution *dist, struct stream *stream) {
    const gsl_rng rng = as_gsl(stream);
    const double variance = log_variance(dist);
    const double sd = sqrt(variance);
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] = dist->mean * exp(gsl_ran_gaussian_ziggurat(&rng, sd) - variance / 2);
    }
}

static void fill_gamma(double *times, double shape, double mean, struct stream *stream) {
    const gsl_rng rng = as_gsl(stream);
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] = gsl_ran_gamma(&rng, shape, mean / shape);
    }
}

static void fill_weibull(double *times, const struct distribution *dist, struct stream *stream) {
    stream->isa->exponentials(&stream->generators, times, SAMPLER_BATCH);
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] = dist->scale * pow(times[i], 1 / dist->shape);
    }
}

/* By inversion: on either side the chance of a time beyond t is a square in t. */
static void fill_triangular(double *times, const struct distribution *dist, struct stream *stream) {
    const double width = dist->max - dist->min;
    const double rise = (dist->mode - dist->min) / width;
    stream->isa->uniforms(&stream->generators, times, SAMPLER_BATCH);
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] = times[i] < rise ? dist->min + width * sqrt(times[i] * rise)
                                   : dist->max - width * sqrt((1 - times[i]) * (1 - rise));
    }
}

/* A Coxian time that goes through at least `certain` phases. */
static double draw_coxian(const struct distribution *dist, size_t certain, struct stream *stream) {
    const gsl_rng rng = as_gsl(stream);
    double time = 0;
    size_t phase = 0;
    do {
        time += gsl_ran_exponential(&rng, dist->means[phase++]);
    } while (phase < dist->terms &&
             (phase < certain || stream_uniform(stream) < dist->probs[phase - 1]));
    return time;
}

static void fill_coxian(double *times, const struct distribution *dist, struct stream *stream) {
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] = draw_coxian(dist, 1, stream);
    }
}

void sampler_start(struct sampler *sampler, const struct distribution *dist) {
    sampler->dist = dist;
    sampler->left = 0;
}

void sampler_refill(struct sampler *sampler, struct stream *stream) {
    const struct distribution *dist = sampler->dist;
    double *times = sampler->times;
    sampler->left = SAMPLER_BATCH;
    switch (dist->kind) {
    case DIST_ZERO:
    case DIST_DETERMINISTIC:
        fill_constant(times, dist->mean);
        break;
    case DIST_EXPONENTIAL:
        fill_phases(times, 1, dist->mean, stream);
        break;
    case DIST_ERLANG:
        if (dist->phases <= MOST_SUMMED_PHASES) {
            fill_phases(times, dist->phases, dist->mean, stream);
        } else {
            fill_gamma(times, (double)dist->phases, dist->mean, stream);
        }
        break;
    case DIST_GAMMA:
        fill_gamma(times, gamma_shape(dist), dist->mean, stream);
        break;
    case DIST_HYPEREXPONENTIAL:
        fill_hyperexponential(times, dist, stream);
        break;
    case DIST_UNIFORM:
        fill_uniform(times, dist, stream);
        break;
    case DIST_NORMAL:
        fill_normal(times, dist, stream);
        break;
    case DIST_LOGNORMAL:
        fill_lognormal(times, dist, stream);
        break;
    case DIST_WEIBULL:
        fill_weibull(times, dist, stream);
        break;
    case DIST_TRIANGULAR:
        fill_triangular(times, dist, stream);
        break;
    case DIST_COXIAN:
        fill_coxian(times, dist, stream);
        break;
    }
}

/* Keeps a draw with probability in proportion to its length, which `longest` bounds. */
static double draw_by_length(struct sampler *sampler, double longest, struct stream *stream) {
    for (;;) {
        const double time = sampler_draw(sampler, stream);
        if (stream_uniform(stream) * longest < time) {
            return time;
        }
    }
}

/* The moment falls in a phase by that phase's share of the mean, and splits it into two
 * exponential parts. */
static double draw_covering_coxian(const struct distribution *dist, struct stream *stream) {
    const gsl_rng rng = as_gsl(stream);
    double rest = stream_uniform(stream) * distribution_mean(dist) - dist->means[0];
    double reached = 1;
    size_t phase = 0;
    while (rest > 0 && phase + 1 < dist->terms) {
        reached *= dist->probs[phase++];
        rest -= reached * dist->means[phase];
    }
    const double before = gsl_ran_exponential(&rng, dist->means[phase]);
    return before + draw_coxian(dist, phase + 1, stream);
}

/* The whole time that covers a random moment has density t f(t) / mean. */
static double draw_covering(struct sampler *sampler, struct stream *stream) {
    const struct distribution *dist = sampler->dist;
    const gsl_rng rng = as_gsl(stream);
    switch (dist->kind) {
    case DIST_EXPONENTIAL:
        return gsl_ran_gamma(&rng, 2, dist->mean);
    case DIST_HYPEREXPONENTIAL:
        return gsl_ran_gamma(&rng, 2, draw_branch(dist, true, stream));
    case DIST_ERLANG:
        return gsl_ran_gamma(&rng, (double)dist->phases + 1, dist->mean / (double)dist->phases);
    case DIST_GAMMA:
        return gsl_ran_gamma(&rng, gamma_shape(dist) + 1, dist->mean / gamma_shape(dist));
    case DIST_COXIAN:
        return draw_covering_coxian(dist, stream);
    case DIST_UNIFORM:
    case DIST_TRIANGULAR:
        return draw_by_length(sampler, dist->max, stream);
    case DIST_NORMAL:
        return draw_by_length(sampler, dist->mean + 9 * dist->sd, stream);
    case DIST_LOGNORMAL:
        return sampler_draw(sampler, stream) * exp(log_variance(dist));
    case DIST_WEIBULL:
        return dist->scale * pow(gsl_ran_gamma(&rng, 1 + 1 / dist->shape, 1), 1 / dist->shape);
    case DIST_ZERO:
    case DIST_DETERMINISTIC:
        return dist->mean;
    }
    UNREACHABLE();
}

double sampler_draw_residual(struct sampler *sampler, struct stream *stream) {
    const double whole = draw_covering(sampler, stream);
    return whole * stream_uniform(stream);
}
