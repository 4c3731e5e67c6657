#include "validate/compare/laws.h"

#include "validate/compare/laws_fleet.h"
#include "validate/compare/laws_network.h"

enum status laws_check(const struct model *model, const struct sim_counters *counters, double alpha,
                       struct arena *arena, struct law_list *laws, struct error *error) {
    *laws = (struct law_list){0};
    bool listed = false;
    switch (model->kind) {
    case MODEL_FLEET:
        listed = laws_of_fleet(&model->fleet, counters, alpha, arena, laws);
        break;
    case MODEL_NETWORK:
        listed = laws_of_network(&model->network, counters, alpha, arena, laws);
        break;
    }
    return listed ? STATUS_OK : FAIL_MEMORY(error);
}
