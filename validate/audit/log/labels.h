/* Numbers for the names of customers, machines, units and runs. A zeroed set is empty. */
#ifndef VALIDATE_AUDIT_LOG_LABELS_H
#define VALIDATE_AUDIT_LOG_LABELS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"

enum {
    LABELS_MOST = 1 << 19
};

struct labels {
    size_t count, room;
    const char **texts;
    uint32_t *slots; /* a position in `texts` plus 1, or 0 */
    struct arena arena;
};

/* Counts from 0 in the order of first sight. Gives STATUS_LIMIT for one too many. */
enum status labels_index(struct labels *labels, const char *text, uint32_t *index) MUST_CHECK;

/* A code for any number of names. One like "patient17" takes no room beyond its first letters. */
enum status labels_code(struct labels *labels, const char *text, uint64_t *code) MUST_CHECK;

/* Appends the name. False if it was not kept. */
bool labels_spell(const struct labels *labels, uint64_t code, char *text, size_t size);

/* A bijection that leaves no trace of the order of its arguments. */
static inline uint64_t labels_scramble(uint64_t code) {
    code = (code ^ code >> 31) * 0x9E3779B97F4A7C15U;
    code = (code ^ code >> 29) * 0xBF58476D1CE4E5B9U;
    return code ^ code >> 32;
}

#endif
