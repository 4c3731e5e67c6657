#include "sim/analysis/warmup.h"

#include <math.h>

enum {
    PILOT_REPLICATIONS = 16,
    PILOT_BATCHES = 14,
    PILOT_SKIPPED = 2, /* batches that may still show the start */
    SHORTEST_BATCH = 128,
    WARMUP_BATCHES = 5,
    WARMUP_RELAXATION_TIMES = 12,
    PAUSE_SHARE = 512, /* of the budget: a pilot of about 30 ms */
};

/* With correlation exp(-t / tau), neighbouring means of batches of length b correlate by about tau
 * / 2b. So an accepted batch is 3 tau or more, and the warm-up leaves exp(-15) of the initial bias.
 */
static const double MOST_CORRELATION = 0.15;

static double pooled_ratio(const struct outcome *outcome, size_t first, size_t sum) {
    double numerator = 0;
    double time = 0;
    for (size_t i = 0; i < outcome->design.replications; i++) {
        numerator += outcome_sum(outcome, i, first, outcome->design.batches, sum);
        time += outcome_sum(outcome, i, first, outcome->design.batches, SUM_TIME);
    }
    return numerator / time;
}

/* A difference within rounding is none: a crew that is always busy has no trend. */
static double residual(const struct outcome *outcome, size_t replication, size_t first, size_t end,
                       size_t sum, double ratio) {
    const double expected = ratio * outcome_sum(outcome, replication, first, end, SUM_TIME);
    const double difference = outcome_sum(outcome, replication, first, end, sum) - expected;
    return fabs(difference) > 1e-7 * expected ? difference : 0;
}

/* About the mean of all replications, so that a trend shows as correlation too. */
static double lag_correlation(const struct outcome *outcome, size_t sum) {
    const double ratio = pooled_ratio(outcome, PILOT_SKIPPED, sum);
    double products = 0;
    double squares = 0;
    for (size_t i = 0; i < outcome->design.replications; i++) {
        double previous = 0;
        for (size_t batch = PILOT_SKIPPED; batch < PILOT_BATCHES; batch++) {
            const double current = residual(outcome, i, batch, batch + 1, sum, ratio);
            products += previous * current;
            squares += current * current;
            previous = current;
        }
    }
    return squares > 0 ? products / squares : 0;
}

static double worst_correlation(const struct engine *engine, const struct outcome *outcome) {
    double worst = 0;
    for (size_t i = 0; i < engine->monitored_count; i++) {
        worst = fmax(worst, lag_correlation(outcome, engine->monitored[i]));
    }
    return worst;
}

/* The worst of many correlations passes the bound by chance unless each is measured better. */
static size_t pilot_replications(const struct engine *engine) {
    size_t count = PILOT_REPLICATIONS;
    for (size_t monitored = engine->monitored_count; monitored > 6; monitored /= 6) {
        count += PILOT_REPLICATIONS;
    }
    return count;
}

struct pilot {
    struct experiment *experiment;
    uint64_t budget;
    double replications; /* whose warm-ups the budget must also hold */
    struct outcome outcome;
    uint64_t next_batch_size; /* 0 once the search is over */
};

/* The odds of the correlation fall in inverse proportion to the batch size, or up to twice as fast.
 * Its estimate has one product fewer than squares, and cannot tell 0.99 from 1. */
static double growth_to_settle(double correlation) {
    const double batches = PILOT_BATCHES - PILOT_SKIPPED;
    const double unbiased = fmin(correlation * batches / (batches - 1), 0.99);
    return unbiased / (1 - unbiased) * (1 - MOST_CORRELATION) / MOST_CORRELATION;
}

/* Goes on until the batches are long enough, the budget is spent, or a run had `pause` events. */
static enum status search(struct pilot *pilot, uint64_t pause, struct warmup *warmup,
                          struct error *error) {
    const struct engine *engine = pilot->experiment->engine;
    const size_t replications = pilot_replications(engine);
    for (uint64_t events = 0; pilot->next_batch_size > 0 && events < pause;) {
        warmup->batch_size = pilot->next_batch_size;
        events = (uint64_t)replications * PILOT_BATCHES * warmup->batch_size;
        const struct design design = {replications, PILOT_BATCHES, .events = events,
                                      .monitored_only = true};
        TRY(replicate(pilot->experiment, design, &pilot->outcome, error));
        const double correlation = worst_correlation(engine, &pilot->outcome);
        warmup->settled = correlation <= MOST_CORRELATION;
        warmup->budget_needed = (double)events * growth_to_settle(correlation);
        pilot->next_batch_size *= warmup->settled || 2 * events > pilot->budget      ? 0
                                  : correlation > 0.5 && 4 * events <= pilot->budget ? 4
                                                                                     : 2;
    }
    return STATUS_OK;
}

/* The warm-up covers both what the pilot saw and the relaxation time that the distributions
 * predict. False if the prediction is beyond the budget, so that no pilot could settle. */
static bool size_warmup(const struct pilot *pilot, struct warmup *warmup) {
    const double rate = pooled_ratio(&pilot->outcome, PILOT_SKIPPED, SUM_EVENTS);
    const double predicted =
        WARMUP_RELAXATION_TIMES * pilot->experiment->engine->relaxation_time * rate;
    const double seen = WARMUP_BATCHES * (double)warmup->batch_size;
    const bool in_reach = predicted <= fmax((double)pilot->budget / pilot->replications, seen);
    warmup->settled = warmup->settled && in_reach;
    warmup->slow = in_reach ? warmup->slow : pilot->experiment->engine->relaxing;
    warmup->budget_needed = fmax(warmup->budget_needed, predicted * pilot->replications);
    warmup->events = (uint64_t)(warmup->settled ? fmax(seen, predicted) : seen);
    return in_reach;
}

