#include "tests/support/random_open.h"

#include <gsl/gsl_rng.h>
#include <math.h>
#include <stdbool.h>

#include "base/status.h"
#include "base/text.h"

enum variety {
    EXPONENTIAL,
    PHASE_TYPE,
    ANY_TIME,
};

struct dice {
    gsl_rng *rng;
    struct random_model *model;
    enum variety variety;
};

#define WRITE(dice, ...) text_append((dice)->model->text, sizeof(dice)->model->text, __VA_ARGS__)
#define ASK(dice, ...)                                                                             \
    text_append((dice)->model->metrics, sizeof(dice)->model->metrics, __VA_ARGS__)

static int roll(const struct dice *dice, int sides) {
    return (int)gsl_rng_uniform_int(dice->rng, (unsigned long)sides);
}

static bool one_in(const struct dice *dice, int sides) {
    return roll(dice, sides) == 0;
}

static double between(const struct dice *dice, double low, double high) {
    return low * pow(high / low, gsl_rng_uniform(dice->rng));
}

static struct dice pick_up(unsigned long seed, struct random_model *model) {
    static const enum variety varieties[] = {EXPONENTIAL, EXPONENTIAL, PHASE_TYPE, PHASE_TYPE,
                                             ANY_TIME};
    struct dice dice = {gsl_rng_alloc(gsl_rng_mt19937), model, EXPONENTIAL};
    gsl_rng_set(dice.rng, seed);
    dice.variety = varieties[roll(&dice, 5)];
    *model = (struct random_model){"", ""};
    return dice;
}

/* Every one has this mean, on which the loads rest. */
static void write_time(const struct dice *dice, double mean, enum variety variety) {
    const int kind = roll(dice, (int[]){1, 4, 9}[variety]);
    if (kind == 0) {
        WRITE(dice, "{mean: %.4g}", mean);
    } else if (kind == 1) {
        WRITE(dice, "{dist: erlang, mean: %.4g, phases: %d}", mean, 2 + roll(dice, 2));
    } else if (kind == 2) {
        WRITE(dice, "{dist: hyperexponential, probs: [0.8, 0.2], means: [%.4g, %.4g]}", mean / 2,
              3 * mean);
    } else if (kind == 3) {
        WRITE(dice, "{dist: coxian, means: [%.4g, %.4g], probs: [0.4]}", mean / 2, 1.25 * mean);
    } else if (kind == 4) {
        WRITE(dice, "{dist: uniform, min: %.4g, max: %.4g}", mean / 4, 1.75 * mean);
    } else if (kind == 5) {
        WRITE(dice, "{dist: triangular, min: %.4g, mode: %.4g, max: %.4g}", mean / 4, mean / 2,
              2.25 * mean);
    } else if (kind == 6) {
        WRITE(dice, "{dist: deterministic, mean: %.4g}", mean);
    } else {
        WRITE(dice, "{dist: %s, mean: %.4g, sd: %.4g}", kind == 7 ? "gamma" : "lognormal", mean,
              mean * between(dice, 0.2, 1.3));
    }
}

void random_open_queue(unsigned long seed, struct random_model *model) {
    const struct dice dice = pick_up(seed, model);
    const bool infinite = one_in(&dice, 8);
    const int servers = one_in(&dice, 2) ? 1 : 2 + roll(&dice, 3);
    const bool bounded = !infinite && one_in(&dice, 3);
    const bool impatient = !infinite && one_in(&dice, 4);
    const bool shared = !infinite && !impatient && one_in(&dice, 5);
    const double load = between(&dice, 0.3, bounded || impatient ? 1.5 : 0.7);
    const double service = between(&dice, 0.5, 3);
    const int general = roll(&dice, 4); /* 0: the arrivals, 1: both, otherwise the service */
    WRITE(&dice, "kind: queue\narrivals: ");
    write_time(&dice, service / (load * servers), general <= 1 ? dice.variety : EXPONENTIAL);
    WRITE(&dice, "\nservice: ");
    write_time(&dice, service, general >= 1 ? dice.variety : EXPONENTIAL);
    ASK(&dice, "number,throughput,response_time,queue_length,waiting_time,p_wait,p_loss,p_abandon,"
               "p_number.0,p_number.2,wait_within.0.7");
    if (infinite) {
        WRITE(&dice, "\nservers: infinite\n");
    } else {
        WRITE(&dice, "\nservers: %d\ndiscipline: %s\n", servers, shared ? "ps" : "fcfs");
        ASK(&dice, ",utilization");
    }
    if (bounded) {
        WRITE(&dice, "capacity: %d\n", servers + 2 * roll(&dice, 3));
    }
    if (impatient) {
        WRITE(&dice, "patience: ");
        write_time(&dice, between(&dice, 0.5, 4), one_in(&dice, 3) ? dice.variety : EXPONENTIAL);
        WRITE(&dice, "\n");
    }
    gsl_rng_free(dice.rng);
}

enum {
    MOST_STATIONS = 3,
    MOST_STAGES = 6,
};

enum shape {
    PRODUCT_FORM,
    PRIORITIES,
    ANYTHING,
};

