/* A probe runs from a congested start until one of its batches looks like the pilot's. If probes
 * get there within the warm-up, or drain there in much the same time each, congestion does not hold
 * the model. If they linger for a random time, it is a regime of its own. */
#include "sim/analysis/probe.h"

#include <math.h>
#include <string.h>

enum {
    FIRST_ROUND = 1 << 29, /* far from those of the pilots and measured runs */
    MOST_STARTS = 64,
    LEAST_PROBES = 4, /* from each start */
    MOST_PROBES = 16,
    SPELL_WARMUPS = 128, /* the events of all spells together: about those of a run's warm-ups */
    UNSEEN_SPELLS = 3,   /* expected in a run that has none, at most, with 95 % confidence */
};

static const double DRAIN_LEVEL = 1e-3; /* the chance of taking a regime for a drain, at one look */

/* Of one monitored sum. */
struct level {
    double ratio;     /* to time, over the whole pilot */
    double per_event; /* the same */
    double low, high; /* the ratio in single batches */
    double excess;    /* over `ratio`, in all probes from this start */
};

struct prober {
    struct experiment *experiment;
    const struct engine_type *type;
    struct stream_key key;
    uint64_t batch_size, warmup, limit;
    void *group;
    double *sums;
    double *away; /* the sums of the batches from this start that did not meet */
    struct level *levels;
};

/* A settled batch falls outside the range of n others with chance 2 / (n + 1). */
static struct level find_level(const struct outcome *pilot, size_t first, size_t sum) {
    struct level level = {.low = INFINITY};
    double total = 0;
    double time = 0;
    double events = 0;
    for (size_t i = 0; i < pilot->design.replications; i++) {
        for (size_t batch = first; batch < pilot->design.batches; batch++) {
            const double area = outcome_sum(pilot, i, batch, batch + 1, sum);
            const double length = outcome_sum(pilot, i, batch, batch + 1, SUM_TIME);
            level.low = fmin(level.low, area / length * (1 - 1e-7));
            level.high = fmax(level.high, area / length * (1 + 1e-7));
            total += area;
            time += length;
            events += outcome_sum(pilot, i, batch, batch + 1, SUM_EVENTS);
        }
    }
    level.ratio = total / time;
    level.per_event = total / events;
    return level;
}

static void count_as_away(struct prober *prober) {
    for (size_t i = 0; i < prober->experiment->engine->sum_count; i++) {
        prober->away[i] += prober->sums[i];
    }
}

/* Runs one more batch, and returns whether it is like the pilot's. */
static bool batch_meets(struct prober *prober) {
    const struct engine *engine = prober->experiment->engine;
    memset(prober->sums, 0, engine->sum_count * sizeof *prober->sums);
    prober->type->run(prober->group, prober->batch_size, prober->sums);
    const double time = prober->sums[SUM_TIME];
    bool meets = true;
    for (size_t i = 0; i < engine->monitored_count; i++) {
        struct level *level = &prober->levels[i];
        const double area = prober->sums[engine->monitored[i]];
        level->excess += area - level->ratio * time;
        meets = meets && area >= level->low * time && area <= level->high * time;
    }
    if (!meets) {
        count_as_away(prober);
    }
    return meets;
}

/* The events before the batch that meets, or infinity. */
static double run_to_meeting(struct prober *prober) {
    const struct stop *stop = prober->experiment->options->stop;
    for (uint64_t events = 0; events < prober->limit && !stop_requested(stop);
         events += prober->batch_size) {
        if (batch_meets(prober)) {
            return (double)events;
        }
    }
    return INFINITY;
}

/* A regime is left after a nearly exponential time. The largest of n such times is within a factor
 * 1 + r of the least with chance equal to the product of k / (k + n / r) over k < n. */
static bool is_drain(double least, double most, size_t count) {
    double chance = 1;
    for (size_t k = 1; k < count; k++) {
        chance *= (double)k / ((double)k + (double)count * least / (most - least));
    }
    return chance < DRAIN_LEVEL;
}

