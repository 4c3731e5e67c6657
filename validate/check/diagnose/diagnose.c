/* Gathers the causes that fit a failed check, and tells them with the likeliest first. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "validate/check/diagnose/search.h"

enum {
    MOST_TOLD = 5,
    MOST_FURTHER_METRICS = 200,
};

#define LEAST_GAP 0.01 /* relative: what a run of ordinary length can show */

static void restate_unwarmed(const void *context, size_t point, struct restatement *restated) {
    (void)context;
    (void)point;
    restated->claim.warmup = 0;
}

static void restate_warmed(const void *context, size_t point, struct restatement *restated) {
    (void)context;
    (void)point;
    restated->claim.has_warmup = false;
    restated->claim.warmup = 0;
}

static enum status diagnose_more_warmup(struct diagnosis *diagnosis) {
    const struct check *check = diagnosis->check;
    bool stated = true;
    double score = INFINITY;
    for (const struct finding *found = check->findings; found < check->findings + check->count;
         found++) {
        stated = stated && diagnosis->claims->items[found->claim].has_warmup;
    }
    if (stated) {
        TRY(diagnosis_confirm(diagnosis, restate_warmed, NULL, &score));
    }
    return isfinite(score)
               ? diagnosis_add(diagnosis,
                               (struct cause){"runs with more warm-up than is stated, or "
                                              "with another start",
                                              .score = 1})
               : STATUS_OK;
}

/* Faults of the experiment, not of the model. Each is a search of its own with one member. */
static enum status diagnose_experiment(struct diagnosis *diagnosis) {
    const struct check *check = diagnosis->check;
    size_t startup = 0;
    size_t narrow = 0;
    bool warmed = false;
    for (const struct finding *found = check->findings; found < check->findings + check->count;
         found++) {
        startup += found->startup;
        narrow += found->verdict == VERDICT_FAIL && found->narrowing > 0 &&
                  fabs(found->z) < 4 * found->narrowing;
        warmed = warmed || diagnosis->claims->items[found->claim].warmup > 0;
    }
    if (narrow == check->counts[VERDICT_FAIL]) {
        TRY(diagnosis_add(diagnosis,
                          (struct cause){"the error that a correct run of their length has, so the "
                                         "fault may lie in the reported errors alone",
                                         .score = -INFINITY}));
    }
    double score = INFINITY;
    if (warmed) {
        TRY(diagnosis_confirm(diagnosis, restate_unwarmed, NULL, &score));
    }
    /* A run from the start is not centred on the long-run value, so its z says nothing. */
    const bool fits = warmed ? isfinite(score) : startup == check->counts[VERDICT_FAIL];
    return fits ? diagnosis_add(diagnosis, (struct cause){"runs that still remember their starting "
                                                          "state: is the warm-up really discarded?",
                                                          .score = 1})
                : diagnose_more_warmup(diagnosis);
}

static bool is_reported(const struct searched_point *point, const char *name) {
    size_t i = 0;
    while (i < point->count && strcmp(point->findings[i].metric, name) != 0) {
        i++;
    }
    return i < point->count;
}

/* The long-run metrics that the first point does not report. */
static enum status list_further(struct diagnosis *diagnosis, const char **names, size_t *count) {
    const struct searched_point *point = &diagnosis->points[0];
    size_t row_count = 0;
    const struct metric_definition *rows = metric_definitions(&point->model, &row_count);
    for (const struct metric_definition *row = rows; row < rows + row_count; row++) {
        const bool plain = !strpbrk(row->pattern, "KTI") && row->basis != FROM_NEW &&
                           row->unit != UNIT_MONEY && row->unit != UNIT_TIME_SQUARED;
        for (size_t i = 0; plain && i < metric_subject_count(&point->model, row->subject) &&
                           *count < MOST_FURTHER_METRICS;
             i++) {
            const char *owner = metric_subject_name(&point->model, row->subject, i);
            names[*count] = owner ? arena_printf(&diagnosis->arena, "%s.%s", owner, row->pattern)
                                  : row->pattern;
            if (!names[*count]) {
                return FAIL_MEMORY(diagnosis->error);
            }
            *count += !is_reported(point, names[*count]);
        }
    }
    return STATUS_OK;
}

