/* What the tests of mean value analysis share. */
#ifndef TESTS_MVA_SOLVED_H
#define TESTS_MVA_SOLVED_H

#include <gsl/gsl_rng.h>

#include "tests/support/support.h"

enum {
    DRAWN_SIZE = 8192
};

/* Solves an open trial, which must come out as `kind`. */
void solved_as(struct trial *trial, enum result_kind kind);

void solved_open(struct trial *trial, enum result_kind kind, const char *model,
                 const char *settings, const char *metrics);

/* The status of solving a trial, as `fail_each_allocation` wants it. */
enum status solved_attempt(void *trial);

/* Random model files, of DRAWN_SIZE bytes at most. */
void solved_draw_fleet(gsl_rng *random, char *text);
void solved_draw_network(gsl_rng *random, bool product_form, char *text);

#endif
