/* Reads the name of one metric. */
#include "model/metric.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/suggest.h"
#include "base/text.h"

/* In a pattern, one capital stands for a part that the user fills in: K a count, T a time, I a
 * position from 1. A network's patterns follow the name of a stage, station or region. */
struct form {
    const char *pattern;
    enum metric_kind kind;
};

static const struct form fleet_forms[] = {
    {"availability", METRIC_AVAILABILITY},
    {"down", METRIC_DOWN},
    {"utilization", METRIC_UTILIZATION},
    {"throughput", METRIC_THROUGHPUT},
    {"waiting_time", METRIC_WAITING_TIME},
    {"p_down.K", METRIC_P_DOWN},
    {"profit", METRIC_PROFIT},
    {"p_wait", METRIC_P_WAIT},
    {"waiting_variance", METRIC_WAITING_VARIANCE},
    {"wait_within.T", METRIC_WAIT_WITHIN},
    {"time_to_stop", METRIC_TIME_TO_STOP},
    {"availability_at.T", METRIC_AVAILABILITY_AT},
    {"machine.I.availability", METRIC_MACHINE_AVAILABILITY},
    {"repairer.I.utilization", METRIC_REPAIRER_UTILIZATION},
};

static const struct form network_forms[] = {
    {"number", METRIC_STAGE_NUMBER},
    {"throughput", METRIC_STAGE_THROUGHPUT},
    {"response_time", METRIC_STAGE_RESPONSE_TIME},
    {"p_number.K", METRIC_STAGE_P_NUMBER},
    {"utilization", METRIC_STATION_UTILIZATION},
    {"response_time", METRIC_REGION_RESPONSE_TIME},
};

enum {
    NAME_SIZE = 512
};

/* Whether `name` has the pattern's shape. The number in the capital's place goes to `filled`. */
static bool matches(const char *pattern, const char *name, char *hole, double *filled) {
    const size_t before = strcspn(pattern, "KTI");
    *hole = pattern[before];
    if (!*hole) {
        return strcmp(pattern, name) == 0;
    }
    const char *suffix = pattern + before + 1;
    const size_t length = strlen(name);
    if (length <= before + strlen(suffix) || length >= NAME_SIZE ||
        strncmp(pattern, name, before) != 0 ||
        strcmp(name + length - strlen(suffix), suffix) != 0) {
        return false;
    }
    char middle[NAME_SIZE] = "";
    text_append(middle, NAME_SIZE, "%.*s", (int)(length - before - strlen(suffix)), name + before);
    return number_parse(middle, filled) == NUMBER_OK;
}

static enum status fill_hole(const struct model *model, char hole, double filled,
                             struct metric *metric, struct error *error) {
    const bool whole = filled == floor(filled) && filled <= 1e15;
    if (hole == 'T') {
        metric->time = filled;
        return filled >= 0 ? STATUS_OK
                           : FAIL(error, STATUS_BAD_INPUT,
                                  "metric '%s': expected a time of 0 or more", metric->name);
    }
    if (hole == 'K') {
        if (!whole || filled < 0) {
            return FAIL(error, STATUS_BAD_INPUT, "metric '%s': expected a count of 0 or more",
                        metric->name);
        }
        metric->count = (size_t)filled;
    }
    if (hole == 'I') {
        const size_t most = metric->kind == METRIC_MACHINE_AVAILABILITY ? model->fleet.machines
                                                                        : model->fleet.repairers;
        if (!whole || filled < 1 || filled > (double)most) {
            return FAIL(error, STATUS_BAD_INPUT, "metric '%s': expected a number from 1 to %zu",
                        metric->name, most);
        }
        metric->index = (size_t)filled - 1;
    }
    return STATUS_OK;
}

