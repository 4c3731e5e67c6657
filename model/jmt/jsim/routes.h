/* Where customers go from a JSIM node, and as which class. */
#ifndef MODEL_JMT_JSIM_ROUTES_H
#define MODEL_JMT_JSIM_ROUTES_H

#include "model/jmt/jsim.h"

struct jsim_move {
    size_t node, class;
    double chance; /* positive */
};

struct jsim_moves {
    size_t count;
    struct jsim_move *items;
};

enum status routes_read(const struct reader *reader, const struct jsim *jsim,
                        const struct jsim_node *node, size_t class,
                        struct jsim_moves *moves) MUST_CHECK;

#endif
