/* Numbers that are not negative, with a double's digits and an exponent that does not run out
 * (Fukushima's X-numbers). A normalizing constant spans thousands of orders of magnitude within one
 * table, so no common scale factor would do, and logarithms would cost five digits. */
#ifndef MVA_WIDE_H
#define MVA_WIDE_H

#include <math.h>
#include <stdint.h>

/* fraction * 2^(256 exponent), where the fraction is 0 or lies from 2^-128 to 2^128. */
struct wide {
    double fraction;
    int64_t exponent;
};

static inline struct wide wide_make(double fraction, int64_t exponent) {
    for (; fraction >= 0x1p128 && fraction < INFINITY; exponent++) {
        fraction *= 0x1p-256;
    }
    for (; fraction < 0x1p-128 && fraction > 0; exponent--) {
        fraction *= 0x1p256;
    }
    return (struct wide){fraction, exponent};
}

static inline struct wide wide_times(struct wide a, struct wide b) {
    return wide_make(a.fraction * b.fraction, a.exponent + b.exponent);
}

static inline struct wide wide_scaled(struct wide a, double factor) {
    return wide_times(a, wide_make(factor, 0));
}

static inline struct wide wide_power(double base, uint64_t exponent) {
    struct wide power = wide_make(1, 0);
    for (struct wide square = wide_make(base, 0); exponent > 0; exponent /= 2) {
        power = exponent % 2 ? wide_times(power, square) : power;
        square = wide_times(square, square);
    }
    return power;
}

/* e^-x, for x that is not negative. */
static inline struct wide wide_decay(double x) {
    const double rest = fmod(x, 512);
    return x < 1e15 ? wide_scaled(wide_power(exp(-512), (uint64_t)((x - rest) / 512)), exp(-rest))
                    : (struct wide){0};
}

static inline struct wide wide_over(struct wide a, struct wide b) {
    return wide_make(a.fraction / b.fraction, a.exponent - b.exponent);
}

static inline struct wide wide_plus(struct wide a, struct wide b) {
    if (a.exponent == b.exponent) {
        return wide_make(a.fraction + b.fraction, a.exponent);
    }
    if (a.fraction == 0 || b.fraction == 0) {
        return a.fraction == 0 ? b : a;
    }
    const struct wide high = a.exponent > b.exponent ? a : b;
    const struct wide low = a.exponent > b.exponent ? b : a;
    return high.exponent > low.exponent + 1
               ? high
               : wide_make(high.fraction + low.fraction * 0x1p-256, high.exponent);
}

/* The nearest double, which may be 0 or infinite. */
static inline double wide_value(struct wide a) {
    if (a.exponent < -4) {
        return 0;
    }
    for (; a.exponent < 0; a.exponent++) {
        a.fraction *= 0x1p-256;
    }
    for (int64_t i = 0; i < a.exponent && i < 5; i++) {
        a.fraction *= 0x1p256;
    }
    return a.fraction;
}

#endif
