#include <math.h>
#include <stdlib.h>

#include "tests/validate/audit/naive.h"

enum {
    MOST_CUSTOMERS = 2000,
    MOST_STAGES = 64,
};

#define OUT SIZE_MAX

enum activity {
    WAITING,
    SERVING,
    BLOCKED,
    GONE,
};

struct customer {
    enum activity activity;
    size_t name, stage, next, row;
    size_t ticket; /* in order of arrival, or of being blocked */
    double work, deadline;
    double number; /* its last gap or service over the mean */
    bool drawn;
};

struct shop {
    struct naive *naive;
    const struct network *network;
    size_t count, names, tickets, services;
    struct customer customers[MOST_CUSTOMERS];
    double arrivals[MOST_STAGES], gaps[MOST_STAGES], repeated[MOST_STAGES];
};

static const struct stage *stage_of(const struct shop *shop, const struct customer *customer) {
    return &shop->network->stages[customer->stage];
}

static bool is_at(const struct shop *shop, const struct customer *customer, size_t station,
                  enum activity activity) {
    return customer->activity == activity && stage_of(shop, customer)->station == station;
}

static size_t count_at(struct shop *shop, size_t station, enum activity least, enum activity most) {
    size_t count = 0;
    for (struct customer *c = shop->customers; c < shop->customers + shop->count; c++) {
        count +=
            c->activity >= least && c->activity <= most && stage_of(shop, c)->station == station;
    }
    return count;
}

static bool is_full(struct shop *shop, size_t station) {
    const size_t capacity = shop->network->stations[station].capacity;
    return capacity > 0 && count_at(shop, station, WAITING, BLOCKED) >= capacity;
}

static double speed_at(struct shop *shop, size_t index) {
    const struct station *station = &shop->network->stations[index];
    const size_t present = station->speed_count > 0 ? count_at(shop, index, WAITING, BLOCKED) : 0;
    const size_t at = present < station->speed_count ? present : station->speed_count;
    const double speed = at > 0 ? station->speeds[at - 1] : 1;
    if (station->discipline != STATION_PS) {
        return speed;
    }
    const double free = (double)station->servers - (double)count_at(shop, index, BLOCKED, BLOCKED);
    return speed * fmin(1, fmax(free, 0) / (double)count_at(shop, index, SERVING, SERVING));
}

static struct naive_row *row_of(const struct shop *shop, const struct customer *customer) {
    return &shop->naive->rows[customer->row];
}

static void add_row(struct shop *shop, struct customer *customer, double arrival) {
    customer->row =
        naive_add(shop->naive, (struct naive_row){arrival, INFINITY, INFINITY, INFINITY,
                                                  customer->name, customer->stage, 0, ""});
}

static void close_row(const struct shop *shop, const struct customer *customer,
                      const char *outcome) {
    struct naive_row *row = row_of(shop, customer);
    row->end = row->depart = shop->naive->now;
    row->outcome = outcome;
}

static void start(struct shop *shop, struct customer *customer) {
    const struct distribution *time = &stage_of(shop, customer)->time;
    double *repeated = &shop->repeated[customer->stage];
    if (!customer->drawn) {
        customer->work = shop->naive->slip == SLIP_NUMBER_REUSED ? customer->number * time->mean
                         : *repeated > 0                         ? *repeated
                                                                 : naive_draw(shop->naive, time);
        *repeated =
            shop->naive->slip == SLIP_NUMBER_REPEATED && *repeated == 0 ? customer->work : 0;
        customer->number = customer->work / time->mean;
    }
    customer->drawn = true;
    customer->activity = SERVING;
    customer->deadline = INFINITY;
    row_of(shop, customer)->start = shop->naive->now;
}

/* The first, or with `last` the last, by priority and then by ticket, or by its reverse. */
static struct customer *pick(struct shop *shop, size_t station, enum activity activity, bool last,
                             bool reverse) {
    struct customer *best = NULL;
    for (struct customer *c = shop->customers; c < shop->customers + shop->count; c++) {
        if (!is_at(shop, c, station, activity)) {
            continue;
        }
        const size_t rank = stage_of(shop, c)->rank;
        const bool before =
            best && (rank != stage_of(shop, best)->rank ? rank < stage_of(shop, best)->rank
                                                        : (c->ticket < best->ticket) != reverse);
        best = !best || before != last ? c : best;
    }
    return best;
}

