/* Each metric is a time average, the rate of a count, or a ratio of two such. A ratio of sums Y / X
 * errs by (Y - ratio X) / E[X]. Two counts that differ by no more than the customers present have
 * the same rate and variance, so a customer may be counted as it comes or as it goes. */
#include "markov/network/metrics.h"

#include <math.h>
#include <string.h>

#include "markov/network/waits.h"
#include "markov/unbounded/tail_variance.h"

/* Truncation may cost each term of a ratio this much. With iteration's 2e-10 each, that leaves the
 * ratio within 1e-9. */
static const double TRUNCATION_ERROR = 2.5e-10;

enum counted {
    COUNT_CROSSINGS, /* for a stage, the services that it finishes */
    COUNT_VISITS,    /* the same, with those who give up */
    COUNT_CAME,
    COUNT_GOT_IN,
    COUNT_LOST,
    COUNT_GAVE_UP,
    COUNT_ADMITTED, /* to the network */
    COUNT_EXITS,
};

struct count {
    enum counted what;
    struct crossing crossing;
};

/* One metric under way. */
struct gauge {
    struct network_chain *chain;
    struct value *value;
    double *mean, *square, *other; /* by event */
    struct error *error;
};

static struct count count_at(enum counted what, size_t stage) {
    return (struct count){what, {.stage = stage}};
}

static bool counts_hop(const struct hops *hops, struct count count, size_t hop, bool lost) {
    const bool here = hops->items[hop].to == count.crossing.stage;
    switch (count.what) {
    case COUNT_CAME:
        return here;
    case COUNT_GOT_IN:
        return here && !lost;
    case COUNT_LOST:
        return here && lost;
    case COUNT_ADMITTED:
        return hops->from[hop] > hops->exit && !lost;
    case COUNT_EXITS:
        return hops->items[hop].to == hops->exit;
    case COUNT_CROSSINGS:
    case COUNT_VISITS:
    case COUNT_GAVE_UP:
        return false;
    }
    UNREACHABLE();
}

static bool is_crossing(struct count count) {
    return count.what == COUNT_CROSSINGS || count.what == COUNT_VISITS;
}

/* An arrival that is lost never got into the network, and so into no region. */
static void find_crossings_of_lost(const struct network_rules *rules, struct crossing crossing,
                                   double *mean, double *square) {
    const struct hops *hops = &rules->hops;
    crossing.lost = true;
    markov_hops_moments(hops, crossing, mean, square);
    for (size_t h = hops->first[hops->exit + 1]; crossing.region && h < hops->count; h++) {
        mean[h] = square[h] = 0;
    }
}

/* The first two moments of what each event adds to the count. */
static void find_rewards(const struct gauge *gauge, struct count count) {
    const struct network_rules *rules = &gauge->chain->rules;
    const size_t lost = event_of_loss(rules, 0);
    memset(gauge->mean, 0, event_count(rules) * sizeof *gauge->mean);
    for (size_t h = 0; h < rules->hops.count; h++) {
        gauge->mean[h] = counts_hop(&rules->hops, count, h, false);
        gauge->mean[lost + h] = counts_hop(&rules->hops, count, h, true);
    }
    if (count.what == COUNT_VISITS || count.what == COUNT_GAVE_UP) {
        gauge->mean[event_of_giving_up(rules, count.crossing.stage)] = 1;
    }
    memcpy(gauge->square, gauge->mean, event_count(rules) * sizeof *gauge->mean);
    if (is_crossing(count)) {
        markov_hops_moments(&rules->hops, count.crossing, gauge->mean, gauge->square);
    }
    if (is_crossing(count) && rules->source_count > 0) {
        find_crossings_of_lost(rules, count.crossing, gauge->mean + lost, gauge->square + lost);
    }
}

/* Notes what truncation may have done to a mean of something that is at most `most` for each open
 * customer and once more. The bound shows every kind of state, so a mean of 0 is one. */
static double checked(struct network_chain *chain, double mean, double most) {
    if (chain->doubt > 0 && mean >= chain->ctmc.equations.floor) {
        chain->shortfall =
            fmax(chain->shortfall, chain->doubt * (most + mean) / (TRUNCATION_ERROR * mean));
    }
    return mean;
}

static double feature_mean(struct network_chain *chain, size_t feature) {
    return checked(chain, chain->ctmc.means[feature], 1 + (double)chain->rules.population);
}

/* Plain closed networks need no labels: their hops follow from the services that finish. */
static double count_rate(const struct gauge *gauge, struct count count) {
    struct network_chain *chain = gauge->chain;
    const struct network_rules *rules = &chain->rules;
    if (network_is_plain_closed(rules->network) && (is_crossing(count) || !chain->flows)) {
        const double *finishing = chain->ctmc.means + feature_of_rate(rules->network, 0);
        const bool never = count.what == COUNT_LOST || count.what == COUNT_GAVE_UP;
        return never ? 0 : markov_hops_rate(&rules->hops, count.crossing, finishing);
    }
    find_rewards(gauge, count);
    double rate = 0;
    double most = 0;
    for (size_t e = 0; e < event_count(rules); e++) {
        rate += chain->flows[e] * gauge->mean[e];
        most = fmax(most, gauge->mean[e]);
    }
    return checked(chain, rate, most * chain->fastest);
}

