#include "validate/check/read/printed/doubts.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/metric.h"
#include "validate/check/read/printed/beside.h"
#include "validate/check/read/printed/label.h"

/* Only where all who come are served, at a rate that nothing slows, is the load the utilization. */
static bool carries_its_load(const struct model *model) {
    const struct network *network = &model->network;
    bool carries = network_has_arrivals(network);
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        carries = carries && !stage->has_patience && !network->stations[stage->station].capacity;
    }
    return carries;
}

/* A label nearby, without the given terms, that is read as the same metric, or NULL. */
static const struct label *twin_of(const struct survey *survey, const struct label *label,
                                   uint64_t without) {
    const size_t at = (size_t)(label - survey->labels);
    for (size_t i = at > SURVEY_NEARBY ? at - SURVEY_NEARBY : 0;
         label->column && i < survey->count && i < at + SURVEY_NEARBY; i++) {
        const struct label *other = &survey->labels[i];
        if (other->fate != LABEL_PASSED_OVER && other->column && !other->unusable &&
            !other->partly && !(other->terms.set & without) &&
            strcmp(other->column, label->column) == 0) {
            return other;
        }
    }
    return NULL;
}

static bool is_theoretical(const struct label *label) {
    return label->column && label->fate == LABEL_PASSED_OVER &&
           strcmp(label->remark, LABEL_THEORETICAL) == 0;
}

static bool compares_with_theory(const struct survey *survey) {
    for (const struct label *label = survey->labels; label < survey->labels + survey->count;
         label++) {
        if (is_theoretical(label) && !label->partly &&
            (!text_says(label->name, "expected ") || twin_of(survey, label, TERM(FORMULA)))) {
            return true;
        }
    }
    return false;
}

static bool speaks_of_some(const char *text) {
    return text_says(text, "who ") || text_says(text, "those ") || text_says(text, "given ");
}

static bool is_count(const char *number) {
    return *number != '0' && !strpbrk(number, ".eE");
}

/* What the words after a value make of it, as in "0.2 idle" or "4.0 (without service)". That a
 * queue leaves out service, or a run its warm-up, changes nothing. */
static bool is_changed_by(uint64_t set, uint64_t tail) {
    const bool in_system = (set & (TERM(SYSTEM) | TERM(RESPONSE))) && !(set & TERM(QUEUE));
    const uint64_t harmless = TERM(WARMUP) | (set & TERM(QUEUE) ? TERM(SERVICE) | TERM(SERVED) : 0);
    return (in_system && (tail & TERM(QUEUE)) && !(tail & (TERM(SERVICE) | TERM(SYSTEM)))) ||
           (tail & ~set & TERM(NOT)) ||
           ((tail & TERM(SOME)) && (tail & TERM(UNKNOWN)) && !(tail & harmless));
}

/* Whether the text says "per machine", "each server" or the like. */
static bool divides(const char *text, uint64_t things) {
    static const char *const links[] = {"per ", "/ ", "each "};
    char words[WORDS_SIZE] = "";
    terms_split(text, words);
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        for (char *at = words; (at = terms_find(at, links[i])) != NULL;) {
            char noun[WORDS_SIZE] = "";
            at += strlen(links[i]);
            text_append(noun, sizeof noun, "%.*s ", (int)strcspn(at, " "), at);
            if ((terms_of_words(noun).set & things) && strcmp(noun, "unit ") != 0) {
                return true;
            }
        }
    }
    return false;
}

static bool is_divided(const struct label *label) {
    const uint64_t things = TERM(MACHINE) | TERM(SERVER) | TERM(WHO);
    return divides(label->entry->tail, things) ||
           (!label->placed && (divides(label->entry->lead, things) ||
                               divides(label->heading, TERM(MACHINE) | TERM(SERVER))));
}

