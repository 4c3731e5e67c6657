/* The models that simulators most often compute in place of the one that was meant. */
#ifndef VALIDATE_CHECK_DIAGNOSE_NEIGHBOURS_NEIGHBOURS_H
#define VALIDATE_CHECK_DIAGNOSE_NEIGHBOURS_NEIGHBOURS_H

#include "model/model.h"
#include "model/sweep.h"

/* A model that a simulator might compute by mistake, as overrides of the right one. */
struct neighbour {
    const char *words; /* the same at every point of a sweep, while the changes may differ */
    struct point changes;
};

struct neighbours {
    size_t count;
    struct neighbour *items;
    bool out_of_memory;
    struct arena arena;
};

enum {
    MOST_VARIED = 8 /* modules, stations or stages that are changed one at a time */
};

/* These add to a list, which may then hold changes that alter nothing or make no valid model. */
void neighbours_of_fleet(const struct fleet *fleet, struct neighbours *list);
void neighbours_of_network(const struct network *network, struct neighbours *list);
void neighbours_of_times(const struct model *model, struct neighbours *list);

/* Starts a neighbour, and adds "PATH=VALUE" to the newest one. */
void neighbour_begin(struct neighbours *list, const char *format, ...) PRINTF_LIKE(2, 3);
void neighbour_change(struct neighbours *list, const char *format, ...) PRINTF_LIKE(2, 3);

/* Two neighbours, like "one more repairer". */
void neighbours_off_by_one(struct neighbours *list, const char *path, const char *noun,
                           size_t count);

#endif