static bool wants_variance(const struct gauge *gauge) {
    return gauge->chain->ctmc.options.variances && gauge->value->state == VALUE_KNOWN &&
           gauge->chain->shortfall <= 1;
}

static enum status vary(const struct gauge *gauge, struct total total, double scale) {
    struct network_chain *chain = gauge->chain;
    if (!wants_variance(gauge)) {
        return STATUS_OK;
    }
    return chain->rules.extent == EXTENT_LEVELS
               ? markov_tail_vary(gauge->value, &chain->tail, total, scale, gauge->error)
               : markov_value_vary(gauge->value, &chain->ctmc, total, scale, gauge->error);
}

/* The variance of `scale` x (a feature + `weight` x the count). */
static enum status vary_count(const struct gauge *gauge, size_t feature, double weight,
                              struct count count, double scale) {
    if (wants_variance(gauge)) {
        find_rewards(gauge, count);
    }
    return vary(gauge, (struct total){feature, weight, {gauge->mean, gauge->square}, false}, scale);
}

static void set(const struct gauge *gauge, double number, double a, double b) {
    markov_value_set(gauge->value, number, a > 0 && a < b ? a : b, &gauge->chain->ctmc.equations);
}

static enum status undefined(const struct gauge *gauge, const char *why) {
    *gauge->value = (struct value){.state = VALUE_UNDEFINED, .note = why};
    return STATUS_OK;
}

static enum status constant(const struct gauge *gauge, double number) {
    *gauge->value = (struct value){.state = VALUE_KNOWN,
                                   .value = number,
                                   .has_variance_rate = gauge->chain->ctmc.options.variances};
    return STATUS_OK;
}

static enum status average(const struct gauge *gauge, size_t feature, size_t among) {
    const double mean = feature_mean(gauge->chain, feature);
    set(gauge, mean / (double)among, mean, mean);
    return vary(gauge, (struct total){.feature = feature}, 1 / (double)among);
}

static enum status throughput(const struct gauge *gauge, struct count count) {
    const double rate = count_rate(gauge, count);
    set(gauge, rate, rate, rate);
    return vary_count(gauge, NO_FEATURE, 1, count, 1);
}

static const char NOBODY_FINISHES[] = "in the long run nobody finishes this stage";
static const char NOBODY_COMES[] = "in the long run nobody gets into this stage";

/* Little's law. */
static enum status mean_time(const struct gauge *gauge, size_t feature, struct count count) {
    const double number = feature_mean(gauge->chain, feature);
    const double rate = count_rate(gauge, count);
    if (rate == 0) {
        return undefined(gauge, count.crossing.region ? "in the long run nobody enters this region"
                                : count.what == COUNT_ADMITTED ? "in the long run nobody gets in"
                                                               : NOBODY_FINISHES);
    }
    set(gauge, number / rate, number, rate);
    return vary_count(gauge, feature, -number / rate, count, 1 / rate);
}

static enum status cycle_time(const struct gauge *gauge, size_t stage) {
    const struct network *network = gauge->chain->rules.network;
    const double customers = (double)network->chains[network->stages[stage].chain].population;
    const double rate = count_rate(gauge, count_at(COUNT_CROSSINGS, stage));
    if (rate == 0) {
        return undefined(gauge, NOBODY_FINISHES);
    }
    set(gauge, customers / rate, rate, rate);
    return vary_count(gauge, NO_FEATURE, 1, count_at(COUNT_CROSSINGS, stage),
                      customers / rate / rate);
}

static enum status share(const struct gauge *gauge, struct count part, struct count whole) {
    const size_t events = event_count(&gauge->chain->rules);
    const double some = count_rate(gauge, part);
    const double all = count_rate(gauge, whole);
    if (all == 0) {
        return undefined(gauge, NOBODY_COMES);
    }
    set(gauge, some / all, some, all);
    if (!wants_variance(gauge)) {
        return STATUS_OK;
    }
    find_rewards(gauge, part);
    memcpy(gauge->other, gauge->mean, events * sizeof *gauge->mean);
    find_rewards(gauge, whole);
    for (size_t e = 0; e < events; e++) {
        gauge->mean[e] = gauge->other[e] - some / all * gauge->mean[e];
        gauge->square[e] = gauge->mean[e] * gauge->mean[e];
    }
    return vary(gauge, (struct total){NO_FEATURE, 1, {gauge->mean, gauge->square}, false}, 1 / all);
}

