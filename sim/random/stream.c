#include "sim/random/stream.h"

/* Each step adds a function of one word to the next and so can be undone: the map from key to
 * state is one to one. After three passes every word depends on the whole key. */
void generators_seed(struct generators *generators, size_t lane, struct stream_key key,
                     uint64_t substream) {
    uint64_t words[4] = {key.seed, key.model, (uint64_t)key.round << 32 | key.replication,
                         substream};
    for (uint64_t step = 0; step < 12; step++) {
        words[(step + 1) % 4] += stream_scramble(words[step % 4] + step);
    }
    for (size_t i = 0; i < 4; i++) {
        generators->words[i][lane] = words[i];
    }
}

void stream_start(struct stream *stream, struct stream_key key, const struct isa *isa) {
    for (size_t lane = 0; lane < ISA_LANES; lane++) {
        generators_seed(&stream->generators, lane, key, lane);
    }
    stream->isa = isa;
    stream->left = 0;
}
