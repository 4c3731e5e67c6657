/* From the names that a JMT file gives its stages to those of a built network. */
#ifndef VALIDATE_CHECK_JMT_STAGES_H
#define VALIDATE_CHECK_JMT_STAGES_H

#include <string.h>

#include "model/network.h"

/* The stage of that name, which may be NULL, or stage_count. */
static inline size_t stages_find(const struct network *network, const char *name) {
    size_t s = 0;
    while (s < network->stage_count && (!name || strcmp(network->stages[s].name, name) != 0)) {
        s++;
    }
    return s;
}

#endif
