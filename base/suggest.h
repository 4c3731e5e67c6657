/* Finds the known word that a mistyped one most likely meant. */
#ifndef BASE_SUGGEST_H
#define BASE_SUGGEST_H

#include <stddef.h>

struct suggestion {
    const char *typed;
    const char *best; /* NULL until a candidate has been offered */
    size_t distance;
};

void suggest_offer(struct suggestion *suggestion, const char *candidate);

/* The nearest of a list that ends with NULL. */
const char *suggest_among(const char *typed, const char *const *candidates);

#endif
