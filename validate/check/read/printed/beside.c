#include "validate/check/read/printed/beside.h"

#include <string.h>

#include "base/text.h"

enum {
    REACH = 3 /* labels on either side */
};

bool text_says(const char *text, const char *phrase) {
    char words[WORDS_SIZE] = "";
    terms_split(text, words);
    return terms_find(words, phrase);
}

/* In "29 % over 5 min", the words after the share lead to another number. */
static bool is_bounded_by(const struct label *label, const struct printed_entry *next) {
    static const char *const limits[] = {"over ", "than ", "within ", "under ", "above "};
    bool bounded = false;
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        bounded = bounded || text_says(next->label, limits[i]);
    }
    return bounded && strchr(label->entry->number, '%') &&
           (label->terms.set & (TERM(WAIT) | TERM(DELAY))) && terms_of(next->tail).unit;
}

/* Two numbers are compared, and nothing says that the first is the simulated one. */
static bool is_compared_with(const struct label *label, const struct label *next) {
    const uint64_t heading = terms_of(label->heading).set;
    const uint64_t own = terms_of(label->entry->label).set | terms_of(label->entry->tail).set;
    const uint64_t theirs = terms_of(next->entry->label).set | terms_of(next->entry->tail).set;
    const bool against =
        text_says(next->entry->label, "vs ") || text_says(next->entry->label, "versus ");
    const bool both = (heading & TERMS_OF_THEORY) && (heading & TERM(SIMULATED));
    return next->fate == LABEL_PASSED_OVER && !next->owner && !*next->entry->column &&
           !(own & TERM(SIMULATED)) && !(theirs & TERMS_OF_THEORY) &&
           (against || theirs == TERM(SIMULATED) || (both && !*next->entry->label));
}

const char *survey_doubt_from_neighbours(const struct survey *survey, const struct label *label) {
    const struct printed_entry *entry = label->entry;
    const size_t at = (size_t)(label - survey->labels);
    for (size_t i = at > REACH ? at - REACH : 0; i < survey->count && i <= at + REACH; i++) {
        const struct printed_entry *other = survey->labels[i].entry;
        const bool same_line = other->line == entry->line && !entry->in_object;
        if ((strcasestr(entry->label, "(min)") && strcasestr(other->label, "(max)")) ||
            (same_line && text_same(entry->tail, "min") && text_same(other->tail, "max"))) {
            return "may be a minimum";
        }
        if (text_same(entry->label, "system time") && text_same(other->label, "user time")) {
            return "may be the processor's time";
        }
        if (same_line && i + 1 == at && !*other->label && !*other->lead && !*other->column &&
            !*other->tail && strchr(other->number, '%') && *other->number == '9') {
            return "may be a percentile";
        }
        if (same_line && i == at + 1 && is_bounded_by(label, other)) {
            return "may be the share beyond or within a limit";
        }
        if (same_line && i == at + 1 && is_compared_with(label, &survey->labels[i])) {
            return "could be calculated or simulated";
        }
    }
    return NULL;
}
