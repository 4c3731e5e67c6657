/* Making, changing and freeing a trivet_model. */
#ifndef LIBRARY_HANDLE_H
#define LIBRARY_HANDLE_H

#include "model/read/source.h"
#include "trivet.h"

struct trivet_model {
    const struct source *source;
    struct shared_source *shared; /* which holds it */
    struct point overrides;
    struct arena arena; /* of the overrides */
};

/* As `trivet_derive`; `settings` may be NULL. `handle_release` is due whatever this returns. */
enum status handle_derive(const trivet_model *model, const char *const *settings,
                          trivet_model *derived, struct error *error) MUST_CHECK;

/* Drops the overrides that one of this path would replace. */
void handle_forget(struct point *overrides, const char *path);

/* A zeroed model is allowed. */
void handle_release(trivet_model *model);

#endif
