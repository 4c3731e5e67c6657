#include "markov/erlang.h"

#include <math.h>

/* The repairs, or the services and arrivals, one by one. NULL after the last. */
static struct distribution *time_at(const struct model *model, size_t i) {
    switch (model->kind) {
    case MODEL_FLEET:
        return i < model->fleet.module_count ? &model->fleet.modules[i].repair : NULL;
    case MODEL_NETWORK:
        if (i / 2 >= model->network.stage_count) {
            return NULL;
        }
        return i % 2 ? &model->network.stages[i / 2].arrivals : &model->network.stages[i / 2].time;
    }
    UNREACHABLE();
}

size_t markov_erlang_longest(const struct model *model) {
    size_t longest = 0;
    const struct distribution *time = NULL;
    for (size_t i = 0; (time = time_at(model, i)); i++) {
        longest = time->kind == DIST_ERLANG && time->phases > longest ? time->phases : longest;
    }
    return longest;
}

void markov_erlang_to_gamma(struct model *model, size_t phases) {
    struct distribution *time = NULL;
    for (size_t i = 0; (time = time_at(model, i)); i++) {
        if (time->kind == DIST_ERLANG && time->phases == phases) {
            *time = (struct distribution){
                .kind = DIST_GAMMA, .mean = time->mean, .sd = time->mean / sqrt((double)phases)};
        }
    }
}