static enum status parse_fleet(const struct model *model, struct metric *metric,
                               struct error *error) {
    struct suggestion nearest = {.typed = metric->name};
    for (size_t i = 0; i < COUNT_OF(fleet_forms); i++) {
        char hole = 0;
        double filled = 0;
        suggest_offer(&nearest, fleet_forms[i].pattern);
        if (!matches(fleet_forms[i].pattern, metric->name, &hole, &filled)) {
            continue;
        }
        metric->kind = fleet_forms[i].kind;
        if (metric->kind == METRIC_PROFIT && !model->fleet.has_economics) {
            return FAIL(error, STATUS_BAD_INPUT, "metric 'profit' needs `economics` in the model");
        }
        return fill_hole(model, hole, filled, metric, error);
    }
    return FAIL(error, STATUS_BAD_INPUT, "unknown metric '%s'; did you mean '%s'?", metric->name,
                nearest.best);
}

/* The stage, station or region that a metric of this kind would be about, or NULL past the last. */
static const char *subject(const struct network *network, enum metric_kind kind, size_t index) {
    if (kind == METRIC_STATION_UTILIZATION) {
        return index < network->station_count ? network->stations[index].name : NULL;
    }
    if (kind == METRIC_REGION_RESPONSE_TIME) {
        return index < network->region_count ? network->regions[index].name : NULL;
    }
    return index < network->stage_count ? network->stages[index].name : NULL;
}

static enum status unknown_in_network(const struct network *network, const char *name,
                                      struct error *error) {
    struct suggestion nearest = {.typed = name};
    char best[NAME_SIZE] = "";
    for (size_t f = 0; f < COUNT_OF(network_forms); f++) {
        const struct form *form = &network_forms[f];
        for (size_t i = 0; subject(network, form->kind, i); i++) {
            char candidate[NAME_SIZE] = "";
            text_append(candidate, NAME_SIZE, "%s.%s", subject(network, form->kind, i),
                        form->pattern);
            suggest_offer(&nearest, candidate);
            nearest.best = nearest.best == candidate ? memcpy(best, candidate, NAME_SIZE) : best;
        }
    }
    return FAIL(error, STATUS_BAD_INPUT, "unknown metric '%s'; did you mean '%s'?", name, best);
}

static enum status parse_network(const struct model *model, struct metric *metric,
                                 struct error *error) {
    const struct network *network = &model->network;
    for (size_t f = 0; f < COUNT_OF(network_forms); f++) {
        const struct form *form = &network_forms[f];
        for (size_t i = 0; subject(network, form->kind, i); i++) {
            const char *owner = subject(network, form->kind, i);
            const size_t length = strlen(owner);
            char hole = 0;
            double filled = 0;
            if (strncmp(metric->name, owner, length) != 0 || metric->name[length] != '.' ||
                !matches(form->pattern, metric->name + length + 1, &hole, &filled)) {
                continue;
            }
            metric->kind = form->kind;
            metric->index = i;
            if (form->kind == METRIC_STATION_UTILIZATION && network->stations[i].infinite) {
                return FAIL(error, STATUS_BAD_INPUT,
                            "metric '%s': a station with infinite servers has no utilization",
                            metric->name);
            }
            return fill_hole(model, hole, filled, metric, error);
        }
    }
    return unknown_in_network(network, metric->name, error);
}

enum status metric_parse(const struct model *model, const char *name, struct metric *metric,
                         struct error *error) {
    *metric = (struct metric){.name = name, .shown = true};
    TRY(model->kind == MODEL_FLEET ? parse_fleet(model, metric, error)
                                   : parse_network(model, metric, error));
    metric->main = metric_is_main(metric->kind);
    return STATUS_OK;
}

bool metric_is_main(enum metric_kind kind) {
    return kind == METRIC_DOWN || kind == METRIC_UTILIZATION || kind == METRIC_THROUGHPUT ||
           kind == METRIC_STAGE_NUMBER || kind == METRIC_STAGE_THROUGHPUT;
}

bool metric_is_share(enum metric_kind kind) {
    switch (kind) {
    case METRIC_AVAILABILITY:
    case METRIC_UTILIZATION:
    case METRIC_P_DOWN:
    case METRIC_P_WAIT:
    case METRIC_WAIT_WITHIN:
    case METRIC_AVAILABILITY_AT:
    case METRIC_MACHINE_AVAILABILITY:
    case METRIC_REPAIRER_UTILIZATION:
    case METRIC_STAGE_P_NUMBER:
    case METRIC_STATION_UTILIZATION:
        return true;
    default:
        return false;
    }
}
