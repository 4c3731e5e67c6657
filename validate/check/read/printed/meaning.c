#include "validate/check/read/printed/meaning.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

/* "min" is a unit in brackets, after "per", or at the end of a mean. Otherwise it is a minimum. */
static bool says_minimum(const char *text, char *words, uint64_t set) {
    const char *at = terms_find(words, "min ");
    const bool unit = strcasestr(text, "(min") || strcasestr(text, "[min") ||
                      terms_find(words, "per min ") || terms_find(words, "/ min ") ||
                      (at && at > words + strspn(words, " ") && (set & TERM(MEAN)));
    return at && !unit;
}

/* Blanks out what a mean was taken over: "30 runs", or "for 1000 customers". */
static void take_sample_size(char *words) {
    char *previous = strchr(words, '\0');
    for (char *at = words + strspn(words, " "); *at; at += strspn(at, " ")) {
        char *next = at + strcspn(at, " ");
        char noun[WORDS_SIZE] = "";
        if (isdigit((unsigned char)*at)) {
            next += strspn(next, "0123456789 ");
            text_append(noun, sizeof noun, "%.*s ", (int)strcspn(next, " "), next);
        }
        const uint64_t set = terms_of_words(noun).set;
        const bool over =
            strncmp(previous, "over ", 5) == 0 || strncmp(previous, "across ", 7) == 0;
        const bool customers = (set == TERM(WHO) || set == TERM(SERVED)) &&
                               (over || strncmp(previous, "for ", 4) == 0);
        if (customers || (set == TERM(RUN) && strstr(noun, "s "))) {
            char *start = over ? previous : at;
            next += strlen(noun);
            memset(start, ' ', (size_t)(next - start));
        }
        previous = at;
        at = next;
    }
}

struct terms meaning_terms(const char *text, char words[WORDS_SIZE]) {
    static const char *const over[] = {"over ", "across ", "of ", NULL};
    static const char *const levels[] = {"90 % ", "95 % ", "99 % ", "90 ", "95 ", "99 "};
    take_sample_size(words);
    const uint64_t set = terms_of_words(words).set;
    const bool pooled = (set & TERM(RUN)) && terms_take_numbered(words, over) >= 0;
    for (size_t i = 0; (set & TERMS_OF_ERROR) && i < COUNT_OF(levels); i++) {
        char *level = terms_find(words, levels[i]);
        if (level) {
            memset(level, ' ', strlen(levels[i]));
        }
    }
    struct terms terms = terms_of_words(words);
    terms.set &= pooled ? ~TERM(RUN) : ~(uint64_t)0;
    if ((set & TERM(SIMULATED)) && (set & (TERM(THEORY) | TERM(FORMULA)))) {
        terms.set &= ~(TERM(PER) | TERM(EACH)); /* the slash in "simulated / theory" */
    }
    terms.set |= says_minimum(text, words, terms.set) ? TERM(STATISTIC) : 0;
    return terms;
}

/* Only without spares, a pool or a second module is every failed unit a machine that is down. */
static const char *fleet_rival(const struct fleet *fleet, const struct meaning *meaning) {
    const struct sense *sense = meaning->sense;
    bool same = fleet->pool == 0 && fleet->module_count <= 1;
    for (size_t i = 0; i < fleet->module_count; i++) {
        same = same && fleet->modules[i].spares == 0 && fleet->modules[i].needed == 1;
    }
    const uint64_t set = meaning->terms.set;
    if ((set & TERM(DOWN)) && (set & TERM(TIME))) {
        return same ? NULL : "waiting_time";
    }
    if ((set & TERM(DOWN)) && !(set & TERM(SHARE)) && fleet->pool > 0) {
        return "failed";
    }
    if ((set & TERM(FAILED)) && (set & TERM(MACHINE)) && !same) {
        return "down";
    }
    return sense->rival && strcmp(sense->rival, "number") == 0 ? "failed" : sense->rival;
}

/* Mean value analysis counts those in service in a "queue length". Between stations, "blocked"
 * speaks of a held server as well as of a lost customer. */
static const char *network_rival(const struct network *network, const struct meaning *meaning) {
    const struct sense *sense = meaning->sense;
    const uint64_t set = meaning->terms.set;
    if (sense->network && strcmp(sense->network, "queue_length") == 0 &&
        !network_has_arrivals(network) && !(set & (TERM(WAIT) | TERM(WHO))) &&
        !(set & TERM(SYMBOL))) {
        return "number";
    }
    if ((set & ~TERMS_OF_ORIGIN) == (TERM(MEAN) | TERM(NUMBER)) && network->single_queue) {
        return "queue_length";
    }
    return (set & TERM(BLOCK)) && !(set & TERM(LOSS)) && network->station_count > 1 ? "blocked"
                                                                                    : sense->rival;
}

static const char *with_number(const char *metric, struct terms terms, char name[WORDS_SIZE]) {
    if (!metric || metric[strlen(metric) - 1] != '.') {
        return metric;
    }
    text_append(name, WORDS_SIZE, "%s%.0f", metric, terms.digits);
    return name;
}

