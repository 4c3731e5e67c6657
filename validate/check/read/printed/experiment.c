#include "validate/check/read/printed/experiment.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "validate/check/read/printed/label.h"

#define SAME_LENGTH 0.01 /* arrivals and departures differ by those still present */
#define MAY_COUNT_RUNS "could count replications or customers"

enum {
    MOST_STATISTICS = 12 /* that are printed of one metric */
};

/* The kind of length that "Number of customers: 1000" or "1000 failures simulated" states. */
static const char *length_stated(const struct model *model, const struct label *label) {
    const struct terms tail = terms_of(label->entry->tail);
    const bool trailing = !(label->terms.set & ~TERMS_OF_ORIGIN) || (tail.set & TERM(SIMULATED));
    const uint64_t set = trailing ? tail.set : label->terms.set;
    const struct sense *sense = trailing ? terms_sense(set & ~TERMS_OF_ORIGIN) : label->sense;
    if (!sense || sense->kind != SENSE_LENGTH || label->mapped || label->placed ||
        label->entry->crowded || label->entry->unreadable) {
        return NULL;
    }
    if (set & TERM(CLOCK)) {
        return "time";
    }
    bool all_served = network_has_arrivals(&model->network);
    bool open = all_served;
    for (size_t i = 0; i < model->network.stage_count; i++) {
        const struct stage *stage = &model->network.stages[i];
        open = open && model->network.chains[stage->chain].open;
        all_served =
            all_served && !stage->has_patience && !model->network.stations[stage->station].capacity;
    }
    if (label->terms.unit || strchr(label->entry->number, '.') ||
        (label->terms.set & TERM(PERCENT))) {
        return NULL;
    }
    switch (model->kind) {
    case MODEL_FLEET:
        return sense->fleet;
    case MODEL_NETWORK:
        return open && (all_served || !(set & TERM(SERVED))) ? sense->network : NULL;
    }
    UNREACHABLE();
}

static bool mentions(const struct survey *survey, uint64_t set) {
    for (size_t i = 0; i < survey->text.count; i++) {
        const struct printed_entry *entry = &survey->text.entries[i];
        if ((terms_of(entry->label).set | terms_of(entry->tail).set | terms_of(entry->column).set) &
            set) {
            return true;
        }
    }
    return false;
}

static bool starts_with_runs(const char *words) {
    static const char *const nouns[] = {"runs ",   "replications ", "reps ",
                                        "trials ", "replicates ",   "replicas "};
    static const char *const adjectives[] = {"independent ", "simulation "};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(adjectives); i++) {
        words +=
            strncmp(words, adjectives[i], strlen(adjectives[i])) == 0 ? strlen(adjectives[i]) : 0;
    }
    for (size_t i = 0; i < COUNT_OF(nouns); i++) {
        found = found || strncmp(words, nouns[i], strlen(nouns[i])) == 0;
    }
    return found;
}

/* The number in "Wq (mean of 20 runs)", or 0. That in "3 of 20 runs" is behind no value yet. */
static double runs_among(const char *words) {
    bool ordinal = false;
    for (const char *at = words, *previous = ""; *at; previous = at, at += strcspn(at, " ") + 1) {
        const size_t digits = strspn(at, "0123456789");
        if (digits > 0 && *at != '0' && !ordinal && !isdigit((unsigned char)*previous) &&
            starts_with_runs(at + digits + 1)) {
            return strtod(at, NULL);
        }
        ordinal = isdigit((unsigned char)*previous) && (*at == '/' || strncmp(at, "of ", 3) == 0);
    }
    return 0;
}

static double runs_in_names(const struct printed_entry *entry) {
    const char *const texts[] = {entry->label, entry->lead, entry->column, entry->heading};
    double runs = 0;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        char words[WORDS_SIZE] = "";
        terms_split(texts[i], words);
        runs = fmax(runs, runs_among(words));
    }
    return runs >= 2 ? runs : 0;
}

static bool names_runs(const char *text) {
    const uint64_t beside = TERM(NUMBER) | TERM(TOTAL) | TERM(INPUT) | TERMS_OF_ORIGIN;
    char words[WORDS_SIZE] = "";
    bool plural = false;
    terms_split(text, words);
    for (const char *at = words; *at; at += strcspn(at, " ") + 1) {
        plural = plural || starts_with_runs(at);
    }
    return plural && (terms_of_words(words).set & ~beside) == TERM(RUN);
}

