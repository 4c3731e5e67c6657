/* A phase is the time from an event of one source to the next event of another. Its values in two
 * successive windows of the path are sorted together, as in Wald and Wolfowitz's runs test. If it
 * repeats exactly, is blurred by random times, or goes round within a window, the two windows'
 * values coincide or interleave. If it creeps, however slowly, each window has stretches of values
 * to itself. The windows are then doubled until they hold the beat. */
#include "sim/slow/phases.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "sim/calendar.h"

enum {
    PARTNERS = 8,           /* of a source: itself and those that follow it in its group */
    KEPT = 512,             /* values of a window, chosen at random */
    LONG_STRETCH = 20,      /* a value of interleaved windows starts one with chance 2^-20 */
    LEAST_WINDOW = 1024,    /* events; a pilot's replication is as long as two such windows */
    LEAST_CYCLES = 64,      /* of the longest time in a window, to hold several long stretches */
    LEAST_DOUBLINGS = 3,    /* a beat near p : q splits into min(p, q) stretches, which need room */
    MOST_STEPS = 64,        /* of a lattice in its longest time; see lattice_is_fine */
    MOST_ROUGH_STEPS = 256, /* 2 % of all pairs of times are that near a lattice by chance */
    SURE_DOUBLINGS = 4,     /* of a creeping phase, before its speed is believed */
    ROUNDED_EVENTS = 1024   /* whose roundings may add up between neighbouring values, at most */
};

/* With this coefficient of variation a phase lasts 500 cycles (moments_time_in_step). */
static const double NARROW = 0.01;
static const double ROUNDING = 1e-13; /* of a time as written, after Euclid's algorithm */

/* Of the longest time. The engines take events as simultaneous within 2^-22 of the shortest. */
static const double RESOLUTION = 0x1p-22;

bool phases_is_narrow(const struct distribution *dist) {
    return dist->kind != DIST_ZERO &&
           sqrt(distribution_variance(dist)) < NARROW * distribution_mean(dist);
}

void lattice_add(struct lattice *lattice, const struct distribution *dist) {
    if (!phases_is_narrow(dist)) {
        return;
    }
    const double time = distribution_mean(dist);
    lattice->inexact = lattice->inexact || distribution_variance(dist) > 0;
    lattice->longest = fmax(lattice->longest, time);
    lattice->step = calendar_common_step(lattice->step, time, ROUNDING * lattice->longest);
    lattice->rough_step =
        calendar_common_step(lattice->rough_step, time, RESOLUTION * lattice->longest);
}

/* A phase that moves at all moves by a step in a cycle, so it goes round in longest / step. */
bool lattice_is_fine(const struct lattice *lattice) {
    return lattice->inexact || lattice->longest > MOST_STEPS * lattice->step;
}

struct phase {
    size_t partner;
    uint64_t used; /* the partner's events when a value was last taken */
    uint64_t counts[2];
    double values[2][KEPT];
    unsigned creeping; /* in so many successive sizes of window */
};

struct source {
    uint64_t events;
    double time; /* of the last */
    size_t phase_count;
    struct phase *phases;
};

struct phases {
    const struct phase_path *path;
    struct source *sources;
    size_t window; /* 0 or 1 */
    double time;
    struct stream stream;
};

/* Reservoir sampling. */
static void keep(struct phases *phases, struct phase *phase, double value) {
    const uint64_t count = phase->counts[phases->window]++;
    const double place =
        count < KEPT ? (double)count : stream_uniform(&phases->stream) * (double)(count + 1);
    if (place < KEPT) {
        phase->values[phases->window][(size_t)place] = value;
    }
}

/* One value for each event of the partner, or the time since a rare one would seem to creep. */
void phases_mark(struct phases *phases, size_t source, double time) {
    struct source *own = &phases->sources[source];
    for (struct phase *phase = own->phases; phase < own->phases + own->phase_count; phase++) {
        const struct source *partner = &phases->sources[phase->partner];
        if (partner->events > phase->used) {
            phase->used = partner->events;
            keep(phases, phase, time - partner->time);
        }
    }
    own->events++;
    own->time = time;
}

static bool open_source(const struct phase_path *path, size_t index, struct source *source,
                        struct arena *arena) {
    const size_t most = path->groups[index] == PHASES_UNWATCHED ? 0
                        : path->source_count < PARTNERS         ? path->source_count
                                                                : PARTNERS;
    source->phases = arena_array(arena, most, sizeof *source->phases);
    for (size_t i = 0; source->phases && i < path->source_count && source->phase_count < most;
         i++) {
        const size_t partner = (index + i) % path->source_count;
        if (path->groups[partner] == path->groups[index]) {
            source->phases[source->phase_count++].partner = partner;
        }
    }
    return source->phases != NULL;
}

static int by_value(const void *left, const void *right) {
    const double *a = left;
    const double *b = right;
    return (*a > *b) - (*a < *b);
}

/* The long stretches of one window's values that no value of the other comes near. */
struct stretches {
    size_t values;
    double width;
};

static void add_stretches(const double *own, const double *other, size_t count, double rounding,
                          struct stretches *found) {
    for (size_t i = 0, next = 0; i < count;) {
        while (next < count && other[next] < own[i] - rounding) {
            next++;
        }
        const size_t first = i;
        while (i < count && (next == count || own[i] < other[next] - rounding)) {
            i++;
        }
        if (i - first >= LONG_STRETCH) {
            found->values += i - first;
            found->width += own[i - 1] - own[first];
        }
        i += i == first;
    }
}

