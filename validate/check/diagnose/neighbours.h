/* The models that simulators most often compute in place of the one that was meant. */
#ifndef VALIDATE_CHECK_DIAGNOSE_NEIGHBOURS_H
#define VALIDATE_CHECK_DIAGNOSE_NEIGHBOURS_H

#include "model/model.h"
#include "model/sweep.h"

/* A model that a simulator might compute by mistake, as overrides of the right one. */
struct neighbour {
    const char *words;
    struct point changes;
};

struct neighbours {
    size_t count;
    struct neighbour *items;
    bool out_of_memory;
    struct arena arena;
};

void neighbours_list(const struct model *model, struct neighbours *list);

#endif