static const char *doubt_about(const struct label *label, const struct metric_definition *metric) {
    const struct printed_entry *entry = label->entry;
    const uint64_t set = label->terms.set;
    const uint64_t tail = terms_of(entry->tail).set;
    if (metric->unit == UNIT_TIME &&
        (speaks_of_some(entry->tail) || speaks_of_some(entry->lead) || strchr(entry->label, '|') ||
         speaks_of_some(label->heading))) {
        return "may be the mean of only some customers";
    }
    if ((set & TERM(QUEUE)) &&
        (text_says(entry->tail, "including ") || text_says(entry->tail, "incl ")) &&
        (tail & (TERM(SERVICE) | TERM(SERVED) | TERM(SYSTEM)))) {
        return "may include service";
    }
    if (is_changed_by(set, tail)) {
        return "may be something else, by the words after it";
    }
    if ((metric->unit == UNIT_RATE || metric->unit == UNIT_COUNT) && is_divided(label)) {
        return "may be that of one machine, server or customer";
    }
    if ((set & (TERM(LOSS) | TERM(BLOCK) | TERM(ABANDON))) &&
        !(set & (TERM(SHARE) | TERM(PERCENT))) && (set & TERM(RATE))) {
        return "could be a share or a number per unit of time";
    }
    if ((set & TERM(THROUGHPUT)) &&
        (text_says(entry->tail, "events ") || text_says(entry->tail, "steps ") ||
         text_says(entry->tail, "iterations ") || text_says(entry->tail, "it ") ||
         (strtod(entry->number, NULL) > 1e4 && text_says(entry->tail, "customers / s ")))) {
        return "may be the speed of the program";
    }
    if ((set & TERM(THROUGHPUT)) && !label->terms.unit && is_count(entry->number) &&
        !((set | tail) & (TERM(PER) | TERM(RATE)))) {
        return "could be a count, and not a rate";
    }
    return NULL;
}

/* Those whose utilization it is, or 0. */
static size_t servers_of(const struct model *model, const struct metric *metric) {
    return metric->kind == METRIC_UTILIZATION ? model->fleet.repairers
           : metric->kind == METRIC_STATION_UTILIZATION
               ? model->network.stations[metric->index].servers
               : 0;
}

/* The most that a share could be as a count of servers. Up to 2 it may also be a fraction that a
 * faulty program has pushed past 1. */
static double most_without_percent(const struct model *model, const struct metric *metric) {
    const size_t servers = servers_of(model, metric);
    return servers > 2 ? (double)servers : 2;
}

static bool names_only_errors(const char *heading) {
    static const char *const errors[] = {"error", "deviation", "variance", "difference", "half"};
    static const char *const beside[] = {" and ", " with", "o error", "0 error", "\u00B1", "+/-"};
    bool only = false;
    for (size_t i = 0; heading && i < COUNT_OF(errors); i++) {
        only = only || strcasestr(heading, errors[i]);
    }
    for (size_t i = 0; only && i < COUNT_OF(beside); i++) {
        only = !strstr(heading, beside[i]);
    }
    return only;
}

/* Whether the heading names the machines, the queue alone, busy periods or some customers, and the
 * label does not. */
static bool is_narrowed_by(const struct model *model, const struct label *label, uint64_t above) {
    const uint64_t set = label->terms.set;
    const bool timed = strstr(label->column, "_time");
    const bool present = strstr(label->column, "number") || strstr(label->column, "response_time");
    const uint64_t line = TERM(QUEUE) | TERM(WAIT);
    const uint64_t rest = above & ~(text_says(label->heading, "distribution ") ? TERM(UNKNOWN) : 0);
    bool impatient = false;
    for (size_t i = 0; i < model->network.stage_count; i++) {
        impatient = impatient || model->network.stages[i].has_patience;
    }
    return (above == TERM(MACHINE) && (set & TERM(UTILIZATION)) && !(set & TERM(SERVER))) ||
           (present && (rest & line) && !(rest & ~(line | TERM(NUMBER))) && !label->placed &&
            !(set & (TERM(SYSTEM) | TERM(L) | TERM(W)))) ||
           ((present || timed) && (above & TERM(BUSY)) && strcasestr(label->heading, "period")) ||
           (timed && ((above & ~TERM(SOME)) == (TERM(DELAY) | TERM(WHO)) ||
                      (impatient && above == (TERM(SERVED) | TERM(WHO)))));
}

