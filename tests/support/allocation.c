/* The linker sends the project's allocations here, so that any one of them can be made to fail. */
#include "tests/support/support.h"

#include <stdatomic.h>

static atomic_long countdown = -1;

static bool fails(void) {
    return atomic_load(&countdown) >= 0 && atomic_fetch_sub(&countdown, 1) == 0;
}

void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *old, size_t size) __asm__("__real_realloc");
void *real_aligned_alloc(size_t alignment, size_t size) __asm__("__real_aligned_alloc");
void *wrap_malloc(size_t size) __asm__("__wrap_malloc");
void *wrap_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *wrap_realloc(void *old, size_t size) __asm__("__wrap_realloc");
void *wrap_aligned_alloc(size_t alignment, size_t size) __asm__("__wrap_aligned_alloc");

void *wrap_malloc(size_t size) {
    return fails() ? NULL : real_malloc(size);
}

void *wrap_calloc(size_t count, size_t size) {
    return fails() ? NULL : real_calloc(count, size);
}

void *wrap_realloc(void *old, size_t size) {
    return fails() ? NULL : real_realloc(old, size);
}

void *wrap_aligned_alloc(size_t alignment, size_t size) {
    return fails() ? NULL : real_aligned_alloc(alignment, size);
}

void fail_each_allocation(enum status (*attempt)(void *context), void *context) {
    for (long spared = 0;; spared++) {
        atomic_store(&countdown, spared);
        const enum status status = attempt(context);
        const bool reached = atomic_exchange(&countdown, -1) < 0;
        if (status != STATUS_OK && (!reached || status != STATUS_NO_MEMORY)) {
            fail_msg("status %d with allocation %ld failing", (int)status, spared + 1);
        }
        if (!reached) {
            assert_true(spared > 0);
            return;
        }
    }
}
