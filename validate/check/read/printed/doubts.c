#include "validate/check/read/printed/doubts.h"

#include <stdlib.h>
#include <string.h>

#include "model/metric.h"

static bool says(const char *text, const char *phrase) {
    char words[WORDS_SIZE] = "";
    terms_split(text, words);
    return terms_find(words, phrase);
}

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

/* Whether a label nearby, without the given terms, is read as the same metric. */
static bool has_twin(const struct survey *survey, const struct label *label, uint64_t without) {
    const size_t at = (size_t)(label - survey->labels);
    for (size_t i = at > SURVEY_NEARBY ? at - SURVEY_NEARBY : 0;
         i < survey->count && i < at + SURVEY_NEARBY; i++) {
        const struct label *other = &survey->labels[i];
        if (other->fate != LABEL_PASSED_OVER && other->column && !(other->terms.set & without) &&
            strcmp(other->column, label->column) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_theoretical(const struct label *label) {
    return label->column && label->fate == LABEL_PASSED_OVER &&
           strcmp(label->remark, LABEL_THEORETICAL) == 0;
}

static bool compares_with_theory(const struct survey *survey) {
    for (const struct label *label = survey->labels; label < survey->labels + survey->count;
         label++) {
        if (is_theoretical(label) &&
            (!says(label->name, "expected ") || has_twin(survey, label, TERM(FORMULA)))) {
            return true;
        }
    }
    return false;
}

static bool speaks_of_some(const char *text) {
    return says(text, "who ") || says(text, "those ") || says(text, "given ");
}

static bool is_count(const char *number) {
    return *number != '0' && !strpbrk(number, ".eE");
}

static const char *doubt_about(const struct label *label, const struct metric_definition *metric) {
    const struct printed_entry *entry = label->entry;
    const uint64_t set = label->terms.set;
    const uint64_t tail = terms_of(entry->tail).set;
    if (metric->unit == UNIT_TIME && (speaks_of_some(entry->tail) || speaks_of_some(entry->lead) ||
                                      speaks_of_some(label->heading))) {
        return "may be the mean of only some customers";
    }
    if ((set & TERM(QUEUE)) && (says(entry->tail, "including ") || says(entry->tail, "incl ")) &&
        (tail & (TERM(SERVICE) | TERM(SERVED) | TERM(SYSTEM)))) {
        return "may include service";
    }
    if ((set & (TERM(LOSS) | TERM(BLOCK) | TERM(ABANDON))) &&
        !(set & (TERM(SHARE) | TERM(PERCENT))) && (set & TERM(RATE))) {
        return "could be a share or a number per unit of time";
    }
    if ((set & TERM(THROUGHPUT)) && !label->terms.unit && is_count(entry->number) &&
        !((set | tail) & (TERM(PER) | TERM(RATE)))) {
        return "could be a count, and not a rate";
    }
    return NULL;
}

/* The most that a share could be as a count of servers. Up to 2 it may also be a fraction that a
 * faulty program has pushed past 1. */
static double most_without_percent(const struct model *model, const struct metric *metric) {
    const size_t servers = metric->kind == METRIC_UTILIZATION ? model->fleet.repairers
                           : metric->kind == METRIC_STATION_UTILIZATION
                               ? model->network.stations[metric->index].servers
                               : 0;
    return servers > 2 ? (double)servers : 2;
}

static void doubt_value(const struct survey *survey, struct label *label,
                        const struct metric *metric) {
    const struct model *model = &survey->vocabulary->model;
    const struct metric_definition *definition = metric_definition(metric->kind);
    const char *doubt = doubt_about(label, definition);
    const uint64_t set = label->terms.set;
    const double value = strtod(label->entry->number, NULL);
    const bool bare = definition->unit == UNIT_SHARE && !(set & TERM(PERCENT));
    if (doubt) {
        label_set(label, LABEL_UNDECIDED, doubt);
    } else if ((set & TERM(RHO)) && !(set & TERM(SIMULATED)) &&
               (!carries_its_load(model) || (bare && value > 1))) {
        const bool twin = has_twin(survey, label, TERM(RHO));
        label_set(label, twin ? LABEL_PASSED_OVER : LABEL_UNDECIDED,
                  twin ? "given again elsewhere" : "could be the offered load");
    } else if (bare && value > most_without_percent(model, metric) && value <= 100) {
        label->terms.set |= TERM(PERCENT);
        label->remark = "in percent";
    }
}

/* Many authors call an estimate an "expected" value, so it is surely theory only beside one. */
void survey_doubt(struct survey *survey) {
    const bool compares = compares_with_theory(survey);
    for (struct label *label = survey->labels; label < survey->labels + survey->count; label++) {
        struct metric metric;
        struct error ignored;
        if (!compares && is_theoretical(label) && !label->owner) {
            label_set(label, LABEL_UNDECIDED, "could be calculated or simulated");
        } else if (label_is_value(label) && !label->mapped &&
                   metric_parse(&survey->vocabulary->model, label->column, &metric, &ignored) ==
                       STATUS_OK) {
            doubt_value(survey, label, &metric);
        }
    }
}
