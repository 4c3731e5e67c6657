/* The one event of a network, the end of a service, and all that follows from it.
 *
 * At a shared desk every service under way advances at the same rate, so the order of their ends
 * is fixed when they begin: a change of rate moves one calendar entry and no task (virtual time).
 *
 * `plain` is a constant wherever these functions are inlined, so the compiler makes a second,
 * shorter loop for networks that need none of what it guards. */
#include "sim/network/events/queue.h"
#include "sim/network/events/state.h"

#define HOT __attribute__((always_inline)) static inline

HOT double draw_work(struct net *net, struct stop *stop, uint32_t customer) {
    const double work = sampler_draw(&stop->times, &net->stream);
    net->customers[customer].drawn = net->now;
    stop->sums[STAGE_DRAWS]++;
    stop->sums[STAGE_WORK] += work;
    return work;
}

static double shared_rate(const struct desk *desk) {
    const struct station *station = desk->station;
    const size_t step = desk->present < station->speed_count ? desk->present : station->speed_count;
    const double speed = step > 0 ? station->speeds[step - 1] : 1;
    return desk->serving > desk->servers ? speed * desk->servers / desk->serving : speed;
}

static void begin_task(struct net *net, struct desk *desk, uint32_t index) {
    struct customer *customer = &net->customers[index];
    struct stop *stop = &net->stops[customer->stage];
    const double work = customer->work > 0 ? customer->work : draw_work(net, stop, index);
    customer->work = 0;
    tasks_add(net, desk, (struct task){desk->served + work, index});
}

static void interrupt(struct net *net, struct desk *desk, struct line *line) {
    const uint32_t index = line->latest;
    struct customer *customer = &net->customers[index];
    const double left = desk->tasks[customer->place_in_tasks].end - desk->served;
    tasks_remove(net, desk, index);
    line_add_in_front(net, line, index);
    if (desk->station->preempt == PREEMPT_RESUME) {
        customer->work = left;
    } else {
        net->stops[customer->stage].sums[STAGE_WORK_UNDONE] += left;
    }
}

/* A service that ends at this very instant frees its server first, and loses nothing. */
static void preempt(struct net *net, struct desk *desk) {
    struct line *lowest = &desk->lines[desk->line_count - 1];
    while (desk->present > desk->serving && desk->tasks[0].end > desk->served) {
        struct line *highest = desk_first_line(desk);
        while (lowest->latest == NET_NONE) {
            lowest--;
        }
        if (lowest <= highest) {
            return;
        }
        interrupt(net, desk, lowest);
        begin_task(net, desk, line_take(net, highest));
    }
}

/* After one customer has come or gone. */
static void review_shared(struct net *net, struct desk *desk) {
    if (desk->present > desk->serving && desk->serving < desk->seats) {
        begin_task(net, desk, line_take(net, desk_first_line(desk)));
    }
    if (desk->station->preempt != PREEMPT_NONE) {
        preempt(net, desk);
    }
    desk->rate = shared_rate(desk);
    const double left = desk->serving > 0 ? desk->tasks[0].end - desk->served : INFINITY;
    calendar_set(&net->calendar, desk->slot, net->now + (left > 0 ? left / desk->rate : 0), 0);
}

HOT void begin_single(struct net *net, struct desk *desk, struct stop *stop, uint32_t customer) {
    desk->serving = customer;
    calendar_set(&net->calendar, desk->slot, net->now + draw_work(net, stop, customer), 0);
}

HOT void join_desk(struct net *net, struct stop *stop, uint32_t customer, bool plain) {
    struct desk *desk = stop->desk;
    desk_pass_time(desk, net->now, plain);
    if (desk->present++ == 0 && desk->kind == DESK_SINGLE) {
        begin_single(net, desk, stop, customer);
        return;
    }
    line_add(net, stop->line, customer);
    if (desk->kind == DESK_POOLED) {
        const double own = net->now + sampler_draw(&stop->times, &net->stream);
        const double others = calendar_time(&net->calendar, desk->slot);
        calendar_set(&net->calendar, desk->slot, own < others ? own : others, 0);
    } else if (!plain && desk->kind == DESK_SHARED) {
        review_shared(net, desk);
    }
}

