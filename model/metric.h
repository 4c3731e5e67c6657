/* The names of the figures that a solver is asked for. Each solver computes them in its own way. */
#ifndef MODEL_METRIC_H
#define MODEL_METRIC_H

#include "model/model.h"

/* Whose name or number the metric carries, and so what its `index` counts. */
enum metric_subject {
    OF_FLEET,
    OF_MACHINE,
    OF_REPAIRER,
    OF_STAGE,
    OF_STATION,
    OF_REGION,
    OF_NETWORK, /* all open chains together */
};

/* What kind of mean it is. */
enum metric_basis {
    OVER_TIME,      /* in the long run, of the state or of a count of events */
    OVER_CUSTOMERS, /* in the long run, of something that each unit or customer goes through */
    FROM_NEW,       /* over many runs from the start, so that no one run's length says its error */
};

enum metric_unit {
    UNIT_SHARE, /* from 0 to 1, and shown in percent */
    UNIT_COUNT,
    UNIT_RATE,
    UNIT_TIME,
    UNIT_TIME_SQUARED,
    UNIT_MONEY,
};

enum metric_role {
    ROLE_MAIN, /* shown by default, and a simulation runs until it is pinned */
    ROLE_DEFAULT,
    ROLE_IF_OPEN, /* by default in a network with arrivals or a capacity, where it can be above 0 */
    ROLE_ON_REQUEST,
};

/* The table of metrics. In a pattern, one capital stands for a part that the user fills in: K a
 * count, T a time, I a position from 1. A network's patterns follow the name of their subject.
 * Default metrics are shown in this order. */
/* clang-format off */
#define FLEET_METRICS(ROW) \
    ROW(METRIC_AVAILABILITY,         "availability",           OF_FLEET,    OVER_TIME,      UNIT_SHARE,        ROLE_DEFAULT) \
    ROW(METRIC_DOWN,                 "down",                   OF_FLEET,    OVER_TIME,      UNIT_COUNT,        ROLE_MAIN) \
    ROW(METRIC_UTILIZATION,          "utilization",            OF_FLEET,    OVER_TIME,      UNIT_SHARE,        ROLE_MAIN) \
    ROW(METRIC_THROUGHPUT,           "throughput",             OF_FLEET,    OVER_TIME,      UNIT_RATE,         ROLE_MAIN) \
    ROW(METRIC_WAITING_TIME,         "waiting_time",           OF_FLEET,    OVER_CUSTOMERS, UNIT_TIME,         ROLE_DEFAULT) \
    ROW(METRIC_PROFIT,               "profit",                 OF_FLEET,    OVER_TIME,      UNIT_MONEY,        ROLE_DEFAULT) \
    ROW(METRIC_P_DOWN,               "p_down.K",               OF_FLEET,    OVER_TIME,      UNIT_SHARE,        ROLE_DEFAULT) \
    ROW(METRIC_P_WAIT,               "p_wait",                 OF_FLEET,    OVER_CUSTOMERS, UNIT_SHARE,        ROLE_ON_REQUEST) \
    ROW(METRIC_WAITING_VARIANCE,     "waiting_variance",       OF_FLEET,    OVER_CUSTOMERS, UNIT_TIME_SQUARED, ROLE_ON_REQUEST) \
    ROW(METRIC_WAIT_WITHIN,          "wait_within.T",          OF_FLEET,    OVER_CUSTOMERS, UNIT_SHARE,        ROLE_ON_REQUEST) \
    ROW(METRIC_RUNNING,              "running",                OF_FLEET,    OVER_TIME,      UNIT_COUNT,        ROLE_ON_REQUEST) \
    ROW(METRIC_QUEUE_LENGTH,         "queue_length",           OF_FLEET,    OVER_TIME,      UNIT_COUNT,        ROLE_ON_REQUEST) \
    ROW(METRIC_FAILED,               "failed",                 OF_FLEET,    OVER_TIME,      UNIT_COUNT,        ROLE_ON_REQUEST) \
    ROW(METRIC_RESPONSE_TIME,        "response_time",          OF_FLEET,    OVER_CUSTOMERS, UNIT_TIME,         ROLE_ON_REQUEST) \
    ROW(METRIC_TIME_TO_STOP,         "time_to_stop",           OF_FLEET,    FROM_NEW,       UNIT_TIME,         ROLE_ON_REQUEST) \
    ROW(METRIC_AVAILABILITY_AT,      "availability_at.T",      OF_FLEET,    FROM_NEW,       UNIT_SHARE,        ROLE_ON_REQUEST) \
    ROW(METRIC_RELIABILITY_AT,       "reliability_at.T",       OF_FLEET,    FROM_NEW,       UNIT_SHARE,        ROLE_ON_REQUEST) \
    ROW(METRIC_MACHINE_AVAILABILITY, "machine.I.availability", OF_MACHINE,  OVER_TIME,      UNIT_SHARE,        ROLE_ON_REQUEST) \
    ROW(METRIC_REPAIRER_UTILIZATION, "repairer.I.utilization", OF_REPAIRER, OVER_TIME,      UNIT_SHARE,        ROLE_ON_REQUEST)