static struct customer *choose(struct shop *shop, size_t station, enum activity activity,
                               enum slip slip) {
    return pick(shop, station, activity, activity == SERVING, shop->naive->slip == slip);
}

static void note_slip(struct shop *shop, const struct customer *chosen) {
    if (chosen != pick(shop, stage_of(shop, chosen)->station, chosen->activity,
                       chosen->activity == SERVING, false)) {
        naive_slipped(shop->naive);
    }
}

static void dispatch(struct shop *shop, size_t index) {
    const struct station *station = &shop->network->stations[index];
    for (struct customer *next; (next = choose(shop, index, WAITING, SLIP_NEWEST_FIRST));) {
        if (!station->infinite && station->discipline != STATION_PS &&
            count_at(shop, index, SERVING, BLOCKED) >= station->servers) {
            struct customer *victim = choose(shop, index, SERVING, SLIP_WRONG_VICTIM);
            if (station->preempt == PREEMPT_NONE || !victim ||
                stage_of(shop, victim)->rank <= stage_of(shop, next)->rank) {
                return;
            }
            note_slip(shop, victim);
            close_row(shop, victim, "preempted");
            add_row(shop, victim, row_of(shop, victim)->arrival);
            victim->activity = WAITING;
            victim->drawn = station->preempt == PREEMPT_RESUME;
        }
        note_slip(shop, next);
        start(shop, next);
    }
}

static size_t route(const struct shop *shop, size_t from, double u) {
    const struct stage *stage = &shop->network->stages[from];
    for (size_t r = 0; r < stage->route_count; r++) {
        u -= stage->routes[r].probability;
        if (u < 0 || (r + 1 == stage->route_count && stage->exit == 0)) {
            return stage->routes[r].to;
        }
    }
    return OUT;
}

static size_t pass_through(const struct shop *shop, size_t stage) {
    while (stage != OUT && shop->network->stages[stage].time.kind == DIST_ZERO) {
        stage = route(shop, stage, gsl_rng_uniform(shop->naive->rng));
    }
    return stage;
}

/* The customer is nowhere. */
static void join(struct shop *shop, struct customer *customer, size_t index, bool lost) {
    if (index == OUT) {
        return;
    }
    const struct stage *stage = &shop->network->stages[index];
    customer->stage = index;
    add_row(shop, customer, shop->naive->now);
    if (lost) {
        close_row(shop, customer, "lost");
        return;
    }
    customer->activity = WAITING;
    customer->ticket = shop->tickets++;
    customer->drawn = false;
    customer->deadline = stage->has_patience
                             ? shop->naive->now + naive_draw(shop->naive, &stage->patience)
                             : INFINITY;
    dispatch(shop, stage->station);
}

static size_t station_of(const struct shop *shop, size_t stage) {
    return stage == OUT ? OUT : shop->network->stages[stage].station;
}

static struct customer *unblocked(struct shop *shop, size_t station) {
    struct customer *oldest = NULL;
    struct customer *newest = NULL;
    for (struct customer *c = shop->customers; c < shop->customers + shop->count; c++) {
        if (c->activity == BLOCKED && station_of(shop, c->next) == station) {
            oldest = !oldest || c->ticket < oldest->ticket ? c : oldest;
            newest = !newest || c->ticket > newest->ticket ? c : newest;
        }
    }
    if (!oldest || is_full(shop, station) || shop->naive->slip != SLIP_NEWEST_UNBLOCKED) {
        return is_full(shop, station) ? NULL : oldest;
    }
    if (newest != oldest) {
        naive_slipped(shop->naive);
    }
    return newest;
}

static void leave(struct shop *shop, struct customer *customer, bool dropped) {
    for (; customer; dropped = false) {
        const size_t station = stage_of(shop, customer)->station;
        row_of(shop, customer)->depart = shop->naive->now;
        customer->activity = GONE;
        if (shop->naive->slip != SLIP_KEEPS_SERVER) {
            dispatch(shop, station);
        }
        join(shop, customer, customer->next, dropped);
        dispatch(shop, station);
        customer = unblocked(shop, station);
    }
}

