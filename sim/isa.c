#include "sim/isa.h"

size_t isa_list(const struct isa *list[ISA_MAX]) {
    size_t count = 0;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
        list[count++] = &isa_avx512;
    }
    if (__builtin_cpu_supports("avx2")) {
        list[count++] = &isa_avx2;
    }
#endif
    list[count++] = &isa_portable;
    return count;
}

const struct isa *isa_best(void) {
    const struct isa *list[ISA_MAX];
    isa_list(list);
    return list[0];
}