static size_t compared_count(const struct phase *phase) {
    return (size_t)fmin(KEPT, fmin((double)phase->counts[0], (double)phase->counts[1]));
}

/* Returns the windows that its beat seems to last, or 0 if that cannot be told. A phase with n
 * values in a window of this duration has a range of duration / n to go through. */
static double judge(struct phase *phase, double duration, double rounding) {
    const size_t count = compared_count(phase);
    struct stretches found = {0};
    qsort(phase->values[0], count, sizeof(double), by_value);
    qsort(phase->values[1], count, sizeof(double), by_value);
    add_stretches(phase->values[0], phase->values[1], count, rounding, &found);
    add_stretches(phase->values[1], phase->values[0], count, rounding, &found);
    phase->creeping = 2 * found.values > count ? phase->creeping + 1 : 0;
    return phase->creeping > 0 && found.width > rounding
               ? 2 * duration / (double)phase->counts[1] / found.width
               : 0;
}

/* Whether two sources nearly always have their events at one instant, as far as the clock tells.
 * The values are sorted. */
static bool is_tied(const struct phase *phase, const struct lattice *lattice) {
    const size_t count = compared_count(phase);
    return count >= LONG_STRETCH &&
           phase->values[1][count - count / LONG_STRETCH] <= RESOLUTION * lattice->longest;
}

/* Times that miss a simple ratio by less than the clock resolves drift in the model, and not on the
 * path. */
static bool hides_drift(const struct lattice *lattice) {
    return lattice->rough_step > 2 * lattice->step &&
           lattice->longest <= MOST_ROUGH_STEPS * lattice->rough_step;
}

/* Of two windows of one size. */
struct look {
    double duration;   /* of each */
    unsigned creeping; /* the most of any phase */
    double beat;       /* in windows, or 0 */
    bool tied;
};

static void run_window(struct phases *phases, size_t window, uint64_t events) {
    phases->window = window;
    for (size_t i = 0; i < phases->path->source_count; i++) {
        for (size_t p = 0; p < phases->sources[i].phase_count; p++) {
            phases->sources[i].phases[p].counts[window] = 0;
        }
    }
    for (uint64_t i = 0; i < events; i++) {
        phases->time = phases->path->step(phases->path->context, phases);
    }
}

static struct look take_look(struct phases *phases, uint64_t events) {
    const double began = phases->time;
    run_window(phases, 0, events);
    run_window(phases, 1, events);
    struct look look = {.duration = (phases->time - began) / 2};
    const double rounding = DBL_EPSILON * phases->time * fmin(ROUNDED_EVENTS, (double)events / 16);
    for (size_t i = 0; i < phases->path->source_count; i++) {
        for (size_t p = 0; p < phases->sources[i].phase_count; p++) {
            struct phase *phase = &phases->sources[i].phases[p];
            look.beat = fmax(look.beat, judge(phase, look.duration, rounding));
            look.tied =
                look.tied || (phase->partner != i && is_tied(phase, &phases->path->lattice));
            look.creeping = phase->creeping > look.creeping ? phase->creeping : look.creeping;
        }
    }
    return look;
}

/* One look that finds creeping may be chance, as in a long busy period, so it takes two. */
static double find_beat(struct phases *phases, const struct slow_search *search) {
    const uint64_t first = search->covered / 4 > LEAST_WINDOW ? search->covered / 4 : LEAST_WINDOW;
    double beat = 0;
    run_window(phases, 0, search->covered);
    for (uint64_t events = first; !stop_requested(search->stop); events *= 2) {
        const struct look look = take_look(phases, events);
        const bool short_yet = events < LEAST_WINDOW << LEAST_DOUBLINGS ||
                               look.duration < LEAST_CYCLES * phases->path->lattice.longest;
        if (look.tied && look.creeping == 0 && !short_yet && hides_drift(&phases->path->lattice)) {
            return INFINITY;
        }
        if (look.creeping >= 2) {
            beat = (double)events * fmax(2, look.beat);
        }
        const bool hopeless = look.creeping >= SURE_DOUBLINGS && beat > 4 * search->most;
        const bool spent = look.creeping != 1 && (double)events > search->most;
        if ((look.creeping == 0 && !short_yet) || hopeless || spent) {
            break;
        }
        beat = fmin(beat, 2 * (double)events);
    }
    return beat;
}

bool phases_watch(const struct phase_path *path, const struct slow_search *search,
                  struct slow_variable *found, struct arena *arena) {
    struct phases phases = {path, arena_array(arena, path->source_count, sizeof *phases.sources),
                            .window = 0};
    bool opened = phases.sources != NULL;
    for (size_t i = 0; opened && i < path->source_count; i++) {
        opened = open_source(path, i, &phases.sources[i], arena);
    }
    if (!opened) {
        return false;
    }
    struct stream_key key = search->key;
    key.replication++;
    stream_start(&phases.stream, key, isa_best());
    slow_raise(found, find_beat(&phases, search),
               "nearly fixed times drift slowly against one another",
               "put them in a simple ratio or let them vary");
    return true;
}