#define NETWORK_METRICS(ROW) \
    ROW(METRIC_STAGE_NUMBER,         "number",                 OF_STAGE,    OVER_TIME,      UNIT_COUNT,        ROLE_MAIN) \
    ROW(METRIC_STAGE_THROUGHPUT,     "throughput",             OF_STAGE,    OVER_TIME,      UNIT_RATE,         ROLE_MAIN) \
    ROW(METRIC_STAGE_RESPONSE_TIME,  "response_time",          OF_STAGE,    OVER_CUSTOMERS, UNIT_TIME,         ROLE_DEFAULT) \
    ROW(METRIC_STAGE_QUEUE_LENGTH,   "queue_length",           OF_STAGE,    OVER_TIME,      UNIT_COUNT,        ROLE_IF_OPEN) \
    ROW(METRIC_STAGE_WAITING_TIME,   "waiting_time",           OF_STAGE,    OVER_CUSTOMERS, UNIT_TIME,         ROLE_IF_OPEN) \
    ROW(METRIC_STAGE_P_WAIT,         "p_wait",                 OF_STAGE,    OVER_CUSTOMERS, UNIT_SHARE,        ROLE_IF_OPEN) \
    ROW(METRIC_STAGE_P_LOSS,         "p_loss",                 OF_STAGE,    OVER_CUSTOMERS, UNIT_SHARE,        ROLE_IF_OPEN) \
    ROW(METRIC_STAGE_P_ABANDON,      "p_abandon",              OF_STAGE,    OVER_CUSTOMERS, UNIT_SHARE,        ROLE_IF_OPEN) \
    ROW(METRIC_STAGE_P_NUMBER,       "p_number.K",             OF_STAGE,    OVER_TIME,      UNIT_SHARE,        ROLE_ON_REQUEST) \
    ROW(METRIC_STAGE_WAIT_WITHIN,    "wait_within.T",          OF_STAGE,    OVER_CUSTOMERS, UNIT_SHARE,        ROLE_ON_REQUEST) \
    ROW(METRIC_STAGE_CYCLE_TIME,     "cycle_time",             OF_STAGE,    OVER_CUSTOMERS, UNIT_TIME,         ROLE_ON_REQUEST) \
    ROW(METRIC_STATION_UTILIZATION,  "utilization",            OF_STATION,  OVER_TIME,      UNIT_SHARE,        ROLE_DEFAULT) \
    ROW(METRIC_STATION_BLOCKED,      "blocked",                OF_STATION,  OVER_TIME,      UNIT_SHARE,        ROLE_IF_OPEN) \
    ROW(METRIC_REGION_NUMBER,        "number",                 OF_REGION,   OVER_TIME,      UNIT_COUNT,        ROLE_IF_OPEN) \
    ROW(METRIC_REGION_RESPONSE_TIME, "response_time",          OF_REGION,   OVER_CUSTOMERS, UNIT_TIME,         ROLE_DEFAULT) \
    ROW(METRIC_OPEN_NUMBER,          "number",                 OF_NETWORK,  OVER_TIME,      UNIT_COUNT,        ROLE_IF_OPEN) \
    ROW(METRIC_OPEN_THROUGHPUT,      "throughput",             OF_NETWORK,  OVER_TIME,      UNIT_RATE,         ROLE_IF_OPEN) \
    ROW(METRIC_OPEN_RESPONSE_TIME,   "response_time",          OF_NETWORK,  OVER_CUSTOMERS, UNIT_TIME,         ROLE_IF_OPEN)
/* clang-format on */

#define METRIC_ENUMERATOR(kind, ...) kind,
enum metric_kind {
    FLEET_METRICS(METRIC_ENUMERATOR) NETWORK_METRICS(METRIC_ENUMERATOR)
};

/* The labels of all the metrics of the other kind of model, for a switch that never meets them. A
 * new metric is then named by the compiler in the switches of its own kind. */
#define METRIC_LABEL(kind, ...) case kind:
#define CASES_OF_FLEET_METRICS FLEET_METRICS(METRIC_LABEL)
#define CASES_OF_NETWORK_METRICS NETWORK_METRICS(METRIC_LABEL)

struct metric_definition {
    enum metric_kind kind;
    const char *pattern;
    enum metric_subject subject;
    enum metric_basis basis;
    enum metric_unit unit;
    enum metric_role role;
};

const struct metric_definition *metric_definition(enum metric_kind kind);

/* The rows of the table that belong to this model's kind. */
const struct metric_definition *metric_definitions(const struct model *model, size_t *count);

/* How many of them the model has: 1 for a fleet or network as a whole. */
size_t metric_subject_count(const struct model *model, enum metric_subject subject);

/* The name of a stage, station or region. NULL where a metric has no such prefix. */
const char *metric_subject_name(const struct model *model, enum metric_subject subject,
                                size_t index);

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

/* Why the model has no such metric, as the end of a sentence that names it. NULL when it has. */
const char *metric_obstacle(const struct model *model, const struct metric *metric);

/* The table's role, except that a fleet without repairers has `time_to_stop` as its main metric. */
enum metric_role metric_role(const struct model *model, enum metric_kind kind);

/* Whether the metric lies between 0 and 1, and so is shown in percent. */
bool metric_is_share(enum metric_kind kind);

#endif
