#include "mva/doubt.h"

static enum doubt least_doubt(enum metric_kind kind) {
    switch (kind) {
    case METRIC_WAITING_TIME:
    case METRIC_QUEUE_LENGTH:
    case METRIC_P_WAIT:
    case METRIC_WAITING_VARIANCE:
    case METRIC_WAIT_WITHIN:
    case METRIC_P_DOWN:
    case METRIC_STAGE_QUEUE_LENGTH:
    case METRIC_STAGE_WAITING_TIME:
    case METRIC_STAGE_P_WAIT:
    case METRIC_STAGE_P_LOSS:
    case METRIC_STAGE_P_ABANDON:
    case METRIC_STATION_BLOCKED:
        return DOUBT_WAITS;
    case METRIC_DOWN:
    case METRIC_FAILED:
    case METRIC_RESPONSE_TIME:
    case METRIC_STAGE_NUMBER:
    case METRIC_STAGE_RESPONSE_TIME:
    case METRIC_REGION_NUMBER:
    case METRIC_REGION_RESPONSE_TIME:
    case METRIC_OPEN_NUMBER:
    case METRIC_OPEN_RESPONSE_TIME:
        return DOUBT_NUMBERS;
    case METRIC_AVAILABILITY:
    case METRIC_MACHINE_AVAILABILITY:
    case METRIC_RUNNING:
    case METRIC_UTILIZATION:
    case METRIC_REPAIRER_UTILIZATION:
    case METRIC_THROUGHPUT:
    case METRIC_PROFIT:
    case METRIC_TIME_TO_STOP:
    case METRIC_AVAILABILITY_AT:
    case METRIC_RELIABILITY_AT:
    case METRIC_STAGE_THROUGHPUT:
    case METRIC_STAGE_CYCLE_TIME:
    case METRIC_STAGE_P_NUMBER:
    case METRIC_STAGE_WAIT_WITHIN:
    case METRIC_STATION_UTILIZATION:
    case METRIC_OPEN_THROUGHPUT:
        return DOUBT_FLOWS;
    }
    UNREACHABLE();
}

void doubt_mark(const struct metric_set *metrics, enum doubt doubt, struct result *result) {
    for (size_t i = 0; result->kind == RESULT_APPROXIMATE && i < metrics->count; i++) {
        struct value *value = &result->values[i];
        const bool certain =
            value->value == 0 || (value->value == 1 && metric_is_share(metrics->items[i].kind));
        if (value->state == VALUE_KNOWN && !certain &&
            least_doubt(metrics->items[i].kind) <= doubt) {
            value->note =
                "in models like this one, the approximation can be off by a factor of 2 or more";
        }
    }
}
