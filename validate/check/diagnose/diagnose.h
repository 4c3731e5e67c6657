/* The three searches behind `check_diagnose`. Each adds to the check's hints. */
#ifndef VALIDATE_CHECK_DIAGNOSE_DIAGNOSE_H
#define VALIDATE_CHECK_DIAGNOSE_DIAGNOSE_H

#include "validate/check/check.h"

struct diagnosis {
    const struct source *source;
    const struct claim_list *claims;
    const struct check_options *options;
    struct check *check;
    struct error *error;
};

enum status diagnose_nearby(const struct diagnosis *diagnosis) MUST_CHECK;
enum status diagnose_laws(const struct diagnosis *diagnosis) MUST_CHECK;
enum status diagnose_flat(const struct diagnosis *diagnosis) MUST_CHECK;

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
