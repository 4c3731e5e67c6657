/* Random numbers a vector at a time. The including file defines VECTOR_WIDTH and VECTOR_TARGET. */
#ifndef SIM_RANDOM_VECTOR_RANDOM_H
#define SIM_RANDOM_VECTOR_RANDOM_H

#include <math.h>

#include "sim/isa.h"

#define VECTOR_INLINE VECTOR_TARGET __attribute__((always_inline)) static inline
#define VECTOR_OF __attribute__((vector_size(8 * VECTOR_WIDTH), aligned(8), may_alias))

typedef double reals VECTOR_OF;
typedef uint64_t words VECTOR_OF;

#define BITS_OF_ONE UINT64_C(0x3ff0000000000000)
#define BITS_OF_ROOT_HALF UINT64_C(0x3fe6a09e667f3bcd)
#define BITS_OF_2_TO_52 UINT64_C(0x4330000000000000)
#define FRACTION_MASK UINT64_C(0x000fffffffffffff)

struct xoshiro {
    words a, b, c, d;
};

VECTOR_INLINE struct xoshiro xoshiro_load(const struct generators *from, size_t lane) {
    return (struct xoshiro){
        *(const words *)&from->words[0][lane], *(const words *)&from->words[1][lane],
        *(const words *)&from->words[2][lane], *(const words *)&from->words[3][lane]};
}

VECTOR_INLINE void xoshiro_store(const struct xoshiro *state, struct generators *to, size_t lane) {
    *(words *)&to->words[0][lane] = state->a;
    *(words *)&to->words[1][lane] = state->b;
    *(words *)&to->words[2][lane] = state->c;
    *(words *)&to->words[3][lane] = state->d;
}

VECTOR_INLINE words rotate(words x, int by) {
    return (x << by) | (x >> (64 - by));
}

VECTOR_INLINE words xoshiro_next(struct xoshiro *state) {
    const words result = rotate(state->a + state->d, 23) + state->a;
    const words shifted = state->b << 17;
    state->c ^= state->a;
    state->d ^= state->b;
    state->b ^= state->c;
    state->a ^= state->d;
    state->c ^= shifted;
    state->d = rotate(state->d, 45);
    return result;
}

/* The midpoints of 2^52 equal cells of (0, 1), so never 0 or 1. The subtraction is exact. */
VECTOR_INLINE reals vector_uniform(struct xoshiro *state) {
    return (reals)((xoshiro_next(state) >> 12) | BITS_OF_ONE) - (1 - 0x1p-53);
}

/* -ln x to 4e-14 relative. With x = m 2^e and m within a factor of root 2 from 1,
 * ln m = 2 atanh s = 2 (s + s^3/3 + s^5/5 + ...), where s = (m - 1)/(m + 1) and |s| < 0.172. */
VECTOR_INLINE reals vector_minus_log(reals x) {
    const words shifted = (words)x + (BITS_OF_ONE - BITS_OF_ROOT_HALF);
    const reals minus_e = (0x1p52 + 1023) - (reals)((shifted >> 52) | BITS_OF_2_TO_52);
    const reals m = (reals)((shifted & FRACTION_MASK) + BITS_OF_ROOT_HALF);
    const reals s = (m - 1) / (m + 1);
    const reals s2 = s * s;
    const reals s4 = s2 * s2;
    const reals low = (2 + s2 * (2.0 / 3)) + s4 * (2.0 / 5 + s2 * (2.0 / 7));
    const reals high = (2.0 / 9 + s2 * (2.0 / 11)) + s4 * (2.0 / 13 + s2 * (2.0 / 15));
    return minus_e * M_LN2 - s * (low + s4 * s4 * high);
}

VECTOR_TARGET static void fill_uniforms(struct generators *generators, double *out, size_t count) {
    for (size_t lane = 0; lane < ISA_LANES; lane += VECTOR_WIDTH) {
        struct xoshiro state = xoshiro_load(generators, lane);
        for (size_t i = lane; i < count; i += ISA_LANES) {
            *(reals *)&out[i] = vector_uniform(&state);
        }
        xoshiro_store(&state, generators, lane);
    }
}

VECTOR_TARGET static void fill_exponentials(struct generators *generators, double *out,
                                            size_t count) {
    fill_uniforms(generators, out, count);
    for (size_t i = 0; i < count; i += VECTOR_WIDTH) {
        *(reals *)&out[i] = vector_minus_log(*(reals *)&out[i]);
    }
}

#endif