static bool counts_runs(const struct label *label) {
    const struct printed_entry *entry = label->entry;
    if (label->mapped || label->fate != LABEL_PASSED_OVER || entry->crowded ||
        entry->number[strspn(entry->number, "0123456789,")] || !(label_number(label).value >= 2)) {
        return false;
    }
    char words[WORDS_SIZE] = "";
    terms_split(entry->label, words);
    terms_split("2", words);
    terms_split(entry->tail, words);
    return names_runs(entry->label) || names_runs(entry->column) ||
           (runs_among(words) == 2 && runs_in_names(entry) == 0);
}

/* "Replications: 20", "over 20 runs", or a column of them. */
static struct label *find_replications(const struct survey *survey) {
    EACH_LABEL(label, survey) {
        if (counts_runs(label)) {
            return label;
        }
    }
    return NULL;
}

double survey_stated_runs(const struct survey *survey) {
    const struct label *label = find_replications(survey);
    double runs = label ? label_number(label).value : 0;
    for (size_t i = 0; runs == 0 && i < survey->text.count; i++) {
        runs = runs_in_names(&survey->text.entries[i]);
    }
    return runs;
}

/* Whether the two stand in one row or column of a table, one object or one line, with `other` as
 * the mean there. `name` is the text of `label` that tells them apart. */
static bool is_beside_mean(const struct label *label, const char *name, const struct label *other) {
    const struct printed_entry *ours = label->entry;
    const struct printed_entry *theirs = other->entry;
    const char *mean = name == ours->column ? theirs->column : theirs->label;
    const bool together = name == ours->column ? theirs->line == ours->line
                          : *ours->column      ? strcmp(theirs->column, ours->column) == 0
                          : ours->in_object    ? strcmp(theirs->lead, ours->lead) == 0
                                               : theirs->line == ours->line;
    return together && other->column && other->fate != LABEL_PASSED_OVER &&
           terms_of(mean).set == TERM(MEAN);
}

/* Its "n" or "count", if it counts what is behind a mean of a metric. Otherwise NULL. */
static const char *name_of_count(const struct survey *survey, const struct label *label) {
    const struct printed_entry *entry = label->entry;
    const double value = label_number(label).value;
    const char *name = terms_of(entry->column).set == TERM(NUMBER)  ? entry->column
                       : terms_of(entry->label).set == TERM(NUMBER) ? entry->label
                                                                    : NULL;
    const size_t at = (size_t)(label - survey->labels);
    for (size_t i = at > MOST_STATISTICS ? at - MOST_STATISTICS : 0;
         name && value >= 2 && value == floor(value) && i < survey->count &&
         i <= at + MOST_STATISTICS;
         i++) {
        if (is_beside_mean(label, name, &survey->labels[i])) {
            return name;
        }
    }
    return NULL;
}

/* Within a factor of two, since a warm-up may have been taken from either. */
static bool is_near_length(const struct survey *survey, const struct label *label) {
    const struct run_length length = survey->vocabulary->options->length;
    const double count = label_number(label).value;
    return length.kind != LENGTH_NONE && length.kind != LENGTH_TIME && count > length.amount / 2 &&
           count < 2 * length.amount;
}

/* Some authors call each customer a "trial". */
static bool may_be_length(const struct survey *survey, const struct label *count) {
    return is_near_length(survey, count) && !strcasestr(count->name, "rep") &&
           !strcasestr(count->entry->tail, "rep");
}

const struct label *survey_find_replications(const struct survey *survey) {
    EACH_LABEL(label, survey) {
        if (label->fate == LABEL_READ && label->role == COLUMN_REPLICATIONS) {
            return label;
        }
    }
    const struct label *count = find_replications(survey);
    return count && !may_be_length(survey, count) ? count : NULL;
}

void survey_find_counts(struct survey *survey) {
    const struct results_options *options = survey->vocabulary->options;
    const bool told = options->exact || options->df > 0 || survey_stated_runs(survey) > 0;
    EACH_LABEL(label, survey) {
        const char *name = label->mapped ? NULL : name_of_count(survey, label);
        if (!name) {
            continue;
        }
        const bool settled =
            told || options->length.kind == LENGTH_NONE || is_near_length(survey, label);
        label->column = settled ? NULL : "replications";
        label->rival = NULL;
        label->role = COLUMN_REPLICATIONS;
        label_set(label, settled ? LABEL_PASSED_OVER : LABEL_UNDECIDED,
                  settled ? "not a mean" : MAY_COUNT_RUNS);
    }
}