struct station_plan {
    enum {
        DELAY,
        FCFS,
        PS,
        PRIORITY
    } kind;
    int servers;
    int capacity; /* 0 for none */
    bool drops;
    bool speeds;
};

/* The open stages come first, and two more may form a closed ring. */
struct plan {
    enum shape shape;
    int stations, open, stages, population;
    struct station_plan station[MOST_STATIONS];
    int at[MOST_STAGES];
    double mean[MOST_STAGES];
    double rate[MOST_STAGES];              /* of arrivals, before they are scaled to the load */
    double next[MOST_STAGES][MOST_STAGES]; /* the rest leaves */
};

static void plan_stages(const struct dice *dice, struct plan *plan) {
    const bool one_mean = plan->shape == PRODUCT_FORM || one_in(dice, 3);
    for (int i = 0; i < plan->stages; i++) {
        plan->at[i] = i < plan->stations ? i : roll(dice, plan->stations);
        const bool passed = plan->shape != PRIORITIES && i > 0 && i < plan->open && one_in(dice, 8);
        plan->mean[i] = passed ? 0 : one_mean ? 1 + plan->at[i] / 2.0 : between(dice, 0.5, 3);
    }
    for (int i = 0; i < plan->open; i++) {
        const bool linked = plan->shape != PRIORITIES && i + 1 < plan->open && !one_in(dice, 4);
        if (linked) {
            plan->next[i][i + 1] = one_in(dice, 2) ? 0.75 : 0.5;
        }
        if (plan->shape != PRIORITIES && one_in(dice, 4)) {
            plan->next[i][roll(dice, plan->open)] += 0.125;
        }
        const bool reached = i > 0 && plan->next[i - 1][i] > 0;
        plan->rate[i] = !reached || one_in(dice, 4) ? between(dice, 0.5, 2) : 0;
        plan->mean[i] = reached || plan->mean[i] > 0 ? plan->mean[i] : 1 + plan->at[i] / 2.0;
    }
    for (int i = plan->open; i < plan->stages; i++) {
        plan->next[i][i == plan->open ? i + 1 : i - 1] = 1;
    }
}

/* Whether customers come to the station only from earlier ones, so that blocking has no cycle. */
static bool fed_from_before(const struct plan *plan, int station) {
    bool forward = true;
    for (int i = 0; i < plan->stages; i++) {
        for (int j = 0; j < plan->stages; j++) {
            forward &= plan->next[i][j] == 0 || plan->at[j] != station ||
                       (plan->at[i] <= station && plan->mean[i] > 0);
        }
    }
    return forward;
}

static void plan_station(const struct dice *dice, struct plan *plan, int index) {
    struct station_plan *station = &plan->station[index];
    const bool closed = plan->population > 0 &&
                        (plan->at[plan->open] == index || plan->at[plan->open + 1] == index);
    station->kind = plan->shape == PRIORITIES ? PRIORITY
                    : one_in(dice, 6)         ? DELAY
                                              : 1 + roll(dice, plan->shape == ANYTHING ? 3 : 2);
    station->servers = 1 + one_in(dice, plan->shape == PRIORITIES ? 6 : 3);
    station->speeds = plan->shape != PRIORITIES && station->servers == 1 && one_in(dice, 6);
    if (plan->shape == ANYTHING && station->kind != DELAY && !one_in(dice, 3)) {
        const bool may_block = fed_from_before(plan, index);
        station->drops = !closed && (!may_block || one_in(dice, 3));
        station->capacity = station->drops || may_block
                                ? station->servers + roll(dice, 3) + closed * plan->population
                                : 0;
    }
}

/* The highest load with no losses. Where there is blocking a customer may hold a server during
 * any other's service, and so the load is that of one server doing all the work. */
static double highest_load(const struct plan *plan) {
    double flow[MOST_STAGES] = {0};
    for (int round = 0; round < 200; round++) {
        for (int j = 0; j < plan->open; j++) {
            double in = plan->rate[j];
            for (int i = 0; i < plan->open; i++) {
                in += flow[i] * plan->next[i][j];
            }
            flow[j] = in;
        }
    }
    double highest = 0;
    double total = 0;
    bool coupled = false;
    for (int k = 0; k < plan->stations; k++) {
        const struct station_plan *station = &plan->station[k];
        double work = 0;
        for (int i = 0; i < plan->open; i++) {
            work += plan->at[i] == k ? flow[i] * plan->mean[i] : 0;
        }
        highest = fmax(highest, work / station->servers);
        total += work;
        coupled |= station->kind == PRIORITY || (station->capacity > 0 && !station->drops);
    }
    return coupled && plan->stations > 1 ? total * (1 + plan->population) : highest;
}

/* Open stages outrank closed ones, which could otherwise starve them. */
static void write_order(const struct dice *dice, const struct plan *plan, int station) {
    static const char *const preempts[] = {"none", "resume", "restart"};
    WRITE(dice, ", discipline: priority, preempt: %s, order: [",
          preempts[roll(dice, dice->variety == EXPONENTIAL ? 3 : 2)]);
    for (int i = 0, first = roll(dice, plan->open); i < plan->stages; i++) {
        const int stage = i < plan->open ? (first + i) % plan->open : i;
        if (plan->at[stage] == station) {
            WRITE(dice, "s%d, ", stage);
        }
    }
    WRITE(dice, "]");
}

