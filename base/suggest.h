/* Finds the known word that a mistyped one most likely meant. */
#ifndef BASE_SUGGEST_H
#define BASE_SUGGEST_H

#include <stddef.h>

struct suggestion {
    const char *typed;
    const char *best; /* NULL until a candidate that is near has been offered */
    size_t distance;
};

void suggest_offer(struct suggestion *suggestion, const char *candidate);

/* The nearest of a list that ends with NULL, or NULL if none is near. */
const char *suggest_among(const char *typed, const char *const *candidates);

struct suggestion_text {
    char text[256];
};

/* "; did you mean 'BEST'?", or `otherwise` when `best` is NULL. */
struct suggestion_text suggest_phrase(const char *best, const char *otherwise);

#endif
