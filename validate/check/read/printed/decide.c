#include "validate/check/read/printed/decide.h"

#include <string.h>

/* "Maxima" heads values that are no means. In a sentence, such a word may be about anything. */
static bool is_under_statistic(const struct label *label, const struct surroundings *surroundings) {
    return (surroundings->heading & TERM(STATISTIC)) &&
           !((label->terms.set | surroundings->heading) &
             (TERM(MEAN) | TERM(RESULT) | TERM(SIMULATED)));
}

/* Why a label that names a metric does not hold its simulated value, or NULL. */
static const char *objection(const struct label *label, const struct surroundings *surroundings) {
    const uint64_t around = surroundings->line;
    const uint64_t set = label->terms.set;
    const uint64_t heading = surroundings->heading;
    const bool simulated = (set | around) & TERM(SIMULATED);
    const bool theory = (set & TERMS_OF_THEORY) ||
                        ((around & TERMS_OF_THEORY) && !(set & TERM(SIMULATED))) ||
                        (!simulated && (surroundings->theoretical || surroundings->after_theory));
    const char *decimals = label->entry->number + strcspn(label->entry->number, ".,%eE");
    const bool whole = (!*decimals && !label->entry->unreadable) ||
                       (*decimals == '.' && !decimals[1 + strspn(decimals + 1, "0")]);
    if (theory && !surroundings->exact) {
        return LABEL_THEORETICAL;
    }
    if ((around & TERM(STATISTIC)) ||
        (is_under_statistic(label, surroundings) && !(heading & TERM(UNKNOWN)))) {
        return "not a mean";
    }
    if ((around & TERM(INPUT) && (label->entry->in_object || !(set & TERM(MEAN)))) ||
        ((heading & TERM(INPUT)) && !(heading & TERM(RESULT)) && !simulated &&
         !(set & TERM(MEAN)))) {
        return "an input";
    }
    return whole && !(set & (TERM(MEAN) | TERM(SHARE) | TERM(PERCENT))) &&
                   (set & (TERM(NUMBER) | TERM(WHO) | TERM(MACHINE) | TERM(DOWN) | TERM(UP) |
                           TERM(FAILED)))
               ? "not a mean"
               : NULL;
}

void label_decide(struct label *label, const struct surroundings *surroundings) {
    const uint64_t around = surroundings->line;
    const struct sense *sense = label->sense;
    const char *against = label->column ? objection(label, surroundings) : NULL;
    const uint64_t set = label->terms.set;
    label->partly = label->partly || is_under_statistic(label, surroundings);
    if (!label->column || against) {
        label_set(label, LABEL_PASSED_OVER,
                  against                                ? against
                  : sense && sense->kind == SENSE_INPUT  ? "an input"
                  : sense && sense->kind != SENSE_LENGTH ? "not a metric of this model"
                  : (set | around) & TERMS_OF_THEORY ||
                          (surroundings->theoretical && !(set & TERM(SIMULATED)))
                      ? LABEL_THEORETICAL
                  : !sense && set & (TERM(STATISTIC) | TERM(TOTAL)) ? "not a mean"
                                                                    : LABEL_UNKNOWN);
    } else if (label->entry->unreadable) {
        label->unusable = true;
        label_set(label, LABEL_UNDECIDED,
                  "is not one plain number; print it as one, in the model's unit, or leave it out");
    } else if (label->entry->crowded) {
        label_set(label, LABEL_UNDECIDED,
                  "has several numbers; print each after \"run N\", or let --column take the last");
    } else if (label->partly) {
        label_set(label, LABEL_UNDECIDED,
                  "has words beside the name of a metric that may change its meaning");
    } else if (label->guessed) {
        label_set(label, LABEL_UNDECIDED,
                  "does not say which part of the network it is of; for example");
    } else {
        label_set(label, label->rival ? LABEL_UNDECIDED : LABEL_READ,
                  label->rival ? "could mean two things" : "");
    }
}