/* One for each pair of causes that the metric parts, and below that the least such gap. */
static double separation(struct value *const *values, size_t causes, size_t metric) {
    double pairs = 0;
    double least = 1;
    for (size_t a = 0; a < causes; a++) {
        for (size_t b = 0; b < a; b++) {
            const struct value *first = &values[a][metric];
            const struct value *second = &values[b][metric];
            const double size = fabs(first->value) + fabs(second->value);
            const double gap =
                (fabs(first->value - second->value) - 4 * hypot(first->se, second->se)) / size;
            if (2 * gap > LEAST_GAP) {
                pairs++;
                least = fmin(least, gap);
            }
        }
    }
    return pairs > 0 ? pairs + least / 2 : 0;
}

static enum status tell_apart(struct diagnosis *diagnosis, size_t causes) {
    struct check *check = diagnosis->check;
    const char *names[MOST_FURTHER_METRICS];
    struct value *values[MOST_TOLD];
    size_t count = 0;
    size_t best = 0;
    TRY(list_further(diagnosis, names, &count));
    for (size_t c = 0; c < causes; c++) {
        TRY(diagnosis_predict(diagnosis, 0, diagnosis->causes[c].changes, names, count,
                              &values[c]));
    }
    for (size_t m = 1; m < count; m++) {
        best = separation(values, causes, m) > separation(values, causes, best) ? m : best;
    }
    if (count == 0 || separation(values, causes, best) == 0) {
        notes_add(&check->hints, &check->arena,
                  "No further mean tells these apart. A longer run may, and so may `trivet audit` "
                  "on a log of events.");
        return STATUS_OK;
    }
    char text[MESSAGE_SIZE] = "";
    char where[MESSAGE_SIZE / 2] = "";
    for (size_t c = 0; c < causes; c++) {
        text_append(text, sizeof text, "%s%.4g",
                    c == 0           ? ""
                    : c + 1 < causes ? ", "
                                     : " or ",
                    values[c][best].value);
    }
    if (diagnosis->point_count > 1) {
        point_describe(&diagnosis->points[0].point, where, sizeof where);
    }
    notes_add(&check->hints, &check->arena,
              "To tell these apart, report %s too%s%s: it would be %s, in that order.", names[best],
              *where ? " at " : "", where, text);
    return STATUS_OK;
}

static int compare_causes(const void *left, const void *right) {
    const struct cause *a = left;
    const struct cause *b = right;
    return a->score != b->score ? (a->score > b->score) - (a->score < b->score)
                                : strcmp(a->words, b->words);
}

static enum status tell(struct diagnosis *diagnosis) {
    struct check *check = diagnosis->check;
    const size_t told = diagnosis->cause_count < MOST_TOLD ? diagnosis->cause_count : MOST_TOLD;
    if (told == 0) {
        notes_add(&check->hints, &check->arena,
                  "None of %zu nearby models fits all the reported values, nor does one wrong "
                  "parameter or label. `trivet audit` on a log of events finds faults in logic.",
                  diagnosis->tried);
        return STATUS_OK;
    }
    qsort(diagnosis->causes, diagnosis->cause_count, sizeof(struct cause), compare_causes);
    for (size_t c = 0; c < told; c++) {
        const char *words = diagnosis->causes[c].words;
        notes_add(&check->hints, &check->arena, "%s fit %s%s",
                  c > 0                   ? "They also"
                  : diagnosis->all_points ? "All the reported values"
                                          : "The values at the first points that fail",
                  words, words[strlen(words) - 1] == '?' ? "" : ".");
    }
    if (diagnosis->cause_count > told) {
        notes_add(&check->hints, &check->arena, "%zu less likely cause%s too.",
                  diagnosis->cause_count - told,
                  diagnosis->cause_count - told == 1 ? " fits" : "s fit");
    }
    return told > 1 ? tell_apart(diagnosis, told) : STATUS_OK;
}

static enum status diagnose(struct diagnosis *diagnosis) {
    TRY(diagnosis_open(diagnosis));
    TRY(diagnose_experiment(diagnosis));
    TRY(diagnose_readings(diagnosis));
    TRY(diagnose_nearby(diagnosis));
    TRY(diagnose_parameters(diagnosis));
    TRY(tell(diagnosis));
    TRY(diagnose_flat(diagnosis));
    TRY(diagnose_laws(diagnosis));
    return diagnosis->check->hints.out_of_memory ? FAIL_MEMORY(diagnosis->error) : STATUS_OK;
}

enum status check_diagnose(const struct source *source, const struct claim_list *claims,
                           const struct check_options *options, struct check *check,
                           struct error *error) {
    if (check->verdict != VERDICT_FAIL) {
        return STATUS_OK;
    }
    struct diagnosis diagnosis = {source, claims, check, error, .options.solver = options->solver};
    const enum status status = diagnose(&diagnosis);
    diagnosis_close(&diagnosis);
    return status;
}
