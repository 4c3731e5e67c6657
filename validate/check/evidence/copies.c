/* Replications that are copies of one another, as from a simulator that is seeded by the clock.
 *
 * Honest runs tie too, when few digits are printed or the value is a count. Two normal values that
 * are read to a step h tie with probability h / (2 sqrt(pi) sd). Rows count as copies only when
 * they tie far more often than that explains. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#include "validate/check/evidence/evidence.h"

#define UNLIKELY 1e-4

/* The groups that have `rows` claims each. A row is the claims in one position. */
struct replication_table {
    struct claim_group *groups;
    size_t count;
    size_t rows;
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
            order = (a->value > b->value) - (a->value < b->value);
        }
    }
    return order;
}

static bool is_ratio_of_counts(const struct metric *metric) {
    const struct metric_definition *definition = metric_definition(metric->kind);
    return definition->unit == UNIT_RATE ||
           (definition->unit == UNIT_SHARE && definition->basis != OVER_TIME);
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
    step = is_ratio_of_counts(metric) ? gap : step;
    const double chance = step / (2 * sqrt(M_PI) * gsl_stats_sd(values, 1, count));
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
    if (copies == table->rows - 1 || (copies > 0 && due < (double)copies &&
                                      gsl_cdf_poisson_Q((unsigned)copies - 1, due) < UNLIKELY)) {
        drop(table, copy);
    }
    return true;
}

enum status evidence_drop_copies(struct claim_group *groups, const size_t *metrics, size_t count,
                                 const struct metric_set *set, struct error *error) {
    for (size_t g = 0; g < count; g++) {
        struct replication_table table = {groups, count, groups[g].count};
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