void meaning_find(const struct model *model, struct subject subject, struct terms terms,
                  struct meaning *meaning) {
    const struct sense *sense = terms_sense(terms.set & ~(TERMS_OF_ORIGIN | TERM(SYMBOL)));
    meaning->terms = terms;
    meaning->sense = sense;
    *meaning->metric = *meaning->rival = '\0';
    if (!sense || sense->kind == SENSE_INPUT || sense->kind == SENSE_LENGTH) {
        return;
    }
    char name[WORDS_SIZE] = "";
    switch (model->kind) {
    case MODEL_FLEET:
        subject_metric(model, subject, with_number(sense->fleet, terms, name), meaning->metric);
        subject_metric(model, subject, fleet_rival(&model->fleet, meaning), meaning->rival);
        break;
    case MODEL_NETWORK:
        subject_metric(model, subject, with_number(sense->network, terms, name), meaning->metric);
        subject_metric(model, subject, network_rival(&model->network, meaning), meaning->rival);
        break;
    }
    if (!*meaning->metric && sense->rival && !subject_is_named(subject)) {
        memcpy(meaning->metric, meaning->rival, sizeof meaning->metric); /* a network's "wait" */
    } else if (!*meaning->metric) {
        *meaning->rival = '\0';
    }
}

bool meaning_of_part(const struct model *model, struct subject subject, const char *name,
                     struct terms rest, struct meaning *meaning) {
    const uint64_t other = TERM(STATISTIC) | TERM(TOTAL) | TERM(INPUT) | TERM(SOME) | TERM(NOT) |
                           TERM(PROGRESS) | TERM(WARMUP) | TERM(SHARE) | TERM(PERCENT) |
                           TERMS_OF_ERROR;
    char words[WORDS_SIZE] = "";
    struct meaning found;
    if (meaning->sense || (rest.set & other) || strpbrk(name, "<>")) {
        return false;
    }
    terms_split(name, words);
    subject_take(model, 1, words);
    struct terms terms = meaning_terms(name, words);
    terms.set |= rest.set & TERMS_OF_ORIGIN;
    meaning_find(model, subject, terms, &found);
    if (*found.metric) {
        *meaning = found;
    }
    return *found.metric;
}

/* A target, the computer's own load, or a state of all at once. */
static bool is_of_another_thing(const char *text, uint64_t set) {
    static const char *const others[] = {"sla ",     "desired ",    "goal ",     "required ",
                                         "allowed ", "acceptable ", "usage ",    "memory ",
                                         "wall ",    "elapsed ",    "execution "};
    char words[WORDS_SIZE] = "";
    terms_split(text, words);
    bool other =
        (set & (TERM(BUSY) | TERM(UP) | TERM(DOWN) | TERM(FAILED))) && terms_find(words, "all ");
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        other = other || terms_find(words, others[i]);
    }
    return other;
}

bool meaning_of_known_words(const struct model *model, struct subject subject, const char *text,
                            struct meaning *meaning) {
    struct terms terms = meaning->terms;
    const bool listed = (terms.set & TERM(STATISTIC)) && strpbrk(text, "/("); /* "min/avg/max" */
    const uint64_t of_mean = terms.set & TERM(MEAN)
                                 ? TERM(TOTAL) | TERM(SERVED) |
                                       (strcasestr(text, "batch") ? TERM(PROGRESS) : 0) |
                                       (listed ? TERM(STATISTIC) | TERM(PER) | TERM(EACH) : 0)
                                 : 0;
    struct meaning found;
    if (meaning->sense || (terms.set & TERM(SOME)) || strpbrk(text, "<>") ||
        is_of_another_thing(text, terms.set)) {
        return false;
    }
    terms.set &= ~(TERM(UNKNOWN) | TERM(RUN) | TERM(RESULT) | of_mean);
    meaning_find(model, subject, terms, &found);
    if (*found.metric) {
        *meaning = found;
    }
    return *found.metric;
}

bool meaning_guess_subject(const struct model *model, struct subject subject,
                           struct meaning *meaning) {
    const struct sense *sense = meaning->sense;
    char name[WORDS_SIZE] = "";
    if (*meaning->metric || !sense || sense->kind == SENSE_LENGTH || !sense->network) {
        return false;
    }
    const char *metric = with_number(sense->network, meaning->terms, name);
    const bool whole = meaning->terms.set & TERM(WHOLE);
    subject_guess(model, subject, whole, metric, meaning->metric, meaning->rival);
    return *meaning->metric;
}

/* A column of rho or MTTF is as often the parameter that its rows vary. */
void meaning_of_header(const struct model *model, const char *header, bool percent,
                       struct meaning *meaning) {
    char words[WORDS_SIZE] = "";
    terms_split(header, words);
    const struct subject subject = subject_take(model, 1, words);
    struct terms terms = meaning_terms(header, words);
    terms.set |= percent ? TERM(PERCENT) : 0;
    meaning_find(model, subject, terms, meaning);
    const bool input = meaning->sense && meaning->sense->kind == SENSE_OFTEN_INPUT &&
                       !(terms.set & TERM(SIMULATED));
    if (input || subject.by_position || strcmp(meaning->metric, meaning->rival) == 0 ||
        (terms.set & (TERM(THEORY) | TERM(FORMULA) | TERM(NOT)))) {
        *meaning->metric = *meaning->rival = '\0';
    }
}
