#include "sim/network/overtaking.h"

#include <math.h>

#include "sim/analysis/rare_visits.h"
#include "sim/network/facts.h"
#include "sim/network/long_tails.h"
#include "sim/network/sums.h"

static const double LEAST_SHARE = 1e-9; /* of the time, which keeps a rate within it finite */

static bool overtakes(const struct stage *other, const struct stage *own) {
    return other->station == own->station && other->rank < own->rank && network_takes_time(other);
}

static bool can_be_held_up(const struct network *network, const struct stage *own) {
    const struct station *station = &network->stations[own->station];
    return network_takes_time(own) && (own->rank > 0 || network_is_processor_sharing(station)) &&
           network_visitors(network, own->station) > station->servers;
}

/* A closed chain comes faster than its flow while all its customers are elsewhere. */
static void add_overtaker(const struct network *network, const double *flows, size_t index,
                          const struct stage *own, struct overtakers *overtakers) {
    const struct stage *other = &network->stages[index];
    const struct chain *chain = &network->chains[other->chain];
    double elsewhere = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (stage->chain != other->chain) {
            continue;
        }
        if (network_takes_time(stage) && !overtakes(stage, own)) {
            elsewhere += flows[i] * distribution_mean(&stage->time);
            overtakers->regular = overtakers->regular || visits_are_regular(&stage->time);
        }
        overtakers->regular =
            overtakers->regular || (stage->has_arrivals && visits_are_regular(&stage->arrivals));
    }
    const double rate =
        flows[index] * (chain->open ? 1 : (double)chain->population / fmax(elsewhere, LEAST_SHARE));
    overtakers->rate += rate;
    overtakers->load += rate * distribution_mean(&other->time);
}

static double stage_total(const struct outcome *outcome, size_t stage, enum stage_sum sum) {
    return outcome_total(outcome, network_stage_sums(stage) + sum);
}

static struct visit_prospects prospects_of(const struct network *network, const double *flows,
                                           const struct outcome *outcome, const struct stage *own) {
    const struct station *station = &network->stations[own->station];
    const size_t sums = network_station_sums(network, own->station);
    const double time = outcome_total(outcome, SUM_TIME);
    const double busy = outcome_total(outcome, sums + STATION_BUSY);
    const double delivered = outcome_total(outcome, sums + STATION_DELIVERED);
    struct visit_prospects prospects = {
        .time = &own->time,
        .speed = station->speed_count > 0 && delivered > 0 ? delivered / busy : 1,
        .servers = station->servers,
        .preempt = station->preempt,
    };
    double taken = busy + outcome_total(outcome, sums + STATION_BLOCKED);
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *other = &network->stages[i];
        if (other->station != own->station) {
            continue;
        }
        const double serving =
            (stage_total(outcome, i, STAGE_WORK) - stage_total(outcome, i, STAGE_WORK_UNDONE)) /
            prospects.speed;
        if (overtakes(other, own)) {
            add_overtaker(network, flows, i, own, &prospects.overtakers);
            prospects.ahead += fmax(0, stage_total(outcome, i, STAGE_AREA) - serving) / time *
                               distribution_mean(&other->time) / prospects.speed;
        } else {
            taken -= serving;
        }
    }
    prospects.free = (double)station->servers - taken / time;
    if (prospects.overtakers.regular) { /* their own services use up a part of each gap */
        prospects.overtakers.rate /= fmax(prospects.free / (double)station->servers, LEAST_SHARE);
    }
    return prospects;
}

/* Under processor sharing a visit stays longer where there are more to share with, but slows each
 * of them less. So its service stands for its stay. */
static struct visits visits_of(const struct engine *engine, const struct outcome *outcome,
                               size_t index) {
    const struct network *network = &engine->model->network;
    const struct stage *own = &network->stages[index];
    const struct station *station = &network->stations[own->station];
    if (!can_be_held_up(network, own)) {
        return (struct visits){0};
    }
    const double *flows = engine->plan;
    const struct chain *chain = &network->chains[own->chain];
    struct visits visits = {
        .ended = network_stage_sums(index) + STAGE_VISITS,
        .change = network_stage_sums(index) + STAGE_NUMBER_CHANGE,
        .rate = flows[index],
        .room = (double)(chain->open ? network_visitors(network, own->station) : chain->population),
    };
    if (network_is_processor_sharing(station)) {
        visits.stay = distribution_mean(&own->time) / (double)station->servers;
    } else if (outcome_total(outcome, visits.ended) < VISITS_ENOUGH) {
        const struct visit_prospects prospects = prospects_of(network, flows, outcome, own);
        visits_bound(&prospects, &visits);
    }
    if (own->has_patience && station->preempt == PREEMPT_NONE &&
        network_has_priorities(station)) { /* one that is pre-empted no longer gives up */
        visits.stay = fmin(visits.stay, distribution_mean(&own->patience));
    }
    return visits;
}

static enum visit_part part_of(const struct network *network, const struct metric *metric,
                               size_t stage) {
    if (metric->kind == METRIC_STATION_UTILIZATION) {
        return metric->index == network->stages[stage].station ? VISIT_PART_WORK : VISIT_PART_NONE;
    }
    const bool of_several = metric_definition(metric->kind)->subject != OF_STAGE;
    return of_several && network_holds_waiting(network, metric, stage) ? VISIT_PART_STAY
                                                                       : VISIT_PART_NONE;
}

/* A stage's own metrics have their minimum counts. */
void network_allow_for_overtaking(struct engine *engine) {
    const struct network *network = &engine->model->network;
    for (size_t i = 0; i < network->stage_count; i++) {
        if (!can_be_held_up(network, &network->stages[i])) {
            continue;
        }
        engine->class_count = network->stage_count;
        engine->visits_of = visits_of;
        for (size_t k = 0; k < engine->metrics->count; k++) {
            enum visit_part *part = &engine->estimands[k].visit_part;
            *part =
                *part == VISIT_PART_NONE ? part_of(network, &engine->metrics->items[k], i) : *part;
        }
    }
}
