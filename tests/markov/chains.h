/* What the tests of the chain share. */
#ifndef TESTS_MARKOV_CHAINS_H
#define TESTS_MARKOV_CHAINS_H

#include <gsl/gsl_rng.h>

#include "markov/markov.h"
#include "tests/support/support.h"

enum {
    CHAIN_TEXT = 4096
};

/* Opens the trial and solves it. `options` may be NULL. */
enum status chain_try(struct trial *trial, const char *model, const char *settings,
                      const char *metrics, const struct markov_options *options);

/* The same, and the result must be exact. */
void chain_solve(struct trial *trial, const char *model, const char *settings, const char *metrics,
                 const struct markov_options *options);

double chain_number(const char *model, const char *settings, const char *metric);
double chain_variance_rate(const struct trial *trial, const char *metric);

/* Every value must agree to 1e-9, and every variance that both have to 1e-5. */
void chain_assert_same(const struct trial *a, const struct trial *b, const char *model);

/* Adds to a text of CHAIN_TEXT bytes. */
void chain_append(char *text, const char *format, ...) PRINTF_LIKE(2, 3);

gsl_rng *chain_random(unsigned long seed);

/* Random models of at most `most_states` states. Means spread over `decades` powers of ten. */
void chain_random_time(gsl_rng *rng, double decades, char *text);
void chain_random_fleet(gsl_rng *rng, bool spares, double decades, double most_states, char *text);
void chain_random_network(gsl_rng *rng, double decades, double most_states, char *text);

#endif
