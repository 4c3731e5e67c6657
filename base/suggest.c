#include "base/suggest.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

enum {
    COMPARED = 96,
    LEAST_BEGUN = 4,
};

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool same_letter(char a, char b) {
    return (a | 0x20) == (b | 0x20);
}

/* Letters added, dropped, replaced or swapped, over the first letters and blind to case. */
static size_t edit_distance(const char *a, const char *b) {
    const size_t width = strnlen(b, COMPARED);
    const size_t height = strnlen(a, COMPARED);
    size_t rows[3][COMPARED + 1] = {{0}};
    for (size_t j = 0; j <= width; j++) {
        rows[0][j] = j;
    }
    for (size_t i = 1; i <= height; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i - 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= width; j++) {
            row[j] = least(above[j - 1] + !same_letter(a[i - 1], b[j - 1]),
                           least(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1])) {
                row[j] = least(row[j], rows[(i - 2) % 3][j - 2] + 1);
            }
        }
    }
    return rows[height % 3][width];
}

static bool is_synonym(const char *typed, const char *candidate) {
    static const char *const pairs[][2] = {
        {"fifo", "fcfs"},
        {"lifo", "lcfs"},
        {"siro", "random"},
        {"exp", "exponential"},
        {"constant", "deterministic"},
        {"fixed", "deterministic"},
        {"det", "deterministic"},
        {"distribution", "dist"},
        {"repairmen", "repairers"},
        {"buffer", "capacity"},
        {"average", "mean"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        if (text_same(typed, pairs[i][0]) && strcmp(candidate, pairs[i][1]) == 0) {
            return true;
        }
    }
    return false;
}

/* A name cut short, like "avail", or without its owner, like "throughput" for "cpu.throughput". */
static bool is_part(const char *typed, const char *candidate) {
    const size_t length = strlen(typed);
    const char *dot = strrchr(candidate, '.');
    return length >= LEAST_BEGUN &&
           (strncasecmp(typed, candidate, length) == 0 || (dot && text_same(typed, dot + 1)));
}

/* The dashes of an option, and an owner that both names share, show no likeness. */
static size_t shared_lead(const char *typed, const char *candidate) {
    size_t lead = 0;
    for (size_t i = 0; typed[i] && typed[i] == candidate[i]; i++) {
        lead = typed[i] == '.' || (typed[i] == '-' && i < 2) ? i + 1 : lead;
    }
    return lead;
}

/* Near is at most one slip in three letters. A synonym or a part counts as one slip. */
void suggest_offer(struct suggestion *suggestion, const char *candidate) {
    if (!candidate) {
        return;
    }
    const size_t lead = shared_lead(suggestion->typed, candidate);
    const char *typed = suggestion->typed + lead;
    const char *known = candidate + lead;
    const bool akin = is_synonym(typed, known) || is_part(typed, known);
    const size_t distance = least(edit_distance(typed, known), akin ? 1 : SIZE_MAX);
    const bool near = akin || 3 * distance <= strnlen(typed, COMPARED) ||
                      3 * distance <= strnlen(known, COMPARED);
    if (near && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

struct suggestion_text suggest_phrase(const char *best, const char *otherwise) {
    struct suggestion_text phrase = {""};
    if (best) {
        text_append(phrase.text, sizeof phrase.text, "; did you mean '%.230s'?", best);
    } else {
        text_append(phrase.text, sizeof phrase.text, "%s", otherwise);
    }
    return phrase;
}

const char *suggest_among(const char *typed, const char *const *candidates) {
    struct suggestion suggestion = {.typed = typed};
    for (; *candidates; candidates++) {
        suggest_offer(&suggestion, *candidates);
    }
    return suggestion.best;
}
