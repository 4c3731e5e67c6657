#include "tests/sim/fleet/random_fleet.h"

#include <stdio.h>

#include "sim/random/stream.h"
#include "tests/support/support.h"

#define PICK(stream, choices) ((choices)[stream_below((stream), COUNT_OF(choices))])

enum {
    EXPONENTIAL_CHOICES = 3 /* each list begins with so many */
};

static const char *const FAILURES[] = {
    "{mean: 3}",
    "{mean: 6}",
    "{mean: 14}",
    "{dist: deterministic, mean: 4}",
    "{dist: deterministic, mean: 6}",
    "{dist: erlang, mean: 5, phases: 4}",
    "{dist: weibull, shape: 0.6, scale: 5}",
    "{dist: normal, mean: 6, sd: 4}",
    "{dist: lognormal, mean: 8, sd: 10}",
};

static const char *const REPAIRS[] = {
    "{mean: 1}",
    "{mean: 0.5}",
    "{mean: 2}",
    "{dist: deterministic, mean: 1}",
    "{dist: deterministic, mean: 2}",
    "{dist: uniform, min: 0, max: 3}",
    "{dist: hyperexponential, probs: [0.9, 0.1], means: [0.5, 6]}",
    "{dist: gamma, mean: 1, sd: 2}",
    "{dist: lognormal, mean: 1, sd: 1.5}",
};

static const char *const RULES[] = {
    "fcfs",
    "random",
    "stopped-first",
    "priority",
    "stopped-first\npreempt: resume",
    "stopped-first\npreempt: restart",
    "priority\npreempt: resume",
    "priority\npreempt: restart",
};

static void write_module(FILE *file, char name, bool exponential, bool pooled,
                         struct stream *stream) {
    static const char *const dormancies[] = {"0", "0.25", "1"};
    const uint32_t choices = exponential ? EXPONENTIAL_CHOICES : COUNT_OF(FAILURES);
    const uint32_t spares = pooled ? 0 : stream_below(stream, 3);
    fprintf(file, "  %c: {failure: %s, ", name, FAILURES[stream_below(stream, choices)]);
    fprintf(file, "repair: %s, ", REPAIRS[stream_below(stream, choices)]);
    fprintf(file, "needed: %u, ", 1 + stream_below(stream, 2));
    fprintf(file, "spares: %u, dormancy: %s}\n", spares, spares ? PICK(stream, dormancies) : "0");
}

void random_fleet(uint64_t number, bool exponential, char text[RANDOM_FLEET_SIZE]) {
    struct stream stream;
    stream_start(&stream, (struct stream_key){.seed = number}, &isa_portable);
    FILE *file = fmemopen(text, RANDOM_FLEET_SIZE, "w");
    assert_non_null(file);
    const uint32_t pool = stream_below(&stream, 5) == 0 ? 1 + stream_below(&stream, 3) : 0;
    fprintf(file, "kind: fleet\npool: %u\nmachines: %u\n", pool, 1 + stream_below(&stream, 5));
    fprintf(file, "repairers: %u\n", 1 + stream_below(&stream, 4));
    fprintf(file, "discipline: %s\nmodules:\n", PICK(&stream, RULES));
    for (uint32_t m = 1 + stream_below(&stream, 3); m > 0; m--) {
        write_module(file, (char)('A' + m), exponential, pool > 0, &stream);
    }
    assert_int_equal(fclose(file), 0);
}
