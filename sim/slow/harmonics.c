/* A harmonic is a frequency at which the cycle's transform G has argument 0. It fades by |G| in a
 * cycle, and the bunching of two machines or customers by |G|^2. */
#include "sim/slow/harmonics.h"

#include <math.h>

enum {
    STEPS = 4, /* for each harmonic: the argument turns by a quarter in a step */
    MOST_HARMONICS = 1024,
    MOST_REFINEMENTS = 32,
};

/* A harmonic with x periods in the shortest time changes the chance that two such times overlap by
 * at most 1 / (3 x^2) of itself, its multiples included. Here that is about 0.1 %. */
static const double MOST_PERIODS = 16;

static const double ROUNDING = 1e-13; /* of log |G| */

double complex harmonics_log_transform(const struct distribution *dist, double frequency) {
    const double mean = distribution_mean(dist);
    const double variance = distribution_variance(dist);
    if (!(variance > 0)) {
        return I * frequency * mean;
    }
    const double x = frequency * variance / mean;
    return mean * mean / variance * (-log1p(x * x) / 2 + I * atan(x));
}

struct point {
    double frequency;
    double angle, fading; /* arg G and -log |G| */
};

static struct point point_at(const struct cycle *cycle, double frequency) {
    const double complex value = cycle->log_transform(cycle->context, frequency, false);
    return (struct point){frequency, remainder(cimag(value), 2 * M_PI), -creal(value)};
}

/* By false position. An error in the angle adds about its square to the fading. */
static struct point harmonic_between(const struct cycle *cycle, struct point low,
                                     struct point high) {
    struct point point = high;
    for (int i = 0; i < MOST_REFINEMENTS && fabs(point.angle) > sqrt(ROUNDING) / 100; i++) {
        const double share = low.angle / (low.angle - high.angle);
        point = point_at(cycle, low.frequency + share * (high.frequency - low.frequency));
        *(point.angle < 0 ? &low : &high) = point;
    }
    return point;
}

/* One that never fades belongs to the long run from the model's start. One that is weak from the
 * beginning needs only a part of the warm-up, in proportion to the logarithm of its strength. */
static double cycles_to_fade(const struct cycle *cycle, struct point harmonic) {
    if (cycle->lattice && harmonic.fading < ROUNDING) {
        return 0;
    }
    const double periods = fmax(1, harmonic.frequency * cycle->shortest / (2 * M_PI));
    return (1 - log(periods) / log(MOST_PERIODS)) / (2 * fmax(harmonic.fading, ROUNDING));
}

static bool may_outlast(const struct cycle *cycle, double frequency, double cycles) {
    return -2 * creal(cycle->log_transform(cycle->context, frequency, true)) * cycles < 1;
}

void harmonics_allow_for(const struct engine *engine, const struct cycle *cycle,
                         struct slow_variable *found) {
    const double step = 2 * M_PI / (STEPS * cycle->mean);
    const double harmonics = fmin(fmin(MOST_HARMONICS, cycle->most_harmonics),
                                  MOST_PERIODS * cycle->mean / cycle->shortest);
    const double covered = fmax(1, engine->relaxation_time / cycle->mean);
    double slowest = covered;
    struct point last = {0};
    for (unsigned i = STEPS / 2; i <= STEPS * harmonics; i++) {
        const bool doubled = (i & (i - 1)) == 0;
        if (doubled && !may_outlast(cycle, (i - 1) * step, slowest)) {
            break;
        }
        const struct point next = point_at(cycle, i * step);
        if (last.angle < 0 && next.angle >= 0 && next.angle - last.angle < M_PI) {
            slowest = fmax(slowest, cycles_to_fade(cycle, harmonic_between(cycle, last, next)));
        }
        last = next;
    }
    slow_raise(found, slowest > covered ? slowest * cycle->events : 0,
               "fixed cycles start in step, and their delays hardly shift them against one another",
               "let the times vary more");
}