static bool is_of_another_case(const char *heading) {
    return text_says(heading, "targets ") || text_says(heading, "what if ") ||
           text_says(heading, "for comparison ") || text_says(heading, "busiest ");
}

/* Statistical tests have a W and a rho of their own. */
static bool is_of_a_test(const struct survey *survey, const struct label *label) {
    const struct label *next = label + 1 < survey->labels + survey->count ? label + 1 : NULL;
    return strcasestr(label->entry->lead, "correlation") ||
           (next && next->entry->line == label->entry->line && text_says(next->name, "p value ") &&
            label->terms.set == TERM(W));
}

static const char *doubt_from_heading(const struct model *model, const struct label *label) {
    const uint64_t above = terms_of(label->heading).set;
    if (!*label->entry->column && names_only_errors(label->heading) &&
        !(above & (TERM(MEAN) | TERM(RESULT))) && !text_says(label->name, "mean ")) {
        return "may be an error, by its heading";
    }
    if (above == TERM(TOTAL) && (label->terms.set & TERM(TIME)) &&
        !(label->terms.set & TERM(MEAN))) {
        return "may be a total, by its heading";
    }
    if (is_of_another_case(label->heading) ||
        is_narrowed_by(model, label, above & ~(TERM(RESULT) | TERM(MEAN) | TERM(SIMULATED)))) {
        return "may be something else, by its heading";
    }
    const bool of_one =
        (above == (TERM(SERVER) | TERM(DIGITS)) && strcmp(label->column, "utilization") == 0) ||
        above == (TERM(MACHINE) | TERM(DIGITS));
    return of_one && model->kind == MODEL_FLEET && !label->placed
               ? "may be that of one machine or repairer"
               : NULL;
}

/* Kleinrock and others write T, R or S for the time in system, and then W is the wait. The two
 * names differ in that letter alone. */
static bool is_w_beside_t(const struct survey *survey, const struct label *label) {
    const size_t at = (size_t)(label - survey->labels);
    const char *w = (label->terms.set & ~TERM(MEAN)) == TERM(W) || text_same(label->name, "E[W]")
                        ? strpbrk(label->name, "Ww")
                        : NULL;
    const size_t place = w ? (size_t)(w - label->name) : 0;
    bool beside = false;
    for (size_t i = at > SURVEY_NEARBY ? at - SURVEY_NEARBY : 0;
         w && i < survey->count && i < at + SURVEY_NEARBY; i++) {
        const struct label *other = &survey->labels[i];
        const char *name = other->name;
        const bool alike = strlen(name) == strlen(label->name) &&
                           strncmp(name, label->name, place) == 0 &&
                           strcmp(name + place + 1, w + 1) == 0;
        const bool plain =
            strcmp(name, "T") == 0 || strcmp(name, "R") == 0 || strcmp(name, "E[T]") == 0;
        beside |= (plain || (alike && strchr(place > 0 ? "TRS" : "TR", name[place]))) &&
                  strtod(other->entry->number, NULL) < 100 * strtod(label->entry->number, NULL);
    }
    return beside;
}

/* Words that have a second meaning in this model. */
static const char *doubt_from_model(const struct model *model, const struct label *label,
                                    const struct metric *metric) {
    const uint64_t set = label->terms.set;
    if (metric->kind == METRIC_STAGE_P_LOSS && model->network.stages[metric->index].has_patience &&
        (set & TERM(LOSS)) && !strchr(label->name, '_') && !text_says(label->name, "balk")) {
        return "may count those who abandon";
    }
    if (strstr(label->column, "p_wait") && (set & TERM(ARRIVAL)) && model->kind == MODEL_NETWORK &&
        !carries_its_load(model)) {
        return "may be a share of all arrivals, with those that were lost";
    }
    if (metric->kind == METRIC_RUNNING && model->fleet.pool > 0 &&
        text_says(label->name, "available ")) {
        return "may count the machines in the pool";
    }
    if (metric->kind == METRIC_AVAILABILITY && model->fleet.machines > 1 &&
        ((set & TERM(SYSTEM)) || text_says(label->name, "all "))) {
        return "could be the share of time with any or all machines up";
    }
    const bool bare = !(set & (TERM(SERVER) | TERM(TIME) | TERM(PERCENT) | TERM(UTILIZATION)));
    return (set & TERM(BUSY)) && ((set & TERM(SYSTEM)) || bare) && servers_of(model, metric) > 1
               ? "could be the share of time with any or all servers busy"
               : NULL;
}

