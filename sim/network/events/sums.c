/* The network simulator's sums over a stretch of events. */
#include "sim/network/events/queue.h"
#include "sim/network/events/state.h"

static void settle_desk(struct net *net, struct desk *desk) {
    desk_pass_time(desk, net->now, false);
    for (uint32_t i = 0; desk->kind == DESK_SHARED && i < desk->serving; i++) {
        desk->tasks[i].end -= desk->served;
    }
    desk->since = desk->served = 0;
}

void net_settle(struct net *net) {
    for (size_t i = 0; i < net->network->stage_count; i++) {
        stop_pass_time(&net->stops[i], net->now, false);
        net->stops[i].since = 0;
    }
    for (uint32_t i = 0; i < net->desk_count; i++) {
        settle_desk(net, &net->desks[i]);
    }
    for (uint32_t i = 0; i < net->customer_count; i++) {
        struct customer *customer = &net->customers[i];
        net->stops[customer->stage].sums[STAGE_STAYS] += net->now - customer->arrived;
        customer->arrived = 0;
        customer->drawn -= net->now;
    }
    calendar_shift(&net->calendar, net->now);
    net->time += net->now;
    net->now = 0;
}

static double *sums_at(struct net *net, uint32_t customer) {
    return net->stops[net->customers[customer].stage].sums;
}

/* Where the customers are, and the work that they have left. The clock is at 0. */
static void take_stock(struct net *net, double sign) {
    for (uint32_t i = 0; i < net->customer_count; i++) {
        sums_at(net, i)[STAGE_NUMBER_CHANGE] += sign;
        sums_at(net, i)[STAGE_WORK_UNDONE] += sign * net->customers[i].work;
    }
    for (const struct desk *desk = net->desks; desk < net->desks + net->desk_count; desk++) {
        if (desk->kind == DESK_SINGLE && desk->present > 0) {
            sums_at(net, desk->serving)[STAGE_WORK_UNDONE] +=
                sign * calendar_time(&net->calendar, desk->slot);
        }
        for (uint32_t i = 0; desk->kind == DESK_SHARED && i < desk->serving; i++) {
            sums_at(net, desk->tasks[i].customer)[STAGE_WORK_UNDONE] += sign * desk->tasks[i].end;
        }
    }
}

void net_begin_sums(struct net *net) {
    net_settle(net);
    net->time = 0;
    net->events = 0;
    for (struct stop *stop = net->stops; stop < net->stops + net->network->stage_count; stop++) {
        memset(stop->sums, 0, sizeof stop->sums);
        memset(stop->moves, 0, stop->stage->route_count * sizeof *stop->moves);
        if (stop->histogram) {
            memset(stop->histogram, 0, (stop->last_cell + (size_t)1) * sizeof *stop->histogram);
        }
    }
    for (uint32_t i = 0; i < net->desk_count; i++) {
        net->desks[i].busy = net->desks[i].delivered = 0;
    }
    take_stock(net, -1);
}

/* A pooled desk draws no times of its own: it counts those that ended. */
static void read_stage(struct net *net, struct stop *stop) {
    for (size_t i = 0; i < stop->stage->route_count; i++) {
        net->stops[stop->stage->routes[i].to].sums[STAGE_ARRIVALS] += stop->moves[i];
    }
    if (stop->desk && stop->desk->kind == DESK_POOLED) {
        stop->sums[STAGE_DRAWS] = stop->sums[STAGE_DEPARTURES];
        stop->sums[STAGE_WORK] = stop->sums[STAGE_STAYS];
    }
}

static void read_region(const struct net *net, const struct region *region, double *own) {
    for (size_t from = 0; from < net->network->stage_count; from++) {
        const struct stop *stop = &net->stops[from];
        if (region->contains[from]) {
            own[OWN_AREA] += stop->sums[STAGE_AREA];
            continue;
        }
        for (size_t i = 0; i < stop->stage->route_count; i++) {
            own[OWN_ENTRIES] += region->contains[stop->stage->routes[i].to] ? stop->moves[i] : 0;
        }
    }
}

static void read_metric(const struct net *net, const struct metric *metric, double *own) {
    if (metric->kind == METRIC_REGION_RESPONSE_TIME) {
        read_region(net, &net->network->regions[metric->index], own);
    } else if (metric->kind == METRIC_STAGE_P_NUMBER &&
               metric->count < net->stops[metric->index].last_cell) {
        own[OWN_AREA] = net->stops[metric->index].histogram[metric->count];
    }
}

void net_end_sums(struct net *net, double *sums) {
    const struct network *network = net->network;
    net_settle(net);
    take_stock(net, 1);
    sums[SUM_EVENTS] = (double)net->events;
    sums[SUM_TIME] = net->time;
    for (size_t i = 0; i < network->stage_count; i++) {
        read_stage(net, &net->stops[i]);
    }
    for (size_t i = 0; i < network->stage_count; i++) {
        memcpy(&sums[network_stage_sums(i)], net->stops[i].sums, sizeof net->stops[i].sums);
    }
    for (const struct desk *desk = net->desks; desk < net->desks + net->desk_count; desk++) {
        double *own =
            &sums[network_station_sums(network, (size_t)(desk->station - network->stations))];
        own[STATION_BUSY] += desk->busy;
        own[STATION_DELIVERED] += desk->kind == DESK_SHARED ? desk->delivered : desk->busy;
    }
    for (size_t i = 0; i < net->metrics->count; i++) {
        read_metric(net, &net->metrics->items[i], &sums[network_own_sums(network, i)]);
    }
}
