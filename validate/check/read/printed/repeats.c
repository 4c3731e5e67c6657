#include "validate/check/read/printed/repeats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "validate/check/read/printed/experiment.h"
#include "validate/check/read/printed/label.h"

#define SUMMARY "sums up the replications"

static int compare_columns(const void *left, const void *right) {
    const struct label *a = *(const struct label *const *)left;
    const struct label *b = *(const struct label *const *)right;
    const int order = strcmp(a->column, b->column);
    return order ? order : (a > b) - (a < b);
}

static bool is_row_of_means(const struct label *label) {
    return *label->entry->column && terms_of(label->entry->label).set == TERM(MEAN);
}

static int rank_of(const struct label *label) {
    return 8 * label->mapped + 4 * !(label->terms.set & TERM(RHO)) + 2 * !label->running +
           is_row_of_means(label);
}

/* Why a value need not be judged beside the chosen one, or NULL. A report on the way comes before
 * the final one, and reports on parts come in numbers. */
static const char *excuse(const struct label *label, const struct label *chosen, size_t running) {
    if (chosen->mapped || labels_agree(label, chosen)) {
        return "given again elsewhere";
    }
    if (rank_of(label) == rank_of(chosen)) {
        return NULL;
    }
    if ((label->terms.set & TERM(RHO)) && !(label->terms.set & TERM(SIMULATED))) {
        return "an input";
    }
    if (is_row_of_means(chosen) && strcmp(label->entry->column, chosen->entry->column) == 0) {
        return "not a mean";
    }
    return label->running && (label < chosen || running > 1) ? "of a part of the run or the model"
                                                             : NULL;
}

/* "Warm-up period" heads values of the warm-up, and "Warm-up is over" does not. */
static bool is_of_warmup(const struct label *label) {
    const uint64_t above = terms_of(label->heading).set & ~(TERM(RESULT) | TERM(MEAN));
    const char *last = strrchr(label->heading, ' ');
    const bool named = last && (text_same(last, " period") || text_same(last, " phase"));
    return !label->mapped && above == (TERM(WARMUP) | (named ? TERM(UNKNOWN) : 0));
}

/* Of the values of one metric in one replication, at most one is read. */
static void choose_one(struct label **labels, size_t count) {
    const struct label *chosen = labels[0];
    size_t running = 0;
    bool conflict = false;
    for (size_t i = 0; i < count; i++) {
        chosen = rank_of(labels[i]) + labels[i]->mapped > rank_of(chosen) ? labels[i] : chosen;
        running += labels[i]->running;
    }
    for (size_t i = 0; i < count; i++) {
        conflict = conflict || (labels[i] != chosen && !excuse(labels[i], chosen, running));
    }
    for (size_t i = 0; i < count; i++) {
        if (conflict) {
            label_set(
                labels[i], LABEL_UNDECIDED,
                "is one of several values for this metric, and --column takes a label's last");
        } else if (labels[i] != chosen) {
            label_set(labels[i], LABEL_PASSED_OVER, excuse(labels[i], chosen, running));
        } else if (is_of_warmup(chosen)) {
            label_set(labels[i], LABEL_UNDECIDED, "may be that of the warm-up, by its heading");
        }
    }
}

static void pass_over_summaries(struct label **labels, size_t count) {
    for (size_t i = 0; i < count; i++) {
        label_set(labels[i], LABEL_PASSED_OVER, SUMMARY);
    }
}

/* A mean lies between its replications, however they are weighted. If only some of `runs` are
 * printed, it is still not off by half its size. */
static void doubt_summaries(struct label **labels, size_t count, double runs) {
    double least = INFINITY;
    double most = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        const struct input_number number = label_number(labels[i]);
        if (label_is_value(labels[i])) {
            least = fmin(least, number.value - number.unit);
            most = fmax(most, number.value + number.unit);
            runs--;
        }
    }
    for (size_t i = 0; i < count && least <= most; i++) {
        const struct input_number number = label_number(labels[i]);
        const double slack =
            number.unit + (runs > 0 ? fmin(fabs(number.value), fabs(most)) / 2 : 0);
        if (strcmp(labels[i]->remark, SUMMARY) == 0 && !labels[i]->mapped &&
            !(labels[i]->terms.set & TERM(RHO)) &&
            (number.value < least - slack || number.value > most + slack)) {
            labels[i]->unusable = true;
            label_set(labels[i], LABEL_UNDECIDED, "is not the mean of the replications beside it");
        }
    }
}

