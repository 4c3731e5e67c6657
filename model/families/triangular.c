#include "model/families/family.h"

static struct parameters parameters(const struct distribution *dist) {
    return (struct parameters){3,
                               {{.name = "min", .value = dist->min},
                                {.name = "mode", .value = dist->mode},
                                {.name = "max", .value = dist->max}}};
}

static double mean(const struct distribution *dist) {
    return (dist->min + dist->mode + dist->max) / 3;
}

static double variance(const struct distribution *dist) {
    const double rise = dist->mode - dist->min;
    const double fall = dist->max - dist->mode;
    return (rise * rise + rise * fall + fall * fall) / 18;
}

/* E X^3 is the mean of the ten products of three corners. */
static double third_moment(const struct distribution *dist) {
    const double a = dist->min / mean(dist);
    const double b = dist->mode / mean(dist);
    const double c = dist->max / mean(dist);
    return ((a * a + b * b + c * c) * (a + b + c) + a * b * c) / 10;
}

/* On a side of the given length, at `in` from its foot: the triangle that is cut off, and the rest,
 * which is a trapezium and the whole of the other side. */
static struct tail_chances on_side(double in, double side, double other) {
    const double width = side + other;
    return (struct tail_chances){in / side * in / width,
                                 (other + (side - in) * (side + in) / side) / width};
}

static struct tail_chances tails(const struct distribution *dist, double time) {
    const double rise = dist->mode - dist->min;
    const double fall = dist->max - dist->mode;
    if (time <= dist->min || time >= dist->max) {
        return tails_from(0, time <= dist->min);
    }
    if (time <= dist->mode) {
        return on_side(time - dist->min, rise, fall);
    }
    const struct tail_chances mirrored = on_side(dist->max - time, fall, rise);
    return (struct tail_chances){mirrored.above, mirrored.below};
}

static double log_density(const struct distribution *dist, double time) {
    if (time < dist->min || time > dist->max) {
        return -INFINITY;
    }
    const double foot = time < dist->mode ? dist->min : dist->max;
    const double height = time == dist->mode ? 1 : (time - foot) / (dist->mode - foot);
    return log(2 * fabs(height) / (dist->max - dist->min));
}

static double longest(const struct distribution *dist, double chance) {
    (void)chance;
    return dist->max;
}

const struct family family_triangular = {
    "triangular", parameters, mean, variance, third_moment, tails, log_density, longest,
};