static void write_station(const struct dice *dice, const struct plan *plan, int index) {
    const struct station_plan *station = &plan->station[index];
    if (station->kind == DELAY) {
        WRITE(dice, "  k%d: {servers: infinite}\n", index);
        return;
    }
    WRITE(dice, "  k%d: {servers: %d%s%s", index, station->servers,
          station->speeds ? ", speeds: [1, 1.7, 1.2]" : "",
          station->kind == PS ? ", discipline: ps" : "");
    if (station->kind == PRIORITY) {
        write_order(dice, plan, index);
    }
    if (station->capacity > 0) {
        WRITE(dice, ", capacity: %d, when_full: %s", station->capacity,
              station->drops ? "drop" : "block");
    }
    WRITE(dice, "}\n");
    ASK(dice, ",k%d.utilization,k%d.blocked", index, index);
}

static void ask_stage(const struct dice *dice, int stage, bool open) {
    static const char *const names[] = {"number",       "throughput",     "response_time",
                                        "queue_length", "waiting_time",   "p_wait",
                                        "p_number.1",   "wait_within.0.7"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        ASK(dice, ",s%d.%s", stage, names[i]);
    }
    if (open) {
        ASK(dice, ",s%d.p_loss,s%d.p_abandon", stage, stage);
    } else {
        ASK(dice, ",s%d.cycle_time", stage);
    }
}

static void write_stage(const struct dice *dice, const struct plan *plan, int stage) {
    const struct station_plan *station = &plan->station[plan->at[stage]];
    const bool open = stage < plan->open;
    const bool must_be_exponential = plan->shape == PRODUCT_FORM && station->kind == FCFS;
    WRITE(dice, "  s%d: {at: k%d, time: ", stage, plan->at[stage]);
    write_time(dice, plan->mean[stage],
               must_be_exponential || plan->mean[stage] == 0 ? EXPONENTIAL : dice->variety);
    if (plan->shape == ANYTHING && open && plan->mean[stage] > 0 &&
        (station->kind == FCFS || station->kind == PRIORITY) && one_in(dice, 3)) {
        WRITE(dice, ", patience: ");
        write_time(dice, between(dice, 1, 6), dice->variety == ANY_TIME ? ANY_TIME : EXPONENTIAL);
    }
    double left = 1;
    WRITE(dice, ", next: {");
    for (int j = 0; j < plan->stages; j++) {
        if (plan->next[stage][j] > 0) {
            WRITE(dice, "s%d: %g, ", j, plan->next[stage][j]);
            left -= plan->next[stage][j];
        }
    }
    if (open) {
        WRITE(dice, "exit: %g", left);
    }
    WRITE(dice, "}}\n");
    ask_stage(dice, stage, open);
}

static void write_arrivals(const struct dice *dice, const struct plan *plan) {
    const double scale = between(dice, 0.3, 0.7) / highest_load(plan);
    WRITE(dice, "arrivals:\n");
    for (int i = 0; i < plan->open; i++) {
        if (plan->rate[i] > 0) {
            WRITE(dice, "  s%d: ", i);
            write_time(dice, 1 / (scale * plan->rate[i]),
                       plan->shape == ANYTHING && one_in(dice, 3) ? dice->variety : EXPONENTIAL);
            WRITE(dice, "\n");
        }
    }
}

void random_open_network(unsigned long seed, struct random_model *model) {
    const struct dice dice = pick_up(seed, model);
    struct plan plan = {.shape =
                            (enum shape[]){PRODUCT_FORM, PRIORITIES, ANYTHING, ANYTHING}[seed % 4]};
    plan.stations = plan.shape == PRIORITIES ? 1 : (int[]){1, 2, 2, 2, 3}[roll(&dice, 5)];
    plan.population = plan.shape != PRIORITIES && one_in(&dice, 3) ? 1 + roll(&dice, 2) : 0;
    plan.open = plan.population > 0 ? 1 + roll(&dice, 2) : 2 + roll(&dice, 2);
    plan.stages = plan.open + (plan.population > 0 ? 2 : 0);
    plan_stages(&dice, &plan);
    for (int i = 0; i < plan.stations; i++) {
        plan_station(&dice, &plan, i);
    }
    WRITE(&dice, "kind: network\nregions: {r: [s0%s]}\n", plan.open > 2 ? ", s1" : "");
    ASK(&dice, "number,throughput,response_time,r.number,r.response_time");
    if (plan.population > 0) {
        WRITE(&dice, "population: {s%d: %d}\n", plan.open, plan.population);
    }
    write_arrivals(&dice, &plan);
    WRITE(&dice, "stations:\n");
    for (int i = 0; i < plan.stations; i++) {
        write_station(&dice, &plan, i);
    }
    WRITE(&dice, "stages:\n");
    for (int i = 0; i < plan.stages; i++) {
        write_stage(&dice, &plan, i);
    }
    gsl_rng_free(dice.rng);
}
