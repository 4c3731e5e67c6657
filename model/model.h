/* A checked model with every default filled in: what the solvers take. */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include <stdint.h>

#include "base/arena.h"
#include "base/status.h"
#include "model/fleet.h"
#include "model/network.h"

enum model_kind {
    MODEL_FLEET,
    MODEL_NETWORK,
};

struct model {
    enum model_kind kind;
    struct fleet fleet;
    struct network network;
    struct arena arena;
};

/* A copy whose modules, stations, stages and chains may be changed. It borrows names, routes,
 * speeds and regions, so the original must outlive it. */
enum status model_derive(const struct model *model, struct model *copy,
                         struct error *error) MUST_CHECK;

/* A hash of all that decides the model's behaviour, however the file spelled it. */
uint64_t model_fingerprint(const struct model *model);

void model_free(struct model *model);

/* A fleet with `repairers: 0`. It has no long run, and only the metrics from all new. */
static inline bool model_lacks_repairers(const struct model *model) {
    return model->kind == MODEL_FLEET && model->fleet.repairers == 0;
}

#endif
