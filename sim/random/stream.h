/* A replication's own random numbers. */
#ifndef SIM_RANDOM_STREAM_H
#define SIM_RANDOM_STREAM_H

#include "sim/isa.h"

enum {
    STREAM_BATCH = 128
};

/* Keys that differ anywhere give different generator states, spread over all 2^256. */
struct stream_key {
    uint64_t seed;
    uint64_t model; /* its fingerprint */
    uint32_t round; /* each pilot and each measured run has its own */
    uint32_t replication;
};

struct stream {
    struct generators generators;
    const struct isa *isa;
    size_t left;
    double uniforms[STREAM_BATCH];
};

/* The output function of SplitMix64 (Steele, Lea and Flood). */
static inline uint64_t stream_scramble(uint64_t x) {
    x += UINT64_C(0x9e3779b97f4a7c15);
    x = (x ^ (x >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ (x >> 27)) * UINT64_C(0x94d049bb133111eb);
    return x ^ (x >> 31);
}

/* Seeds generator `lane` as the key's substream number `substream`. */
void generators_seed(struct generators *generators, size_t lane, struct stream_key key,
                     uint64_t substream);

void stream_start(struct stream *stream, struct stream_key key, const struct isa *isa);

/* Strictly between 0 and 1. */
static inline double stream_uniform(struct stream *stream) {
    if (__builtin_expect(stream->left == 0, 0)) {
        stream->isa->uniforms(&stream->generators, stream->uniforms, STREAM_BATCH);
        stream->left = STREAM_BATCH;
    }
    return stream->uniforms[--stream->left];
}

/* One of 0 to count - 1, uniformly at random. The product never rounds up to `count`. */
static inline uint32_t stream_below(struct stream *stream, uint32_t count) {
    return (uint32_t)(stream_uniform(stream) * count);
}

#endif
