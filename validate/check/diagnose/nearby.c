/* Tries the models that simulators most often compute in place of the one that was meant. */
#include <math.h>
#include <string.h>

#include "validate/check/diagnose/neighbours/neighbours.h"
#include "validate/check/diagnose/search.h"

static void list_neighbours(const struct model *model, struct neighbours *list) {
    switch (model->kind) {
    case MODEL_FLEET:
        neighbours_of_fleet(&model->fleet, list);
        break;
    case MODEL_NETWORK:
        neighbours_of_network(&model->network, list);
        break;
    }
    neighbours_of_times(model, list);
}

static struct point changes_named(const struct neighbours *list, const char *words) {
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->items[i].words, words) == 0) {
            return list->items[i].changes;
        }
    }
    return (struct point){0};
}

/* The changes must outlive the lists. */
static enum status keep(struct diagnosis *diagnosis, struct point *changes) {
    struct arena *arena = &diagnosis->arena;
    changes->settings =
        arena_copy(arena, changes->settings, changes->count, sizeof(struct setting));
    bool kept = changes->settings;
    for (size_t i = 0; kept && i < changes->count; i++) {
        struct setting *setting = &changes->settings[i];
        *setting = (struct setting){arena_printf(arena, "%s", setting->path),
                                    arena_printf(arena, "%s", setting->value)};
        kept = setting->path && setting->value;
    }
    return kept ? STATUS_OK : FAIL_MEMORY(diagnosis->error);
}

static enum status try_neighbour(struct diagnosis *diagnosis, const struct neighbours *lists,
                                 const struct neighbour *neighbour) {
    struct point changes[MOST_SEARCHED_POINTS] = {neighbour->changes};
    struct value *values = NULL;
    struct cause cause = {.changes = neighbour->changes};
    TRY(diagnosis_predict_findings(diagnosis, 0, neighbour->changes, &values));
    if (!diagnosis_nearer(&diagnosis->points[0], values)) {
        return STATUS_OK;
    }
    for (size_t p = 1; p < diagnosis->point_count; p++) {
        changes[p] = changes_named(&lists[p], neighbour->words);
    }
    TRY(diagnosis_confirm_changes(diagnosis, changes, &cause.score));
    if (!isfinite(cause.score)) {
        return STATUS_OK;
    }
    const char *options = diagnosis_options(diagnosis, changes);
    cause.words =
        options ? arena_printf(&diagnosis->arena, "the model with %s%s", neighbour->words, options)
                : NULL;
    TRY(keep(diagnosis, &cause.changes));
    return diagnosis_add(diagnosis, cause);
}

/* Of several mistakes that give the same model, the first stands for all. */
static enum status try_each(struct diagnosis *diagnosis, const struct neighbours *lists) {
    uint64_t *seen = arena_array(&diagnosis->arena, lists->count + 2, sizeof *seen);
    const size_t first_cause = diagnosis->cause_count;
    size_t distinct = 2; /* no valid model, and the right one */
    if (!seen) {
        return FAIL_MEMORY(diagnosis->error);
    }
    seen[1] = model_fingerprint(&diagnosis->points[0].model);
    for (const struct neighbour *neighbour = lists->items; neighbour < lists->items + lists->count;
         neighbour++) {
        size_t match = 0;
        TRY(diagnosis_fingerprint(diagnosis, 0, neighbour->changes, &seen[distinct]));
        while (seen[match] != seen[distinct]) {
            match++;
        }
        if (match == distinct) {
            distinct++;
            TRY(try_neighbour(diagnosis, lists, neighbour));
        }
    }
    diagnosis->tried += distinct - 2;
    for (size_t i = first_cause; i < diagnosis->cause_count; i++) {
        diagnosis->causes[i].score += 2 * log((double)distinct - 2);
    }
    return STATUS_OK;
}

enum status diagnose_nearby(struct diagnosis *diagnosis) {
    struct neighbours lists[MOST_SEARCHED_POINTS] = {0};
    bool listed = true;
    for (size_t p = 0; p < diagnosis->point_count; p++) {
        list_neighbours(&diagnosis->points[p].model, &lists[p]);
        listed = listed && !lists[p].out_of_memory;
    }
    const enum status status = listed ? try_each(diagnosis, lists) : FAIL_MEMORY(diagnosis->error);
    for (size_t p = 0; p < diagnosis->point_count; p++) {
        arena_free(&lists[p].arena);
    }
    return status;
}
