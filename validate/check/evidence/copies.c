/* Replications that are copies of one another, as from a simulator that is seeded by the clock.
 *
 * Honest runs tie too, when few digits are printed or the value is a count. Two normal values that
 * are read to a step h tie with probability h / (2 sqrt(pi) sd). Rows count as copies only when
 * they tie far more often than that explains. Dropping honest ties would bias the mean. So where
 * fixed times or few digits make many, the rows must also repeat evenly, or stand together. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#include "validate/check/evidence/evidence.h"

#define UNLIKELY 1e-4
#define GRID_STEPS 4 /* so many equal gaps are no accident */

/* The groups that have `rows` claims each. A row is the claims in one position. */
struct replication_table {
    struct claim_group *groups;
    size_t count;
    size_t rows;
    bool fixed_times; /* the model has some */
};

static bool belongs(const struct replication_table *table, size_t group) {
    return table->groups[group].count == table->rows && table->groups[group].repeated == 0;
}

static int compare_rows(const void *left, const void *right, void *context) {
    const struct replication_table *table = context;
    int order = 0;
    for (size_t g = 0; order == 0 && g < table->count; g++) {
        if (belongs(table, g)) {
            const struct claim *a = table->groups[g].claims[*(const size_t *)left];
            const struct claim *b = table->groups[g].claims[*(const size_t *)right];
            const double difference =
                a->value != b->value ? a->value - b->value : a->length.amount - b->length.amount;
            order = (difference > 0) - (difference < 0);
        }
    }
    return order;
}

static bool is_ratio_of_counts(const struct metric *metric) {
    const struct metric_definition *definition = metric_definition(metric->kind);
    return definition->unit == UNIT_RATE ||
           (definition->unit == UNIT_SHARE && definition->basis != OVER_TIME);
}

/* The pairs of sorted values that are one step apart, if the smallest gap is that of a grid. They
 * are twice as many as those that tie, whatever the shape of the distribution. */
static double pairs_on_grid(const double *values, size_t count, double gap, double unit) {
    double pairs = 0;
    size_t steps = 0;
    for (size_t first = 0, end = 0, before = 0; first < count; before = end - first, first = end) {
        while (end < count && values[end] == values[first]) {
            end++;
        }
        if (first > 0 && values[first] - values[first - 1] < fmin(1.5 * gap, gap + 1.5 * unit)) {
            pairs += (double)before * (double)(end - first);
            steps++;
        }
    }
    return steps >= GRID_STEPS ? pairs : 0;
}

/* Runs that met no episode tie at 0 or 1, whatever the digits. */
static double chance_of_tie(const struct claim_group *group, const struct metric *metric,
                            double *values) {
    const size_t count = group->count;
    double step = INFINITY;
    double empty = 0;
    for (size_t i = 0; i < count; i++) {
        values[i] = group->claims[i]->value;
        step = fmin(step, group->claims[i]->unit);
        empty += values[i] == 0 || values[i] == 1;
    }
    gsl_sort(values, 1, count);
    double gap = INFINITY;
    for (size_t i = 1; i < count; i++) {
        gap = values[i] > values[i - 1] ? fmin(gap, values[i] - values[i - 1]) : gap;
    }
    const double seen = pairs_on_grid(values, count, gap, step) / (double)(count * (count - 1));
    step = is_ratio_of_counts(metric) ? gap : step;
    const double chance = fmax(seen, step / (2 * sqrt(M_PI) * gsl_stats_sd(values, 1, count)));
    return isinf(gap) ? 1 : fmin(1, chance + pow(empty / (double)count, 2));
}

/* Marks the copies, and returns their number. */
static size_t mark_copies(struct replication_table *table, size_t *order, bool *copy) {
    size_t copies = 0;
    for (size_t r = 0; r < table->rows; r++) {
        order[r] = r;
    }
    qsort_r(order, table->rows, sizeof *order, compare_rows, table);
    for (size_t r = 1; r < table->rows; r++) {
        copy[order[r]] = compare_rows(&order[r - 1], &order[r], table) == 0;
        copies += copy[order[r]];
    }
    return copies;
}

/* Whether each row comes about as often as any other, as from workers that share their seeds. */
static bool repeat_evenly(const struct replication_table *table, const size_t *order,
                          const bool *copy) {
    size_t least = SIZE_MAX;
    size_t most = 0;
    for (size_t r = 0, times = 0; r < table->rows; r++) {
        times = copy[order[r]] ? times + 1 : 1;
        const bool last = r + 1 == table->rows || !copy[order[r + 1]];
        least = last && times < least ? times : least;
        most = times > most ? times : most;
    }
    return least > 1 && most <= 2 * least;
}

