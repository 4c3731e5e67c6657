#include "tests/support/random_model.h"

#include <gsl/gsl_rng.h>
#include <math.h>

#include "base/text.h"

struct dice {
    gsl_rng *rng;
    struct random_model *model;
    bool fixed_routes, single_file; /* of a network: no chords; only first-come single servers */
    int variety;                    /* 0: exponential times, 1: phase-type, 2: any */
};

#define WRITE(dice, ...) text_append((dice)->model->text, sizeof(dice)->model->text, __VA_ARGS__)
#define ASK(dice, ...)                                                                             \
    text_append((dice)->model->metrics, sizeof(dice)->model->metrics, __VA_ARGS__)

static int roll(const struct dice *dice, int sides) {
    return (int)gsl_rng_uniform_int(dice->rng, (unsigned long)sides);
}

static double between(const struct dice *dice, double low, double high) {
    return low * pow(high / low, gsl_rng_uniform(dice->rng));
}

static struct dice pick_up(unsigned long seed, struct random_model *model) {
    struct dice dice = {gsl_rng_alloc(gsl_rng_mt19937), model, seed % 4 == 3, seed % 8 == 7, 0};
    gsl_rng_set(dice.rng, seed);
    dice.variety = (int[]){0, 0, 1, 1, 2}[roll(&dice, 5)];
    *model = (struct random_model){"", ""};
    return dice;
}

static void write_time(const struct dice *dice, double mean, int variety) {
    static const char *const spread[] = {"normal", "lognormal", "gamma"};
    const int kind = roll(dice, (int[]){1, 4, 11}[variety]);
    const double sd = mean * between(dice, 0.2, 1.5);
    if (kind == 0) {
        WRITE(dice, "{mean: %.4g}", mean);
    } else if (kind == 1) {
        WRITE(dice, "{dist: erlang, mean: %.4g, phases: %d}", mean, 2 + roll(dice, 2));
    } else if (kind == 2) {
        WRITE(dice, "{dist: hyperexponential, probs: [0.8, 0.2], means: [%.4g, %.4g]}", mean / 2,
              3 * mean);
    } else if (kind == 3) {
        WRITE(dice, "{dist: coxian, means: [%.4g, %.4g], probs: [0.4]}", mean / 2, 1.25 * mean);
    } else if (kind == 6) {
        WRITE(dice, "{dist: triangular, min: %.4g, mode: %.4g, max: %.4g}", mean / 4, mean / 2,
              2.25 * mean);
    } else if (kind == 7) {
        WRITE(dice, "{dist: deterministic, mean: %.4g}", mean);
    } else if (kind == 4) {
        WRITE(dice, "{dist: uniform, min: %.4g, max: %.4g}", mean / 4, 1.75 * mean);
    } else if (kind == 5) {
        WRITE(dice, "{dist: weibull, shape: %.4g, scale: %.4g}", between(dice, 0.7, 3), mean);
    } else {
        WRITE(dice, "{dist: %s, mean: %.4g, sd: %.4g}", spread[kind - 8], mean, sd);
    }
}

static void write_modules(const struct dice *dice, bool spares) {
    const bool one_mean = roll(dice, 3) == 0;
    const bool any_failure = !spares && roll(dice, 3) == 0;
    WRITE(dice, "modules:\n");
    for (int i = 0, count = 1 + roll(dice, spares ? 2 : 3); i < count; i++) {
        WRITE(dice, "  m%d:\n    needed: %d\n    failure: ", i, 1 + (roll(dice, 3) == 0));
        write_time(dice, between(dice, 2, 12), any_failure ? 2 : 0);
        WRITE(dice, "\n    repair: ");
        write_time(dice, one_mean ? 1 : between(dice, 0.4, 2),
                   spares && dice->variety == 2 ? 1 : dice->variety);
        WRITE(dice, "\n    spares: %d\n", spares ? roll(dice, 3) : 0);
        WRITE(dice, "    dormancy: %g\n", roll(dice, 3) / 2.0);
    }
}

static void write_fixed_or_not(const struct dice *dice, int mean) {
    WRITE(dice, roll(dice, 3) ? "{dist: deterministic, mean: %d}" : "{mean: %d}", mean);
}

/* Whole times, so that events coincide and patterns last. */
static void write_fixed_times(const struct dice *dice) {
    const int machines = 1 + roll(dice, 4);
    WRITE(dice, "kind: fleet\nmachines: %d\nrepairers: %d\nmodules:\n", machines,
          roll(dice, 2) ? machines : 1 + roll(dice, machines));
    for (int i = 0, count = 1 + roll(dice, 2); i < count; i++) {
        WRITE(dice, "  m%d:\n    needed: %d\n    failure: ", i, 1 + (roll(dice, 4) == 0));
        write_fixed_or_not(dice, 2 + 2 * roll(dice, 6));
        WRITE(dice, "\n    repair: ");
        write_fixed_or_not(dice, 1 + roll(dice, 2));
        WRITE(dice, "\n");
    }
    ASK(dice, "availability,down,utilization,throughput,waiting_time,p_down.0,p_down.%d", machines);
}

/* Regular repairs that are thrown away make congestion feed itself. */
static void write_restarts_near_saturation(const struct dice *dice) {
    const int machines = (int)between(dice, 3, 40);
    WRITE(dice, "kind: fleet\nmachines: %d\ndiscipline: stopped-first\npreempt: restart\n",
          machines);
    WRITE(dice, "modules:\n  m0:\n    spares: 1\n    dormancy: 0\n    failure: {mean: %.4g}\n",
          machines / between(dice, 0.7, 1.1));
    WRITE(dice, "    repair: {dist: erlang, mean: 1, phases: %d}\n", 2 + roll(dice, 5));
    ASK(dice, "availability,down,utilization,throughput,waiting_time,p_down.0");
}

