#include "solve/bounds.h"

#include "mva/mva.h"

enum status bounds_find(const struct model *model, size_t rows, struct bounds *bounds,
                        struct error *error) {
    return mva_bounds(model, rows, bounds, error);
}

void bounds_free(struct bounds *bounds) {
    arena_free(&bounds->arena);
    *bounds = (struct bounds){0};
}
