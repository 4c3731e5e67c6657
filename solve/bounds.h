/* The bottleneck analysis, for those who may not call a solver themselves. */
#ifndef SOLVE_BOUNDS_H
#define SOLVE_BOUNDS_H

#include "model/model.h"
#include "model/results/bounds.h"

/* Each chain is bounded at about `rows` populations. `bounds_free` is due whatever this returns. */
enum status bounds_find(const struct model *model, size_t rows, struct bounds *bounds,
                        struct error *error) MUST_CHECK;

void bounds_free(struct bounds *bounds);

#endif
