#include "base/suggest.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

enum {
    COMPARED = 96,
    LEAST_BEGUN = 4,
};

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Levenshtein's distance over the first letters, blind to case. */
static size_t edit_distance(const char *a, const char *b) {
    const size_t width = strnlen(b, COMPARED);
    size_t row[COMPARED + 1];
    for (size_t j = 0; j <= width; j++) {
        row[j] = j;
    }
    for (size_t i = 0; i < COMPARED && a[i]; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= width; j++) {
            const size_t replaced = diagonal + ((a[i] | 0x20) != (b[j - 1] | 0x20));
            diagonal = row[j];
            row[j] = least(replaced, least(row[j], row[j - 1]) + 1);
        }
    }
    return row[width];
}

/* A name that was cut short, like "avail", counts as one slip. */
void suggest_offer(struct suggestion *suggestion, const char *candidate) {
    const size_t length = strlen(suggestion->typed);
    const bool begun =
        length >= LEAST_BEGUN && strncasecmp(suggestion->typed, candidate, length) == 0;
    const size_t distance =
        least(edit_distance(suggestion->typed, candidate), begun ? 1 : SIZE_MAX);
    if (!suggestion->best || distance < suggestion->distance) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

const char *suggest_among(const char *typed, const char *const *candidates) {
    struct suggestion suggestion = {.typed = typed};
    for (; *candidates; candidates++) {
        suggest_offer(&suggestion, *candidates);
    }
    return suggestion.best;
}
