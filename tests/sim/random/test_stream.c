#include <math.h>
#include <stdlib.h>

#include "sim/random/stream.h"
#include "tests/support/support.h"

enum {
    COUNT = 8192
};

static struct generators seeded(void) {
    struct stream stream;
    stream_start(&stream, (struct stream_key){.seed = 1}, &isa_portable);
    return stream.generators;
}

/* From the state 1, 2, 3, 4, xoshiro256++ gives these: the first is (5 << 23) + 1. */
static void generator_is_xoshiro(void **state) {
    (void)state;
    static const uint64_t outputs[] = {41943041, 58720359, 3588806011781223, 3591011842654386,
                                       UINT64_C(9228616714210784205)};
    struct generators generators = {{{1}, {2}, {3}, {4}}};
    double uniforms[COUNT_OF(outputs) * ISA_LANES];
    isa_portable.uniforms(&generators, uniforms, COUNT_OF(uniforms));
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        assert_true(uniforms[i * ISA_LANES] == ((double)(outputs[i] >> 12) + 0.5) * 0x1p-52);
    }
    assert_true(uniforms[1] == 0x1p-53); /* a lane of zeros shows the least value */
}

static void logarithm_matches_the_library(void **state) {
    (void)state;
    static double uniforms[COUNT];
    static double exponentials[COUNT];
    struct generators first = seeded();
    for (size_t i = 0; i < 4; i++) {
        first.words[i][0] = 0;
    }
    struct generators second = first;
    isa_portable.uniforms(&first, uniforms, COUNT);
    isa_portable.exponentials(&second, exponentials, COUNT);
    for (size_t i = 0; i < COUNT; i++) {
        assert_close(exponentials[i], -log(uniforms[i]), 4e-14);
    }
}

static void instruction_sets_give_the_same_digits(void **state) {
    (void)state;
    static double expected[COUNT];
    static double got[COUNT];
    struct generators portable = seeded();
    isa_portable.exponentials(&portable, expected, COUNT);
    const struct isa *list[ISA_MAX];
    for (size_t i = isa_list(list); i-- > 0;) {
        struct generators generators = seeded();
        list[i]->exponentials(&generators, got, COUNT);
        assert_memory_equal(got, expected, sizeof got);
        assert_memory_equal(&generators, &portable, sizeof portable);
    }
}

static int compare(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Two streams that were the same, or one a little ahead of the other, would share numbers. */
static void neighbouring_keys_share_no_numbers(void **state) {
    (void)state;
    static double numbers[8 * 2 * 4 * 16 * 64];
    size_t count = 0;
    for (uint32_t i = 0; i < 8 * 2 * 4 * 16; i++) {
        struct stream stream;
        stream_start(&stream, (struct stream_key){i % 8, i / 8 % 2, i / 16 % 4, i / 64},
                     isa_best());
        stream.isa->uniforms(&stream.generators, &numbers[count], 64);
        count += 64;
    }
    qsort(numbers, count, sizeof *numbers, compare);
    for (size_t i = 1; i < count; i++) {
        assert_true(numbers[i - 1] < numbers[i]);
        assert_true(fabs(numbers[i] - (double)i / (double)count) < 2.7 / sqrt((double)count));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(generator_is_xoshiro),
        cmocka_unit_test(logarithm_matches_the_library),
        cmocka_unit_test(instruction_sets_give_the_same_digits),
        cmocka_unit_test(neighbouring_keys_share_no_numbers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