/* One column cannot hold both a share and its complement. */
static void doubt_complements(struct label **labels, size_t count) {
    bool plain = false;
    for (size_t i = 0; i < count; i++) {
        plain = plain || (label_is_value(labels[i]) && !label_is_complement(labels[i]));
    }
    for (size_t i = 0; plain && i < count; i++) {
        if (label_is_value(labels[i]) && label_is_complement(labels[i])) {
            label_set(labels[i], LABEL_UNDECIDED, "is the complement of other values");
        }
    }
}

static void settle_metric(struct label **labels, size_t count, bool swept) {
    size_t previous = 0;
    for (size_t start = 0, end = 0; start < count; previous = end - start, start = end) {
        while (end < count && (swept || labels[end]->run == labels[start]->run)) {
            end++;
        }
        if (start == 0 && end < count && strcmp(labels[0]->name, labels[end]->name) != 0 &&
            end + 1 < count && strcmp(labels[end]->name, labels[end + 1]->name) == 0) {
            pass_over_summaries(labels, end);
        } else if (end == count && previous == 1) {
            pass_over_summaries(labels + start + 1, end - start - 1);
        } else {
            choose_one(labels + start, end - start);
        }
    }
}

/* Replications have the same parameters and warm-up. A mean service time may be a measured one. */
static bool is_swept(const struct survey *survey) {
    const struct label *seen[32];
    size_t count = 0;
    EACH_LABEL(label, survey) {
        const uint64_t set = label->terms.set;
        const bool warmup = (set & ~(TERM(TIME) | TERM(WHO) | TERM(NUMBER))) == TERM(WARMUP) &&
                            number_has_two_digits(label_number(label).value);
        if (!(label_is_kind(label, SENSE_INPUT) || warmup) || (set & TERM(MEAN)) || label->placed ||
            ((set & TERM(ARRIVAL)) && !strchr(label->entry->number, '.') &&
             label_number(label).value > 100)) {
            continue;
        }
        size_t i = 0;
        while (i < count && strcmp(seen[i]->name, label->name) != 0) {
            i++;
        }
        if (i < count && strcmp(seen[i]->entry->number, label->entry->number) != 0) {
            return true;
        }
        if (i == count && count < COUNT_OF(seen)) {
            seen[count++] = label;
        }
    }
    return false;
}

/* Whether a value nearby is read as the list's metric, and lies among its items. */
static bool has_mean(const struct survey *survey, size_t start, size_t end) {
    const char *metric = survey->labels[start].column;
    double least = INFINITY;
    double most = -INFINITY;
    for (size_t i = start; i < end; i++) {
        least = fmin(least, label_number(&survey->labels[i]).value);
        most = fmax(most, label_number(&survey->labels[i]).value);
    }
    for (size_t i = start > SURVEY_NEARBY ? start - SURVEY_NEARBY : 0;
         i < survey->count && i < end + SURVEY_NEARBY; i++) {
        const struct label *other = &survey->labels[i];
        if (label_is_value(other) && strcmp(other->column, metric) == 0) {
            return label_number(other).value >= least && label_number(other).value <= most;
        }
    }
    return false;
}

static bool goes_on_with(const struct printed_entry *first, const struct printed_entry *entry) {
    return entry->crowded && (!*entry->label || strcmp(entry->label, first->label) == 0);
}

static void settle_lists(struct survey *survey) {
    for (size_t start = 0, end = 1; start < survey->count; start = end++) {
        const struct label *first = &survey->labels[start];
        if (!first->entry->crowded || first->fate != LABEL_UNDECIDED || first->rival) {
            continue;
        }
        while (end < survey->count && goes_on_with(first->entry, survey->labels[end].entry)) {
            end++;
        }
        const bool summed_up = has_mean(survey, start, end);
        for (size_t i = start; summed_up && i < end; i++) {
            label_set(&survey->labels[i], LABEL_PASSED_OVER, "a list whose mean is read");
        }
    }
}

enum status survey_settle_repeats(struct survey *survey) {
    struct label **values = arena_array(&survey->text.arena, survey->count, sizeof(struct label *));
    size_t count = 0;
    if (!values) {
        return FAIL_MEMORY(survey->error);
    }
    EACH_LABEL(label, survey) {
        values[count] = label;
        count += label_is_value(label);
    }
    settle_lists(survey);
    qsort(values, count, sizeof(struct label *), compare_columns);
    const bool swept = is_swept(survey);
    const double runs = survey_stated_runs(survey);
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && strcmp(values[end]->column, values[start]->column) == 0) {
            end++;
        }
        settle_metric(values + start, end - start, swept);
        doubt_summaries(values + start, end - start, runs);
        doubt_complements(values + start, end - start);
        size_t read = 0;
        for (size_t i = start; i < end; i++) {
            values[i]->row = read;
            read += label_is_value(values[i]);
        }
        survey->rows = read > survey->rows ? read : survey->rows;
    }
    return STATUS_OK;
}