/* `waits` has two numbers for each move. */
static enum status share_waiting(const struct gauge *gauge, size_t stage, double all,
                                 double *waits) {
    struct network_chain *chain = gauge->chain;
    const struct moves *moves = &chain->ctmc.moves;
    double some = 0;
    TRY(markov_network_waits(chain, stage, waits, &some, gauge->error));
    set(gauge, checked(chain, some, chain->fastest) / all, some, all);
    find_rewards(gauge, count_at(COUNT_GOT_IN, stage));
    for (size_t e = 0; e < moves->count; e++) {
        waits[e] -= some / all * gauge->mean[moves->event[e]];
        waits[moves->count + e] = waits[e] * waits[e];
    }
    return vary(gauge, (struct total){NO_FEATURE, 1, {waits, waits + moves->count}, true}, 1 / all);
}

static enum status p_wait(const struct gauge *gauge, size_t stage) {
    const double all = count_rate(gauge, count_at(COUNT_GOT_IN, stage));
    if (all == 0) {
        return undefined(gauge, NOBODY_COMES);
    }
    struct arena arena = {0};
    double *waits = arena_array(&arena, 2 * gauge->chain->ctmc.moves.count, sizeof *waits);
    const enum status status =
        waits ? share_waiting(gauge, stage, all, waits) : FAIL_MEMORY(gauge->error);
    arena_free(&arena);
    return status;
}

static enum status wait_within(const struct gauge *gauge, const struct metric *metric) {
    struct network_chain *chain = gauge->chain;
    const double all = count_rate(gauge, count_at(COUNT_GOT_IN, metric->index));
    if (all == 0) {
        return undefined(gauge, NOBODY_COMES);
    }
    TRY(markov_network_wait_within(chain, metric->index, metric->time, gauge->value, gauge->error));
    if (gauge->value->state == VALUE_KNOWN) {
        checked(chain, gauge->value->value * all, chain->fastest);
    }
    return STATUS_OK;
}

static enum status measure(const struct gauge *gauge, size_t i) {
    const struct network_rules *rules = &gauge->chain->rules;
    const struct network *network = rules->network;
    const struct metric *metric = &rules->metrics->items[i];
    const size_t index = metric->index;
    const size_t own = feature_of_metric(network, i);
    const bool instant =
        metric_definition(metric->kind)->subject == OF_STAGE && rules->stages[index].phases == 0;
    switch (metric->kind) {
    case METRIC_STAGE_NUMBER:
        return average(gauge, index, 1);
    case METRIC_STAGE_P_NUMBER:
    case METRIC_STAGE_QUEUE_LENGTH:
    case METRIC_REGION_NUMBER:
    case METRIC_OPEN_NUMBER:
        return average(gauge, own, 1);
    case METRIC_STATION_UTILIZATION:
        return average(gauge, feature_of_busy(network, index), network->stations[index].servers);
    case METRIC_STATION_BLOCKED:
        return average(gauge, own, network->stations[index].servers);
    case METRIC_STAGE_THROUGHPUT:
        return throughput(gauge, count_at(COUNT_CROSSINGS, index));
    case METRIC_OPEN_THROUGHPUT:
        return throughput(gauge, count_at(COUNT_EXITS, 0));
    case METRIC_STAGE_RESPONSE_TIME:
        return instant ? constant(gauge, 0)
                       : mean_time(gauge, index, count_at(COUNT_VISITS, index));
    case METRIC_STAGE_WAITING_TIME:
        return instant ? constant(gauge, 0) : mean_time(gauge, own, count_at(COUNT_VISITS, index));
    case METRIC_REGION_RESPONSE_TIME:
        return mean_time(
            gauge, own,
            (struct count){COUNT_CROSSINGS, {.region = network->regions[index].contains}});
    case METRIC_OPEN_RESPONSE_TIME:
        return mean_time(gauge, own, count_at(COUNT_ADMITTED, 0));
    case METRIC_STAGE_CYCLE_TIME:
        return cycle_time(gauge, index);
    case METRIC_STAGE_P_WAIT:
        return instant ? constant(gauge, 0) : p_wait(gauge, index);
    case METRIC_STAGE_P_LOSS:
        return instant ? constant(gauge, 0)
                       : share(gauge, count_at(COUNT_LOST, index), count_at(COUNT_CAME, index));
    case METRIC_STAGE_P_ABANDON:
        return instant
                   ? constant(gauge, 0)
                   : share(gauge, count_at(COUNT_GAVE_UP, index), count_at(COUNT_GOT_IN, index));
    case METRIC_STAGE_WAIT_WITHIN:
        return instant ? constant(gauge, 1) : wait_within(gauge, metric);
        CASES_OF_FLEET_METRICS
        break;
    }
    UNREACHABLE();
}

enum status markov_network_measure(struct network_chain *chain, struct value *values,
                                   struct error *error) {
    const size_t events = event_count(&chain->rules);
    double *rewards = arena_array(&chain->rules.arena, 3 * events, sizeof *rewards);
    if (!rewards) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < chain->rules.metrics->count; i++) {
        const struct gauge gauge = {
            chain, &values[i], rewards, rewards + events, rewards + 2 * events, error};
        values[i] = (struct value){0};
        TRY(measure(&gauge, i));
    }
    return STATUS_OK;
}