/* The events over which UNSEEN_SPELLS such spells move no monitored mean by the tolerance. One
 * that the pilot never saw above 0 has no scale, and is left to the guards against rare values. */
static double events_to_dilute(const struct prober *prober, size_t probes) {
    double events = 0;
    for (size_t i = 0; i < prober->experiment->engine->monitored_count; i++) {
        const struct level *level = &prober->levels[i];
        if (level->per_event > 0) {
            events = fmax(events, fabs(level->excess) / (double)probes / level->per_event);
        }
    }
    return UNSEEN_SPELLS * events / prober->experiment->options->tolerance;
}

static bool left_the_pilots_ground(const struct prober *prober) {
    const struct engine *engine = prober->experiment->engine;
    for (size_t i = 0; i < engine->monitored_count; i++) {
        if (prober->levels[i].per_event == 0 && prober->away[engine->monitored[i]] > 0) {
            return true;
        }
    }
    return false;
}

/* Returns its zeroed sums, or NULL when memory runs out. */
static double *add_spell(struct probe_finding *found, size_t sum_count, bool regime) {
    struct spell *spell = arena_array(&found->arena, 1, sizeof *spell);
    double *sums = arena_array(&found->arena, sum_count, sizeof *sums);
    if (!spell || !sums) {
        return NULL;
    }
    *spell = (struct spell){found->spells, sums, regime};
    found->spells = spell;
    return sums;
}

/* The effect of a crowd is taken to be at least in proportion to its size. False when memory runs
 * out. */
static bool keep_spell(const struct prober *prober, size_t probes, bool regime,
                       struct probe_finding *found) {
    const struct engine *engine = prober->experiment->engine;
    const double spells = (double)probes * (double)(regime ? 1 : engine->probe_crowd);
    if (spells == 0) {
        return true;
    }
    double *sums = add_spell(found, engine->sum_count, regime);
    for (size_t i = 0; sums && i < engine->sum_count; i++) {
        sums[i] = prober->away[i] / spells;
    }
    return sums != NULL;
}

static void forget_spells(struct prober *prober) {
    for (size_t i = 0; i < prober->experiment->engine->monitored_count; i++) {
        prober->levels[i].excess = 0;
    }
    memset(prober->away, 0, prober->experiment->engine->sum_count * sizeof *prober->away);
}

static void note_apart(const struct prober *prober, struct probe_finding *found) {
    found->apart = true;
    found->events = (double)prober->limit;
    found->least_events = 0;
}

static bool probe_start(struct prober *prober, size_t start, struct probe_finding *found) {
    double least = INFINITY;
    double most = 0;
    double total = 0;
    forget_spells(prober);
    for (size_t count = 1; count <= MOST_PROBES; count++) {
        prober->key.round++;
        prober->type->start_probe(prober->group, prober->key, start);
        const double events = run_to_meeting(prober);
        if (isinf(events)) {
            note_apart(prober, found);
            return true;
        }
        least = fmin(least, events);
        most = fmax(most, events + (double)prober->batch_size);
        total += events;
        const bool brief = total <= (double)(count * prober->warmup);
        if ((count >= LEAST_PROBES && brief) || is_drain(least, most, count)) {
            return (brief && !left_the_pilots_ground(prober)) ||
                   keep_spell(prober, count, false, found);
        }
    }
    found->least_events = fmax(found->least_events, events_to_dilute(prober, MOST_PROBES));
    return keep_spell(prober, MOST_PROBES, true, found);
}

/* Adds the spell that has just ended to `weighted`, in proportion to its size, which it returns. */
static double weigh_spell(const struct prober *prober, double *weighted) {
    const struct engine *engine = prober->experiment->engine;
    double size = 0;
    for (size_t i = 0; i < engine->monitored_count; i++) {
        size += fabs(prober->levels[i].excess);
    }
    for (size_t i = 0; i < engine->sum_count; i++) {
        weighted[i] += size * prober->away[i];
    }
    return size;
}

/* A spell counts however few events it takes, for those may be very slow. So does the batch that
 * meets, since the pilot may have held such a spell too. A run can meet many small spells and miss
 * the few that carry their mean, so each is weighted by its size. */