static void write_any_fleet(const struct dice *dice) {
    static const char *const disciplines[] = {"fcfs", "random", "stopped-first", "priority"};
    static const char *const preempts[] = {"none", "resume", "restart"};
    const bool spares = roll(dice, 2);
    const int machines = 1 + roll(dice, spares ? 3 : 6);
    const int repairers = 1 + roll(dice, 3);
    const int discipline = roll(dice, 4);
    WRITE(dice, "kind: fleet\nmachines: %d\nrepairers: %d\n", machines, repairers);
    WRITE(dice, "discipline: %s\n", disciplines[discipline]);
    WRITE(dice, "preempt: %s\n", preempts[discipline >= 2 ? roll(dice, 3) : 0]);
    WRITE(dice, "pool: %d\n", spares || roll(dice, 3) ? 0 : 1 + roll(dice, 2));
    WRITE(dice, "economics: {revenue: 3, repairer_cost: 1}\n");
    write_modules(dice, spares);
    ASK(dice, "availability,down,utilization,throughput,waiting_time,profit,p_down.0,p_down.%d",
        machines);
    if (roll(dice, 2)) {
        ASK(dice,
            ",p_wait,waiting_variance,wait_within.0.7,machine.1.availability,repairer.%d."
            "utilization",
            1 + roll(dice, repairers));
    }
    if (roll(dice, 4) == 0) {
        ASK(dice, ",time_to_stop,availability_at.2.5");
    }
}

void random_model_fleet(unsigned long seed, struct random_model *model) {
    const struct dice dice = pick_up(seed, model);
    if (seed % 8 == 3) {
        write_fixed_times(&dice);
    } else if (seed % 8 == 7) {
        write_restarts_near_saturation(&dice);
    } else {
        write_any_fleet(&dice);
    }
    gsl_rng_free(dice.rng);
}

static void write_station(const struct dice *dice, int station, const int *at, int stages) {
    static const char *const preempts[] = {"none", "resume", "restart"};
    const int kind = dice->single_file ? 2 : roll(dice, 5);
    const int servers = 1 + (!dice->single_file && roll(dice, 3) == 0);
    if (kind == 0) {
        WRITE(dice, "  k%d: {servers: infinite}\n", station);
        return;
    }
    WRITE(dice, "  k%d: {servers: %d", station, servers);
    ASK(dice, ",k%d.utilization", station);
    if (servers == 1 && roll(dice, 4) == 0) {
        WRITE(dice, ", speeds: [0.8, 1.7, 1.2]");
    }
    if (kind == 1) {
        WRITE(dice, ", discipline: ps");
    } else if (kind >= 3) {
        WRITE(dice, ", discipline: priority, preempt: %s, order: [", preempts[roll(dice, 3)]);
        for (int i = 0, first = roll(dice, stages); i < stages; i++) {
            if (at[(first + i) % stages] == station) {
                WRITE(dice, "s%d, ", (first + i) % stages);
            }
        }
        WRITE(dice, "]");
    }
    WRITE(dice, "}\n");
}

/* The stages from `first` up to `end` form a ring, with a chord from some of them. */
static void write_chain(const struct dice *dice, int first, int end, const int *at, bool one_mean) {
    for (int i = first; i < end; i++) {
        const int next = i + 1 < end ? i + 1 : first;
        const int chord = dice->fixed_routes ? next : first + roll(dice, end - first);
        WRITE(dice, "  s%d: {at: k%d, time: ", i, at[i]);
        if (i > first && roll(dice, 7) == 0) {
            WRITE(dice, "{mean: 0}");
        } else {
            write_time(dice, one_mean ? 1 + at[i] / 2.0 : between(dice, 0.5, 3), dice->variety);
        }
        if (chord == next) {
            WRITE(dice, ", next: s%d}\n", next);
        } else {
            WRITE(dice, ", next: {s%d: 0.65, s%d: 0.35}}\n", next, chord);
        }
        ASK(dice, ",s%d.number,s%d.throughput,s%d.response_time,s%d.p_number.1", i, i, i, i);
    }
}

void random_model_network(unsigned long seed, struct random_model *model) {
    const struct dice dice = pick_up(seed, model);
    const int stations = 2 + roll(&dice, 2);
    const int first_chain = 2 + roll(&dice, 3);
    const int stages = first_chain + (roll(&dice, 2) ? 2 : 0);
    const bool one_mean = roll(&dice, 2);
    int at[6] = {0};
    for (int i = 0; i < stages; i++) {
        at[i] = roll(&dice, stations);
    }
    WRITE(&dice, "kind: network\nregions: {r: [s0, s1]}\npopulation:\n");
    for (int i = 0; i < stages; i++) {
        const bool spread = seed % 2 == 1;
        if (i == 0 || i == first_chain || (spread && roll(&dice, 2))) {
            WRITE(&dice, "  s%d: %d\n", i, 1 + roll(&dice, i == 0 && !spread ? 4 : 2));
        }
    }
    ASK(&dice, "r.response_time");
    WRITE(&dice, "stations:\n");
    for (int i = 0; i < stations; i++) {
        write_station(&dice, i, at, stages);
    }
    WRITE(&dice, "stages:\n");
    write_chain(&dice, 0, first_chain, at, one_mean);
    write_chain(&dice, first_chain, stages, at, one_mean);
    gsl_rng_free(dice.rng);
}