/* Marks only the rows that repeat the one before, and returns whether they are more than sorting or
 * chance explains. In a random order they are n P2, with variance n (P2 - 2 P3 + P2^2), where Pk is
 * the sum of the kth powers of each value's share (Mood, 1940). */
static bool mark_neighbours(struct replication_table *table, const size_t *order, bool *copy) {
    const double n = (double)table->rows;
    double p2 = 0;
    double p3 = 0;
    size_t twins = 0; /* before this row */
    for (size_t r = 0; r < table->rows; r++) {
        twins = copy[order[r]] ? twins + 1 : 0;
        p2 += 2 * (double)twins / (n * n);
        p3 += 3 * (double)twins * ((double)twins - 1) / (n * n * n);
    }
    size_t steps[3] = {0}; /* down, level and up */
    copy[0] = false;
    for (size_t r = 1; r < table->rows; r++) {
        const int step = compare_rows(&r, &(size_t){r - 1}, table);
        copy[r] = step == 0;
        steps[step + 1]++;
    }
    const bool sorted = steps[0] + steps[2] + 1 >= SURELY_SORTED && steps[0] * steps[2] == 0;
    return !sorted && gsl_cdf_gaussian_Q((double)steps[1] - n * p2,
                                         sqrt(n * (p2 - 2 * p3 + p2 * p2))) < UNLIKELY;
}

static void drop(const struct replication_table *table, const bool *copy) {
    for (size_t g = 0; g < table->count; g++) {
        struct claim_group *group = &table->groups[g];
        if (!belongs(table, g)) {
            continue;
        }
        group->count = 0;
        for (size_t r = 0; r < table->rows; r++) {
            group->claims[group->count] = group->claims[r];
            group->count += !copy[r];
        }
        group->repeated = table->rows - group->count;
    }
}

/* Metrics depend on one another, so the chance is that of the one which ties least. */
static bool thin(struct replication_table *table, const size_t *metrics,
                 const struct metric_set *set, struct arena *arena) {
    const double rows = (double)table->rows;
    size_t *order = arena_array(arena, table->rows, sizeof *order);
    bool *copy = arena_array(arena, table->rows, sizeof *copy);
    double *values = arena_array(arena, table->rows, sizeof *values);
    if (!order || !copy || !values) {
        return false;
    }
    const size_t copies = mark_copies(table, order, copy);
    double chance = 1;
    for (size_t g = 0; copies > 0 && g < table->count; g++) {
        if (belongs(table, g)) {
            chance =
                fmin(chance, chance_of_tie(&table->groups[g], &set->items[metrics[g]], values));
        }
    }
    const double due = fmax(1e-300, chance * rows * (rows - 1) / 2);
    const bool many =
        due < (double)copies && gsl_cdf_poisson_Q((unsigned)copies - 1, due) < UNLIKELY;
    const bool honest_ties = table->fixed_times || 10 * due > (double)copies;
    if (copies == table->rows - 1 || (many && (!honest_ties || repeat_evenly(table, order, copy) ||
                                               mark_neighbours(table, order, copy)))) {
        drop(table, copy);
    }
    return true;
}

static bool has_fixed_times(const struct model *model) {
    bool fixed = false;
    switch (model->kind) {
    case MODEL_FLEET:
        for (size_t m = 0; m < model->fleet.module_count; m++) {
            const struct module *module = &model->fleet.modules[m];
            fixed |= module->failure.kind == DIST_DETERMINISTIC ||
                     module->repair.kind == DIST_DETERMINISTIC;
        }
        return fixed;
    case MODEL_NETWORK:
        for (size_t i = 0; i < model->network.stage_count; i++) {
            const struct stage *stage = &model->network.stages[i];
            fixed |= stage->time.kind == DIST_DETERMINISTIC ||
                     stage->arrivals.kind == DIST_DETERMINISTIC ||
                     stage->patience.kind == DIST_DETERMINISTIC;
        }
        return fixed;
    }
    UNREACHABLE();
}

enum status evidence_drop_copies(struct claim_group *groups, const size_t *metrics, size_t count,
                                 const struct model *model, const struct metric_set *set,
                                 struct error *error) {
    for (size_t g = 0; g < count; g++) {
        struct replication_table table = {groups, count, groups[g].count, has_fixed_times(model)};
        size_t first = 0;
        while (first < g && !belongs(&table, first)) {
            first++;
        }
        struct arena arena = {0};
        const bool done = table.rows < 2 || first < g || !belongs(&table, g) ||
                          thin(&table, metrics, set, &arena);
        arena_free(&arena);
        if (!done) {
            return FAIL_MEMORY(error);
        }
    }
    return STATUS_OK;
}