/* Whether no value comes before the label's line, or none after. It then speaks for all. */
static bool heads_or_ends(const struct survey *survey, const struct label *count) {
    bool before = false;
    bool after = false;
    EACH_LABEL(label, survey) {
        before = before || (label_is_value(label) && label->entry->line < count->entry->line);
        after = after || (label_is_value(label) && label->entry->line > count->entry->line);
    }
    return !before || !after;
}

/* Any other count is that of the value in whose label it stands, or else of those that follow. */
static void share_runs(struct survey *survey) {
    const struct printed_entry *entry = survey->text.entries;
    double runs = 0;
    EACH_LABEL(label, survey) {
        for (; entry < label->entry; entry++) {
            runs = *entry->heading && runs_in_names(entry) > 0 ? runs_in_names(entry) : runs;
        }
        const double own = runs_in_names(label->entry);
        if (counts_runs(label)) {
            runs = label_number(label).value;
            label->remark = "the replications behind what follows";
        }
        label->runs = own > 0 ? own : runs;
    }
}

static void settle_runs(struct survey *survey) {
    const struct results_options *options = survey->vocabulary->options;
    bool told = survey->rows != 1 || options->df > 0 || options->exact;
    EACH_LABEL(label, survey) {
        told = told || (label->fate == LABEL_READ && label->role == COLUMN_REPLICATIONS);
    }
    EACH_LABEL(label, survey) {
        if (told && strcmp(label->remark, MAY_COUNT_RUNS) == 0) {
            label_set(label, LABEL_PASSED_OVER, "not a mean");
        }
    }
    struct label *count = told ? NULL : find_replications(survey);
    if (count && heads_or_ends(survey, count)) {
        const bool doubtful = may_be_length(survey, count);
        count->column = "replications";
        count->role = COLUMN_REPLICATIONS;
        label_set(count, doubtful ? LABEL_UNDECIDED : LABEL_READ, doubtful ? MAY_COUNT_RUNS : "");
    } else if (!told) {
        share_runs(survey);
    }
}

/* A length is certain if the output gives one figure for it, and speaks of no warm-up that it might
 * include and no replications that it might add up. A count goes before a time. */
static bool settle_length(struct survey *survey) {
    struct label *chosen = NULL;
    const char *kind = NULL;
    if (survey->rows > 1 || survey_stated_runs(survey) > 0 ||
        mentions(survey, TERM(WARMUP) | TERM(WARMED))) {
        return false;
    }
    EACH_LABEL(label, survey) {
        const char *own = length_stated(&survey->vocabulary->model, label);
        const double value = label_number(label).value;
        if (own && kind && strcmp(own, kind) == 0) {
            if (!(fabs(value / label_number(chosen).value - 1) <= SAME_LENGTH)) {
                return false;
            }
        } else if (own && value > 0 && (!kind || strcmp(kind, "time") == 0)) {
            chosen = label;
            kind = own;
        }
    }
    if (chosen) {
        chosen->column = kind;
        chosen->role = COLUMN_LENGTH;
        label_set(chosen, LABEL_READ, "the run's length");
    }
    return chosen;
}

/* An error of unknown kind is used only for want of a length, and then as a standard error, which
 * is the reading that fails least. */
void survey_settle_experiment(struct survey *survey) {
    const struct results_options *options = survey->vocabulary->options;
    bool length = options->exact || options->length.kind != LENGTH_NONE;
    EACH_LABEL(label, survey) {
        length = length || (label->fate == LABEL_READ && label->role == COLUMN_LENGTH);
    }
    length = length || settle_length(survey);
    EACH_LABEL(label, survey) {
        const struct label *value = label->owner ? label->owner : label;
        const struct metric_definition *metric =
            label_is_value(value) ? label_definition(survey, value) : NULL;
        const bool from_new = metric && metric->basis == FROM_NEW;
        if (label->owner && label->fate == LABEL_READ) {
            if (!metric) {
                label_set(label, LABEL_PASSED_OVER, "the error of a value that is not read");
            } else if (label->vague && ((length && !from_new) || survey->rows > 1)) {
                label_set(label, LABEL_PASSED_OVER, "an error of no stated kind");
            }
        }
    }
    settle_runs(survey);
}