/* It has a round of its own, so that it changes no digit where it finds nothing. */
static enum status find_slow(const struct experiment *experiment, uint64_t covered, double most,
                             struct slow_variable *slow, struct error *error) {
    const struct engine *engine = experiment->engine;
    struct slow_search slow_search = {experiment->key, covered, most, experiment->options->stop};
    slow_search.key.round = UINT32_MAX - 1;
    struct arena arena = {0};
    const bool searched =
        !engine->find_slow || engine->find_slow(engine, &slow_search, slow, &arena);
    arena_free(&arena);
    return searched ? STATUS_OK : FAIL_MEMORY(error);
}

/* What is out of reach shows on one path at far less cost than in a pilot, so a long pilot pauses
 * for that. A slow variable within reach gets batches that hold its relaxation time or period, and
 * as many of them in the warm-up as any other. */
static enum status settle(struct pilot *pilot, struct warmup *warmup, struct error *error) {
    TRY(search(pilot, 1 + pilot->budget / PAUSE_SHARE, warmup, error));
    if (!size_warmup(pilot, warmup)) {
        return STATUS_OK;
    }
    const double cost = WARMUP_RELAXATION_TIMES * pilot->replications;
    const double most = fmax((double)pilot->budget / cost, (double)warmup->batch_size);
    struct slow_variable slow = {0};
    TRY(find_slow(pilot->experiment, warmup->events, most, &slow, error));
    if (slow.events > most) {
        warmup->settled = false;
        warmup->slow = slow;
        warmup->budget_needed = cost * slow.events;
        return STATUS_OK;
    }
    const bool longer = slow.events > (double)warmup->batch_size;
    pilot->next_batch_size = longer ? 2 * (uint64_t)ceil(slow.events / 2) : pilot->next_batch_size;
    TRY(search(pilot, UINT64_MAX, warmup, error));
    size_warmup(pilot, warmup);
    if (longer && warmup->settled) {
        warmup->events =
            (uint64_t)fmax((double)warmup->events, WARMUP_RELAXATION_TIMES * slow.events);
    }
    return STATUS_OK;
}

enum status warmup_find(struct experiment *experiment, uint64_t budget, size_t replications,
                        struct warmup *warmup, struct error *error) {
    const uint64_t least = experiment->engine->least_batch_size;
    struct pilot pilot = {experiment, budget, (double)replications,
                          .next_batch_size =
                              least > SHORTEST_BATCH ? least + least % 2 : SHORTEST_BATCH};
    enum status status = settle(&pilot, warmup, error);
    if (status == STATUS_OK && warmup->settled) {
        status = probe_starts(experiment, &pilot.outcome, PILOT_SKIPPED, warmup->events,
                              budget / WARMUP_PROBE_SHARE, &warmup->probes, error);
    }
    arena_free(&pilot.outcome.arena);
    return status;
}

static bool drifts(const struct outcome *outcome, size_t sum) {
    const size_t batches = outcome->design.batches;
    const double count = (double)outcome->design.replications;
    const double ratio = pooled_ratio(outcome, 0, sum);
    double total = 0;
    double squares = 0;
    for (size_t i = 0; i < outcome->design.replications; i++) {
        const double change = residual(outcome, i, batches / 2, batches, sum, ratio) -
                              residual(outcome, i, 0, batches / 2, sum, ratio);
        total += change;
        squares += change * change;
    }
    const double variance = fmax(0, squares - total * total / count) / (count - 1);
    return fabs(total) > WARMUP_MOST_DRIFT * sqrt(count * variance);
}

bool warmup_was_short(const struct engine *engine, const struct outcome *outcome) {
    for (size_t i = 0; i < engine->monitored_count; i++) {
        if (drifts(outcome, engine->monitored[i])) {
            return true;
        }
    }
    return false;
}

/* The halves of a settled replication are independent, so Fisher's z of their correlation has
 * variance 1 / (n - 3). A periodic model correlates them too, through where they cut its cycle, but
 * by less than one batch's worth. */
static bool keeps_own_level(const struct outcome *outcome, size_t sum, uint64_t batch_size) {
    const size_t batches = outcome->design.batches;
    const double count = (double)outcome->design.replications;
    const double ratio = pooled_ratio(outcome, 0, sum);
    const double batch =
        outcome_total(outcome, sum) * (double)batch_size / (double)outcome->design.events;
    double products = 0;
    double squares = 0;
    for (size_t i = 0; i < outcome->design.replications; i++) {
        const double early = residual(outcome, i, 0, batches / 2, sum, ratio);
        const double late = residual(outcome, i, batches / 2, batches, sum, ratio);
        products += early * late;
        squares += (early * early + late * late) / 2;
    }
    return count > 3 && products > squares * tanh(WARMUP_MOST_DRIFT / sqrt(count - 3)) &&
           products > count * batch * batch;
}

bool warmup_left_runs_apart(const struct engine *engine, const struct outcome *outcome,
                            const struct warmup *warmup) {
    for (size_t i = 0; i < engine->monitored_count; i++) {
        if (keeps_own_level(outcome, engine->monitored[i], warmup->batch_size)) {
            return true;
        }
    }
    return false;
}
