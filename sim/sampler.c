#include "sim/sampler.h"

#include <gsl/gsl_randist.h>
#include <math.h>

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
static double log_variance(const struct time_law *law) {
    const double variation = law->sd / law->mean;
    return log1p(variation * variation);
}

static double gamma_shape(const struct time_law *law) {
    const double ratio = law->mean / law->sd;
    return law->kind == TIME_ERLANG ? (double)law->phases : ratio * ratio;
}

/* The mean is not negative, so at least every second draw is kept. */
static double draw_positive_normal(const struct time_law *law, const gsl_rng *rng) {
    double time = 0;
    while (time <= 0) {
        time = law->mean + gsl_ran_gaussian_ziggurat(rng, law->sd);
    }
    return time;
}

/* The mean of a branch picked by its probability, or by its share of the time. */
static double draw_branch(const struct time_law *law, bool by_time, struct stream *stream) {
    double rest = stream_uniform(stream) * (by_time ? time_mean(law) : 1);
    size_t branch = 0;
    for (size_t i = 0; i + 1 < law->branches; i++) {
        rest -= law->probs[i] * (by_time ? law->means[i] : 1);
        branch += rest > 0;
    }
    return law->means[branch];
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

static void fill_hyperexponential(double *times, const struct time_law *law,
                                  struct stream *stream) {
    stream->isa->exponentials(&stream->generators, times, SAMPLER_BATCH);
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] *= draw_branch(law, false, stream);
    }
}

static void fill_uniform(double *times, const struct time_law *law, struct stream *stream) {
    const double min = law->min;
    const double width = law->max - min;
    stream->isa->uniforms(&stream->generators, times, SAMPLER_BATCH);
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] = min + width * times[i];
    }
}

static void fill_normal(double *times, const struct time_law *law, struct stream *stream) {
    const gsl_rng rng = as_gsl(stream);
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] = draw_positive_normal(law, &rng);
    }
}

static void fill_lognormal(double *times, const struct time_law *law, struct stream *stream) {
    const gsl_rng rng = as_gsl(stream);
    const double variance = log_variance(law);
    const double sd = sqrt(variance);
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] = law->mean * exp(gsl_ran_gaussian_ziggurat(&rng, sd) - variance / 2);
    }
}

static void fill_gamma(double *times, const struct time_law *law, struct stream *stream) {
    const gsl_rng rng = as_gsl(stream);
    const double shape = gamma_shape(law);
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] = gsl_ran_gamma(&rng, shape, law->mean / shape);
    }
}

static void fill_weibull(double *times, const struct time_law *law, struct stream *stream) {
    stream->isa->exponentials(&stream->generators, times, SAMPLER_BATCH);
    for (size_t i = 0; i < SAMPLER_BATCH; i++) {
        times[i] = law->scale * pow(times[i], 1 / law->shape);
    }
}

void sampler_start(struct sampler *sampler, const struct time_law *law) {
    sampler->law = law;
    sampler->left = 0;
}

void sampler_refill(struct sampler *sampler, struct stream *stream) {
    const struct time_law *law = sampler->law;
    double *times = sampler->times;
    sampler->left = SAMPLER_BATCH;
    switch (law->kind) {
    case TIME_ZERO:
    case TIME_DETERMINISTIC:
        fill_constant(times, law->mean);
        break;
    case TIME_EXPONENTIAL:
        fill_phases(times, 1, law->mean, stream);
        break;
    case TIME_ERLANG:
    case TIME_GAMMA:
        if (law->kind == TIME_ERLANG && law->phases <= MOST_SUMMED_PHASES) {
            fill_phases(times, law->phases, law->mean, stream);
        } else {
            fill_gamma(times, law, stream);
        }
        break;
    case TIME_HYPEREXPONENTIAL:
        fill_hyperexponential(times, law, stream);
        break;
    case TIME_UNIFORM:
        fill_uniform(times, law, stream);
        break;
    case TIME_NORMAL:
        fill_normal(times, law, stream);
        break;
    case TIME_LOGNORMAL:
        fill_lognormal(times, law, stream);
        break;
    case TIME_WEIBULL:
        fill_weibull(times, law, stream);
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

/* The whole time that covers a random moment has density t f(t) / mean. */
static double draw_covering(struct sampler *sampler, struct stream *stream) {
    const struct time_law *law = sampler->law;
    const gsl_rng rng = as_gsl(stream);
    switch (law->kind) {
    case TIME_EXPONENTIAL:
        return gsl_ran_gamma(&rng, 2, law->mean);
    case TIME_HYPEREXPONENTIAL:
        return gsl_ran_gamma(&rng, 2, draw_branch(law, true, stream));
    case TIME_ERLANG:
    case TIME_GAMMA:
        return gsl_ran_gamma(&rng, gamma_shape(law) + 1, law->mean / gamma_shape(law));
    case TIME_UNIFORM:
        return draw_by_length(sampler, law->max, stream);
    case TIME_NORMAL:
        return draw_by_length(sampler, law->mean + 9 * law->sd, stream);
    case TIME_LOGNORMAL:
        return sampler_draw(sampler, stream) * exp(log_variance(law));
    case TIME_WEIBULL:
        return law->scale * pow(gsl_ran_gamma(&rng, 1 + 1 / law->shape, 1), 1 / law->shape);
    default:
        return law->mean;
    }
}

double sampler_draw_residual(struct sampler *sampler, struct stream *stream) {
    const double whole = draw_covering(sampler, stream);
    return whole * stream_uniform(stream);
}