static bool probe_spell(struct prober *prober, size_t index, struct probe_finding *found) {
    const struct engine *engine = prober->experiment->engine;
    const double affordable = SPELL_WARMUPS * (double)prober->warmup / (double)engine->spell_count;
    double *sums = add_spell(found, engine->sum_count, true);
    if (!sums) {
        return false;
    }
    prober->key.round++;
    prober->type->start(prober->group, prober->key);
    prober->type->run(prober->group, prober->warmup, prober->sums);
    double events = 0;
    double sizes = 0;
    for (size_t count = 0; !isinf(events) && (count < MOST_PROBES || events < affordable);
         count++) {
        forget_spells(prober);
        prober->type->begin_spell(prober->group, index);
        events += run_to_meeting(prober) + (double)prober->batch_size;
        count_as_away(prober);
        sizes += weigh_spell(prober, sums);
    }
    for (size_t i = 0; sizes > 0 && i < engine->sum_count; i++) {
        sums[i] /= sizes;
    }
    if (isinf(events)) {
        note_apart(prober, found);
    }
    return true;
}

static bool probe_all(struct prober *prober, const struct outcome *pilot, size_t first,
                      struct probe_finding *found) {
    const struct engine *engine = prober->experiment->engine;
    const size_t starts = engine->probe_count < MOST_STARTS ? engine->probe_count : MOST_STARTS;
    for (size_t i = 0; i < engine->monitored_count; i++) {
        prober->levels[i] = find_level(pilot, first, engine->monitored[i]);
    }
    bool kept = true;
    for (size_t i = 0; kept && i < starts && !found->apart; i++) {
        kept = probe_start(prober, i * engine->probe_count / starts, found);
    }
    for (size_t i = 0; kept && i < engine->spell_count && !found->apart; i++) {
        kept = probe_spell(prober, i, found);
    }
    return kept;
}

enum status probe_starts(struct experiment *experiment, const struct outcome *pilot, size_t first,
                         uint64_t warmup, uint64_t limit, struct probe_finding *found,
                         struct error *error) {
    const struct engine *engine = experiment->engine;
    *found = (struct probe_finding){0};
    if (engine->probe_count == 0) {
        return STATUS_OK;
    }
    const struct engine_type *type = engine->type->prober ? engine->type->prober : engine->type;
    struct arena arena = {0};
    struct prober prober = {
        .experiment = experiment,
        .type = type,
        .key = {experiment->key.seed, experiment->key.model, FIRST_ROUND, 0},
        .batch_size = pilot->design.events / pilot->design.replications / pilot->design.batches,
        .warmup = warmup,
        .limit = limit > MOST_PROBES * warmup ? limit : MOST_PROBES * warmup,
        .group = type->open(engine, &arena),
        .sums = arena_array(&arena, engine->sum_count, sizeof *prober.sums),
        .away = arena_array(&arena, engine->sum_count, sizeof *prober.away),
        .levels = arena_array(&arena, engine->monitored_count, sizeof *prober.levels),
    };
    const bool probed = prober.group && prober.sums && prober.away && prober.levels &&
                        probe_all(&prober, pilot, first, found);
    arena_free(&arena);
    return probed ? STATUS_OK : FAIL_MEMORY(error);
}

static double share_of_run(const struct spell *spell, const struct outcome *outcome, size_t sum) {
    const double total = outcome_total(outcome, sum);
    return total > 0 ? spell->sums[sum] / total : 0;
}

double probe_spell_effect(const struct probe_finding *found, const struct estimand *estimand,
                          const struct outcome *outcome, bool routes_unmet) {
    const size_t numerator =
        estimand->form == ESTIMAND_VARIANCE ? estimand->squares : estimand->numerator;
    double effect = 0;
    for (const struct spell *spell = found->spells; spell; spell = spell->next) {
        if (spell->regime || routes_unmet) {
            effect = fmax(effect, fabs(share_of_run(spell, outcome, numerator) -
                                       share_of_run(spell, outcome, estimand->denominator)));
        }
    }
    return effect;
}