static void doubt_value(const struct survey *survey, struct label *label,
                        const struct metric *metric) {
    const struct model *model = &survey->vocabulary->model;
    const struct metric_definition *definition = metric_definition(metric->kind);
    const char *doubt = doubt_about(label, definition);
    doubt = doubt ? doubt : doubt_from_heading(model, label);
    doubt = doubt || !is_of_a_test(survey, label) ? doubt : "may be the statistic of a test";
    doubt = doubt ? doubt : doubt_from_model(model, label, metric);
    doubt = doubt ? doubt : survey_doubt_from_neighbours(survey, label);
    const uint64_t set = label->terms.set;
    const double value = strtod(label->entry->number, NULL);
    const bool bare = definition->unit == UNIT_SHARE && !(set & TERM(PERCENT));
    if (doubt) {
        label_set(label, LABEL_UNDECIDED, doubt);
    } else if (is_w_beside_t(survey, label)) {
        label->rival = strcmp(label->column, "response_time") == 0 ? "waiting_time" : label->rival;
        label_set(label, LABEL_UNDECIDED, "may be the wait in queue, beside a T, R or S");
    } else if (metric->kind == METRIC_STAGE_RESPONSE_TIME && model->network.stage_count > 1 &&
               text_says(label->name, "residence ")) {
        label_set(label, LABEL_UNDECIDED, "could be the time of all visits together");
    } else if ((set & TERM(RHO)) && !(set & TERM(SIMULATED)) &&
               (!carries_its_load(model) || (bare && value > 1))) {
        const bool twin = twin_of(survey, label, TERM(RHO));
        label_set(label, twin ? LABEL_PASSED_OVER : LABEL_UNDECIDED,
                  twin ? "given again elsewhere" : "could be the offered load");
    } else if (bare && value > most_without_percent(model, metric) && value <= 100) {
        label->terms.set |= TERM(PERCENT);
        label->remark = "in percent";
    }
}

/* A twin that does not say that it was simulated may be the formula's value, unless the label
 * says how it differs. */
void survey_drop_partial_names(struct survey *survey) {
    EACH_LABEL(label, survey) {
        const struct label *twin =
            label->partly && label->fate == LABEL_UNDECIDED ? twin_of(survey, label, 0) : NULL;
        if (twin && (twin->mapped || (twin->terms.set & TERM(SIMULATED)) ||
                     labels_agree(twin, label) || text_says(label->name, "including "))) {
            label_set(label, LABEL_PASSED_OVER, LABEL_UNKNOWN);
        }
    }
}

/* Many authors call an estimate an "expected" value, so it is surely theory only beside one. */
void survey_doubt(struct survey *survey) {
    const bool compares = compares_with_theory(survey);
    for (struct label *label = survey->labels; label < survey->labels + survey->count; label++) {
        struct metric metric;
        struct error ignored;
        const bool both =
            ((label->terms.set & TERM(SIMULATED)) && !(label->terms.set & TERM(THEORY))) ||
            (is_theoretical(label) && text_says(label->name, "calculated ") &&
             !twin_of(survey, label, 0));
        if ((!compares || both) && is_theoretical(label) && !label->owner && !label->partly) {
            label->unusable = label->entry->unreadable;
            label_set(label, LABEL_UNDECIDED, "could be calculated or simulated");
        } else if (strcmp(label->remark, LABEL_ONLY_RANGE) == 0 && twin_of(survey, label, 0)) {
            label_set(label, LABEL_PASSED_OVER, "an interval before its value");
        } else if (label_is_value(label) && !label->mapped &&
                   metric_parse(&survey->vocabulary->model, label->column, &metric, &ignored) ==
                       STATUS_OK) {
            doubt_value(survey, label, &metric);
        }
    }
}
