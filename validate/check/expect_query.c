/* Questions about expectations that are already filled in. */
#include <math.h>

#include "validate/check/expect.h"

const struct expectation *expect_find(const struct expectations *expected, enum metric_kind kind,
                                      size_t index) {
    for (size_t i = 0; i < expected->metrics.count; i++) {
        const struct metric *metric = &expected->metrics.items[i];
        if (metric->kind == kind && metric->index == index) {
            return &expected->items[i];
        }
    }
    return NULL;
}

double expect_mean(const struct expectations *expected, enum metric_kind kind, size_t index) {
    const struct expectation *item = expect_find(expected, kind, index);
    return item ? item->value.value : 0;
}

bool expect_concerns(const struct network *network, const struct metric *metric, size_t stage) {
    switch (metric_definition(metric->kind)->subject) {
    case OF_STAGE:
        return stage == metric->index;
    case OF_STATION:
        return network->stages[stage].station == metric->index;
    case OF_REGION:
        return network->regions[metric->index].contains[stage];
    case OF_NETWORK:
        return network->chains[network->stages[stage].chain].open;
    case OF_FLEET:
    case OF_MACHINE:
    case OF_REPAIRER:
        break;
    }
    UNREACHABLE();
}

double expect_size(const struct expectation *expected) {
    const double value = expected->value.value;
    return expected->share ? fmax(0, fmin(value, 1 - value)) : fabs(value);
}

double expect_counted(const struct expectation *expected) {
    return fabs(expected->value.value - (expected->falls ? expected->ceiling : expected->floor));
}

/* A sum of m exponential episodes has a relative error of sqrt(2 / m), so this is under 200. */
bool expect_is_episodic(const struct expectation *expected, double se) {
    const double value = expected->value.value;
    return 10 * se > fmin(value - expected->floor, expected->ceiling - value);
}

/* Ten relaxation times leave under 1 % of the start, even if the true one is twice ours. */
double expect_warm_time(const struct time_scales *scales) {
    return scales->backlog + 10 * scales->relaxation_time;
}

/* A fleet has fewer failures than events. */
double expect_warm_in_any_unit(const struct time_scales *scales) {
    return expect_warm_time(scales) * fmax(1, fmax(scales->events, scales->customers));
}

double expect_time(const struct time_scales *scales, struct run_length length) {
    if (!scales->known) {
        return 0;
    }
    switch (length.kind) {
    case LENGTH_NONE:
        return 0;
    case LENGTH_FAILURES:
        return length.amount / scales->failures;
    case LENGTH_EVENTS:
        return length.amount / scales->events;
    case LENGTH_CUSTOMERS:
        return length.amount / scales->customers;
    case LENGTH_TIME:
        return length.amount;
    }
    UNREACHABLE();
}
