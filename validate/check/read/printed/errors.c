#include "validate/check/read/printed/errors.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LOOK_BACK = 64 /* labels between a value and an error that names it */
};

/* Whether it follows its value directly, as in "4.1 ± 0.2" and "4.1 [3.9, 4.3]". */
static bool is_appended(const struct printed_entry *entry) {
    return strcmp(entry->label, "\u00B1") == 0 || (*entry->high && !*entry->label);
}

/* In "wait (95% CI): 4.1 ± 0.2", the first number is the value. */
static bool is_error(const struct survey *survey, const struct printed_entry *entry, uint64_t own) {
    const struct printed_entry *next = entry + 1;
    const bool leads = next < survey->text.entries + survey->text.count &&
                       next->line == entry->line && strcmp(next->column, entry->column) == 0 &&
                       is_appended(next);
    return *entry->high || is_appended(entry) || ((own & TERMS_OF_ERROR) && !leads);
}

/* The 30 in "(95% CI, 30 batches)". */
static bool counts_things(const struct printed_entry *entry) {
    return !*entry->high && !strpbrk(entry->number, ".,%eE") &&
           (terms_of(entry->tail).set & (TERM(RUN) | TERM(WHO) | TERM(SIMULATED) | TERM(UNKNOWN)));
}

static const struct label *owner_by_name(const struct survey *survey, const struct label *label) {
    for (const struct label *other = label; other > survey->labels && label - other < LOOK_BACK;) {
        other--;
        if (other->column && !other->owner && other->fate != LABEL_PASSED_OVER &&
            !other->unusable && strcmp(other->column, label->column) == 0) {
            return other;
        }
    }
    return NULL;
}

/* The label before it, but for other errors and a bare "sd" or "theory". */
static const struct label *owner_by_place(const struct survey *survey, const struct label *label) {
    const struct printed_entry *entry = label->entry;
    for (const struct label *other = label; other > survey->labels && label - other < LOOK_BACK;) {
        other--;
        const uint64_t set = terms_of(other->entry->label).set;
        const bool aside = set && !(set & ~(TERM(STATISTIC) | TERM(THEORY) | TERM(FORMULA)));
        if (!other->owner && (!aside || is_appended(entry))) {
            const bool together = entry->in_object
                                      ? strcmp(entry->lead, other->entry->lead) == 0
                                      : entry->line <= other->entry->line + 2 && !entry->parted;
            return together && other->column ? other : NULL;
        }
    }
    return NULL;
}

/* The confidence level that the texts state, or 0. */
static double stated_level(const char *const *texts, size_t count) {
    static const char *const levels[] = {"95 ", "90 ", "99 ", "98 ", "80 ", "68 "};
    for (size_t i = 0; i < count * COUNT_OF(levels); i++) {
        char words[WORDS_SIZE] = "";
        terms_split(texts[i / COUNT_OF(levels)], words);
        const char *level = terms_find(words, levels[i % COUNT_OF(levels)]);
        if (level && (level[3] == '%' || (terms_of_words(words).set & TERM(INTERVAL)))) {
            return strtod(level, NULL) / 100;
        }
    }
    return 0;
}

static void read_kind(const struct survey *survey, struct label *label, uint64_t own) {
    const struct printed_entry *entry = label->entry;
    const struct printed_entry *value = label->owner->entry;
    const struct printed_entry *next = entry + 1;
    const bool explained = next < survey->text.entries + survey->text.count &&
                           next->line == entry->line && !entry->in_object && counts_things(next);
    const char *const texts[] = {entry->label,
                                 entry->column,
                                 entry->tail,
                                 value->label,
                                 value->tail,
                                 label->heading,
                                 explained ? next->label : ""};
    const double level = stated_level(texts, COUNT_OF(texts));
    const double ours = survey->vocabulary->options->confidence;
    uint64_t around = 0;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        around |= terms_of(texts[i]).set;
    }
    const bool se = (own | terms_of(entry->tail).set) & TERM(SE);
    const bool interval = level > 0 || (around & TERM(INTERVAL));
    label->vague = !se && !interval && (*entry->high || !(around & TERM(SE)));
    label->role = *entry->high || (own & TERM(LOW)) ? COLUMN_LOW
                  : own & TERM(HIGH)                ? COLUMN_HIGH
                  : se || !interval                 ? COLUMN_SE
                                                    : COLUMN_SD;
    if (entry->unreadable) {
        label_set(label, LABEL_PASSED_OVER, "not a plain number");
    } else if (label->role != COLUMN_SE && level > 0 &&
               fabs(level - (ours > 0 ? ours : 0.95)) > 1e-9) {
        label_set(label, LABEL_PASSED_OVER, "at another level than --confidence");
    } else if (label->vague && ((around & TERM(STATISTIC)) || label->role != COLUMN_SE)) {
        label_set(label, LABEL_PASSED_OVER, "an error of no stated kind");
    } else {
        label_set(label, LABEL_READ, "");
    }
}

void survey_read_error(const struct survey *survey, struct label *label, uint64_t own) {
    if (!is_error(survey, label->entry, own)) {
        return;
    }
    const bool appended = is_appended(label->entry);
    if (!appended && counts_things(label->entry)) {
        label->column = NULL;
        label_set(label, LABEL_PASSED_OVER, LABEL_UNKNOWN);
        return;
    }
    const bool bare = !(own & ~(TERMS_OF_ERROR | TERM(MEAN) | TERM(PERCENT)));
    label->owner = label->column && !appended ? owner_by_name(survey, label)
                   : appended || bare         ? owner_by_place(survey, label)
                                              : NULL;
    if (label->owner) {
        read_kind(survey, label, own);
    } else if (label->column && label->fate != LABEL_PASSED_OVER &&
               (*label->entry->high || (own & (TERM(LOW) | TERM(HIGH))))) {
        label->unusable = true;
        label_set(label, LABEL_UNDECIDED, LABEL_ONLY_RANGE);
    } else {
        label->column = NULL;
        label_set(label, LABEL_PASSED_OVER, "the error of a value that is not read");
    }
}
