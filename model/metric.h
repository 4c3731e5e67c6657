/* The names of the figures that a solver is asked for. Each solver computes them in its own way. */
#ifndef MODEL_METRIC_H
#define MODEL_METRIC_H

#include "model/model.h"

enum metric_kind {
    METRIC_AVAILABILITY,
    METRIC_DOWN,
    METRIC_UTILIZATION,
    METRIC_THROUGHPUT,
    METRIC_WAITING_TIME,
    METRIC_P_DOWN, /* count */
    METRIC_PROFIT,
    METRIC_P_WAIT,
    METRIC_WAITING_VARIANCE,
    METRIC_WAIT_WITHIN, /* time */
    METRIC_TIME_TO_STOP,
    METRIC_AVAILABILITY_AT,      /* time */
    METRIC_MACHINE_AVAILABILITY, /* index */
    METRIC_REPAIRER_UTILIZATION, /* index */
    METRIC_STAGE_NUMBER,         /* index, as for all below */
    METRIC_STAGE_THROUGHPUT,
    METRIC_STAGE_RESPONSE_TIME,
    METRIC_STAGE_P_NUMBER, /* and count */
    METRIC_STATION_UTILIZATION,
    METRIC_REGION_RESPONSE_TIME,
};

struct metric {
    const char *name;
    enum metric_kind kind;
    size_t index; /* machine, repairer, stage, station or region, from 0 */
    size_t count; /* K; above the number of machines or customers, the share is 0 */
    double time;  /* T */
    bool main;    /* a simulation runs until these are pinned */
    bool shown;   /* false for a main metric that the user did not ask for */
};

/* The shown metrics come first, in the order asked for. Every main metric is in the set. */
struct metric_set {
    size_t count;
    struct metric *items;
    struct arena arena;
};

/* `names` is a comma-separated list, or NULL for the model's default set. */
enum status metric_set_build(const struct model *model, const char *names, struct metric_set *set,
                             struct error *error) MUST_CHECK;

/* The position of the metric with this name, or set->count. */
size_t metric_set_find(const struct metric_set *set, const char *name);

void metric_set_free(struct metric_set *set);

/* Reads one name, which `metric` then borrows. An unknown one gets the nearest suggested. */
enum status metric_parse(const struct model *model, const char *name, struct metric *metric,
                         struct error *error) MUST_CHECK;

bool metric_is_main(enum metric_kind kind);

/* Whether the metric lies between 0 and 1, and so is shown in percent. */
bool metric_is_share(enum metric_kind kind);

#endif