static void finish(struct shop *shop, struct customer *customer) {
    const double u = shop->naive->slip == SLIP_ROUTE_BY_SERVICE ? exp(-customer->number)
                                                                : gsl_rng_uniform(shop->naive->rng);
    customer->next = pass_through(shop, route(shop, customer->stage, u));
    const size_t to = station_of(shop, customer->next);
    const bool full = to != OUT && to != stage_of(shop, customer)->station && is_full(shop, to);
    shop->services++;
    row_of(shop, customer)->end = shop->naive->now;
    if (full && shop->network->stations[to].when_full == FULL_BLOCK) {
        customer->activity = BLOCKED;
        customer->ticket = shop->tickets++;
    } else {
        leave(shop, customer, full);
    }
}

static void enter(struct shop *shop, size_t first, double number) {
    const size_t stage = pass_through(shop, first);
    struct customer *customer = shop->customers;
    while (customer < shop->customers + shop->count && customer->activity != GONE) {
        customer++;
    }
    shop->count += customer == shop->customers + shop->count;
    *customer = (struct customer){GONE, shop->names + 1, .number = number};
    shop->names += stage != OUT;
    join(shop, customer, stage, stage != OUT && is_full(shop, station_of(shop, stage)));
}

static void schedule_arrival(struct shop *shop, size_t index) {
    const struct stage *stage = &shop->network->stages[index];
    shop->gaps[index] = stage->has_arrivals ? naive_draw(shop->naive, &stage->arrivals) : INFINITY;
    shop->arrivals[index] = shop->naive->now + shop->gaps[index];
}

/* At one instant services end first, then patience runs out, and then arrivals come. */
static bool take_event(struct shop *shop) {
    double speeds[MOST_STAGES];
    for (size_t i = 0; i < shop->network->station_count; i++) {
        speeds[i] = speed_at(shop, i);
    }
    double time = INFINITY;
    struct customer *first = NULL;
    for (struct customer *c = shop->customers; c < shop->customers + shop->count; c++) {
        const double due =
            c->activity == WAITING ? c->deadline
            : c->activity == SERVING && speeds[stage_of(shop, c)->station] > 0
                ? shop->naive->now + fmax(c->work, 0) / speeds[stage_of(shop, c)->station]
                : INFINITY;
        if (due < time || (first && due == time && c->activity > first->activity)) {
            time = due;
            first = c;
        }
    }
    size_t stream = OUT;
    for (size_t s = 0; s < shop->network->stage_count; s++) {
        stream = shop->arrivals[s] < time ? s : stream;
        time = fmin(time, shop->arrivals[s]);
    }
    if (stream == OUT && !first) {
        return false;
    }
    for (struct customer *c = shop->customers; c < shop->customers + shop->count; c++) {
        c->work -= c->activity == SERVING
                       ? speeds[stage_of(shop, c)->station] * (time - shop->naive->now)
                       : 0;
    }
    shop->naive->now = time;
    if (stream != OUT) {
        enter(shop, stream, shop->gaps[stream] / shop->network->stages[stream].arrivals.mean);
        schedule_arrival(shop, stream);
    } else if (first->activity == SERVING) {
        finish(shop, first);
    } else {
        close_row(shop, first, "abandoned");
        first->next = OUT;
        leave(shop, first, false);
    }
    return true;
}

void naive_network(struct naive *naive) {
    struct shop *shop = calloc(1, sizeof *shop);
    if (!shop || naive->model->network.stage_count > MOST_STAGES) {
        abort();
    }
    shop->naive = naive;
    shop->network = &naive->model->network;
    for (size_t s = 0; s < shop->network->stage_count; s++) {
        schedule_arrival(shop, s);
        for (size_t i = 0; i < shop->network->stages[s].population; i++) {
            enter(shop, s, 1);
        }
    }
    while (shop->services < naive->visits && shop->count < MOST_CUSTOMERS && take_event(shop)) {
    }
    free(shop);
}
