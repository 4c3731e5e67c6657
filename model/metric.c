#include "model/metric.h"

#define METRIC_ROW(...) {__VA_ARGS__},
static const struct metric_definition fleet_rows[] = {FLEET_METRICS(METRIC_ROW)};
static const struct metric_definition network_rows[] = {NETWORK_METRICS(METRIC_ROW)};

const struct metric_definition *metric_definition(enum metric_kind kind) {
    const size_t row = kind;
    return row < COUNT_OF(fleet_rows) ? &fleet_rows[row]
                                      : &network_rows[row - COUNT_OF(fleet_rows)];
}

const struct metric_definition *metric_definitions(const struct model *model, size_t *count) {
    switch (model->kind) {
    case MODEL_FLEET:
        *count = COUNT_OF(fleet_rows);
        return fleet_rows;
    case MODEL_NETWORK:
        *count = COUNT_OF(network_rows);
        return network_rows;
    }
    UNREACHABLE();
}

size_t metric_subject_count(const struct model *model, enum metric_subject subject) {
    switch (subject) {
    case OF_FLEET:
        return 1;
    case OF_MACHINE:
        return model->fleet.machines;
    case OF_REPAIRER:
        return model->fleet.repairers;
    case OF_STAGE:
        return model->network.stage_count;
    case OF_STATION:
        return model->network.station_count;
    case OF_REGION:
        return model->network.region_count;
    case OF_NETWORK:
        return model->network.single_queue ? 0 : 1;
    }
    UNREACHABLE();
}

const char *metric_subject_name(const struct model *model, enum metric_subject subject,
                                size_t index) {
    switch (subject) {
    case OF_FLEET:
    case OF_MACHINE:
    case OF_REPAIRER:
    case OF_NETWORK:
        return NULL;
    case OF_STAGE:
        return model->network.single_queue ? NULL : model->network.stages[index].name;
    case OF_STATION:
        return model->network.single_queue ? NULL : model->network.stations[index].name;
    case OF_REGION:
        return model->network.regions[index].name;
    }
    UNREACHABLE();
}

const char *metric_obstacle(const struct model *model, const struct metric *metric) {
    if (model_lacks_repairers(model) && metric_definition(metric->kind)->basis != FROM_NEW) {
        return " is a long-run figure, and with `repairers: 0` nothing is repaired; such a fleet "
               "has time_to_stop, availability_at.T and reliability_at.T";
    }
    if (metric->kind == METRIC_PROFIT && !model->fleet.has_economics) {
        return " needs `economics` in the model";
    }
    if (metric->kind == METRIC_STATION_UTILIZATION &&
        model->network.stations[metric->index].infinite) {
        return ": a station with infinite servers has no utilization";
    }
    const struct network *network = &model->network;
    if (metric->kind == METRIC_STATION_BLOCKED && network->stations[metric->index].infinite) {
        return ": a station with infinite servers has no share of them blocked";
    }
    if (metric->kind == METRIC_STAGE_CYCLE_TIME &&
        network->chains[network->stages[metric->index].chain].open) {
        return ": only a closed chain has a cycle time";
    }
    if (metric_definition(metric->kind)->subject == OF_NETWORK && !network_has_arrivals(network)) {
        return " is that of the open chains, and there are no `arrivals`; put a stage's name and a "
               "dot before it";
    }
    return NULL;
}

enum metric_role metric_role(const struct model *model, enum metric_kind kind) {
    return kind == METRIC_TIME_TO_STOP && model_lacks_repairers(model)
               ? ROLE_MAIN
               : metric_definition(kind)->role;
}

bool metric_is_share(enum metric_kind kind) {
    return metric_definition(kind)->unit == UNIT_SHARE;
}
