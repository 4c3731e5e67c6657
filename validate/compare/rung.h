/* The steps that turn a copy of a model into a rung. */
#ifndef VALIDATE_COMPARE_RUNG_H
#define VALIDATE_COMPARE_RUNG_H

#include "model/model.h"

enum status rung_product_form(struct model *model, struct error *error) MUST_CHECK;

/* Times become phase-type with the same mean, and as near the same variance as `phases` allows. */
void rung_phase_type(struct model *model, size_t phases);

/* Removes about a fifth of the machines, or of the customers, servers and waiting room, and keeps
 * the load. The times must be phase-type. False when nothing can go. */
bool rung_shrink(struct model *model);

#endif
