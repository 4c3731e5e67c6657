#include "tests/sim/network/random_network.h"

#include <stdio.h>

#include "sim/random/stream.h"
#include "tests/support/support.h"

enum {
    STATIONS = 3,
    CHAIN_STAGES = 4,
};

/* The first stage of a chain never gets the last of these. */
static const char *const TIMES[] = {
    "{mean: 1}",
    "{mean: 3}",
    "{dist: deterministic, mean: 1}",
    "{dist: deterministic, mean: 2}",
    "{dist: uniform, min: 0, max: 3}",
    "{dist: erlang, mean: 2, phases: 3}",
    "{dist: hyperexponential, probs: [0.9, 0.1], means: [0.5, 6]}",
    "{dist: lognormal, mean: 1, sd: 1.5}",
    "{mean: 0}",
};

static const char *const SERVERS[] = {"servers: 1", "servers: 2", "servers: 3",
                                      "speeds: [1, 2.5, 0.5]"};

static const char *const RULES[] = {
    NULL, /* infinite */
    "fcfs", "ps", "priority", "priority, preempt: resume", "priority, preempt: restart",
};

static void write_station(FILE *file, uint32_t station, const uint32_t *homes, uint32_t stages,
                          struct stream *stream) {
    const uint32_t rule = stream_below(stream, COUNT_OF(RULES));
    const uint32_t turn = stream_below(stream, stages);
    if (!RULES[rule]) {
        fprintf(file, "  at%u: {servers: infinite}\n", station);
        return;
    }
    fprintf(file, "  at%u: {%s, discipline: %s", station,
            SERVERS[stream_below(stream, COUNT_OF(SERVERS))], RULES[rule]);
    const char *before = ", order: [";
    for (uint32_t i = 0; rule >= 3 && i < stages; i++) {
        if (homes[(i + turn) % stages] == station) {
            fprintf(file, "%ss%u", before, (i + turn) % stages);
            before = ", ";
        }
    }
    fprintf(file, rule >= 3 ? "]}\n" : "}\n");
}

/* On round the chain, or else to any other of its stages, itself included. */
static void write_stage(FILE *file, uint32_t stage, uint32_t home, struct stream *stream) {
    const uint32_t first = stage - stage % CHAIN_STAGES;
    const uint32_t other = stage + 2 + stream_below(stream, CHAIN_STAGES - 1);
    fprintf(file, "  s%u: {at: at%u, time: %s, next: {s%u: 0.6, s%u: 0.4}}\n", stage, home,
            TIMES[stream_below(stream, (uint32_t)COUNT_OF(TIMES) - (stage == first))],
            first + (stage + 1) % CHAIN_STAGES, first + other % CHAIN_STAGES);
}

void random_network(uint64_t number, char text[RANDOM_NETWORK_SIZE]) {
    struct stream stream;
    stream_start(&stream, (struct stream_key){.seed = number}, &isa_portable);
    const uint32_t stages = CHAIN_STAGES * (1 + stream_below(&stream, 2));
    uint32_t homes[2 * CHAIN_STAGES] = {0};
    FILE *file = fmemopen(text, RANDOM_NETWORK_SIZE, "w");
    assert_non_null(file);
    fprintf(file, "kind: network\nregions: {inner: [s1, s2]}\npopulation:\n");
    for (uint32_t first = 0; first < stages; first += CHAIN_STAGES) {
        fprintf(file, "  s%u: %u\n", first + 1, 1 + stream_below(&stream, 7));
    }
    fprintf(file, "stages:\n");
    for (uint32_t stage = 0; stage < stages; stage++) {
        homes[stage] = stage < STATIONS ? stage : stream_below(&stream, STATIONS);
        write_stage(file, stage, homes[stage], &stream);
    }
    fprintf(file, "stations:\n");
    for (uint32_t station = 0; station < STATIONS; station++) {
        write_station(file, station, homes, stages, &stream);
    }
    assert_int_equal(fclose(file), 0);
}