/* No metric depends on which customer leaves a pooled desk, so it is the one that came first. */
HOT uint32_t leave_desk(struct net *net, struct desk *desk, bool plain) {
    desk_pass_time(desk, net->now, plain);
    desk->present--;
    if (!plain && desk->kind == DESK_SHARED) {
        const uint32_t customer = desk->tasks[0].customer;
        tasks_remove(net, desk, customer);
        review_shared(net, desk);
        return customer;
    }
    if (desk->kind == DESK_POOLED) {
        const uint32_t customer = line_take(net, desk->lines);
        struct sampler *times = &net->stops[net->customers[customer].stage].times;
        const double lead = sampler_draw(times, &net->stream) / desk->present;
        calendar_set(&net->calendar, desk->slot, desk->present > 0 ? net->now + lead : INFINITY, 0);
        return customer;
    }
    const uint32_t customer = desk->serving;
    if (desk->present > 0) {
        const uint32_t next = line_take(net, desk_first_line(desk));
        begin_single(net, desk, &net->stops[net->customers[next].stage], next);
    } else {
        calendar_cancel(&net->calendar, desk->slot);
    }
    return customer;
}

/* A binary search for each of a batch of uniform numbers, all in step. */
static void refill_routes(struct net *net, struct stop *stop) {
    double uniforms[NET_ROUTE_BATCH];
    stop->routes_left = NET_ROUTE_BATCH;
    if (stop->stage->route_count == 1) {
        return;
    }
    net->isa->uniforms(&net->stream.generators, uniforms, NET_ROUTE_BATCH);
    memset(stop->routes, 0, sizeof stop->routes);
    for (size_t size = stop->stage->route_count; size > 1; size -= size / 2) {
        for (size_t i = 0; i < NET_ROUTE_BATCH; i++) {
            const size_t beyond = uniforms[i] >= stop->below[stop->routes[i] + size / 2];
            stop->routes[i] = (uint16_t)(stop->routes[i] + (size / 2 & -beyond));
        }
    }
}

HOT uint32_t move_on(struct net *net, struct stop *stop) {
    if (__builtin_expect(stop->routes_left == 0, 0)) {
        refill_routes(net, stop);
    }
    const size_t route = stop->routes[--stop->routes_left];
    stop->sums[STAGE_DEPARTURES]++;
    stop->moves[route]++;
    return (uint32_t)stop->stage->routes[route].to;
}

HOT void send(struct net *net, uint32_t customer, uint32_t stage, bool plain) {
    while (!net->stops[stage].desk) {
        stage = move_on(net, &net->stops[stage]);
    }
    struct stop *stop = &net->stops[stage];
    stop_pass_time(stop, net->now, plain);
    stop->number++;
    net->customers[customer].stage = stage;
    net->customers[customer].arrived = net->now;
    join_desk(net, stop, customer, plain);
}

void net_send(struct net *net, uint32_t customer, uint32_t stage) {
    send(net, customer, stage, false);
}

HOT struct net_event step(struct net *net, bool plain) {
    struct desk *desk = &net->desks[calendar_first_slot(&net->calendar)];
    net->now = calendar_first_time(&net->calendar);
    if (__builtin_expect(net->now > net->horizon, 0)) {
        net_settle(net);
    }
    const uint32_t customer = leave_desk(net, desk, plain);
    const uint32_t from = net->customers[customer].stage;
    struct stop *stop = &net->stops[from];
    stop_pass_time(stop, net->now, plain);
    stop->number--;
    stop->sums[STAGE_STAYS] += net->now - net->customers[customer].arrived;
    send(net, customer, move_on(net, stop), plain);
    return (struct net_event){customer, from};
}

struct net_event net_step(struct net *net) {
    net->events++;
    return step(net, false);
}

void net_run(struct net *net, uint64_t events) {
    if (net->plain) {
        net->events += events;
        for (uint64_t i = 0; i < events; i++) {
            step(net, true);
        }
        return;
    }
    for (uint64_t i = 0; i < events; i++) {
        net_step(net);
    }
}
