/* What only the whole output can settle. A value is never compared with what the model predicts:
 * a reading that was chosen because it fits could not fail. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "validate/check/read/printed/doubts.h"
#include "validate/check/read/printed/experiment.h"
#include "validate/check/read/printed/label.h"
#include "validate/check/read/printed/repeats.h"

/* In "L (simulated / theory): 1.52 / 1.50", the numbers come in the order of the words. */
static void settle_pairs(struct survey *survey) {
    for (struct label *label = survey->labels; label + 1 < survey->labels + survey->count;
         label++) {
        struct label *next = label + 1;
        const char *slash = strchr(label->entry->label, '/');
        if (!slash || !label->column || label->guessed || label->partly ||
            label->entry->unreadable || next->entry->unreadable || label->owner || label->mapped ||
            strcmp(label->remark, LABEL_THEORETICAL) != 0 ||
            !(terms_of(label->entry->label).set & TERM(SIMULATED)) ||
            next->entry->line != label->entry->line || strcmp(next->entry->label, "/") != 0) {
            continue;
        }
        if (terms_of(slash).set & TERM(SIMULATED)) {
            const struct printed_entry *first = label->entry;
            label->entry = next->entry;
            next->entry = first;
        }
        label_set(label, label->rival ? LABEL_UNDECIDED : LABEL_READ,
                  label->rival ? "could mean two things" : "");
        label_set(next, LABEL_PASSED_OVER, LABEL_THEORETICAL);
    }
}

/* rho is a result only among results, and MTTF only where it is not a unit's. */
static void settle_echoes(struct survey *survey) {
    const struct fleet *fleet = &survey->vocabulary->model.fleet;
    bool long_run = false;
    EACH_LABEL(label, survey) {
        const struct metric_definition *metric =
            label_is_value(label) ? label_definition(survey, label) : NULL;
        long_run = long_run || (metric && metric->basis != FROM_NEW);
    }
    EACH_LABEL(label, survey) {
        if (!label_is_value(label) || label->mapped ||
            (label->terms.set & TERM(SIMULATED) && !(label->terms.set & TERM(MTTF)))) {
            continue;
        }
        const struct label *before = label > survey->labels ? label - 1 : NULL;
        const struct label *after = label + 1 < survey->labels + survey->count ? label + 1 : NULL;
        const bool joined = before && before->entry + 1 == label->entry && !label->entry->parted;
        const bool leads =
            after && after->column && after->entry == label->entry + 1 && !after->entry->parted;
        if ((label->terms.set & TERM(RHO)) && !(before && (before->column || before->owner)) &&
            !(leads && !(joined && label_is_kind(before, SENSE_INPUT)))) {
            label_set(label, LABEL_PASSED_OVER, "an input");
        }
        if (!label_is_kind(label, SENSE_OFTEN_INPUT) || !(label->terms.set & TERM(MTTF))) {
            continue;
        }
        if (long_run) {
            label_set(label, LABEL_UNDECIDED, "could be the life of one unit");
        }
        for (size_t i = 0; i < fleet->module_count && !(label->terms.set & TERM(SIMULATED)); i++) {
            const struct input_number number = label_number(label);
            if (fabs(number.value - distribution_mean(&fleet->modules[i].failure)) <=
                number.unit / 2) {
                label_set(label, LABEL_PASSED_OVER, "an input");
            }
        }
    }
}

/* After a station's block, "time in system" may be the station's or the network's. So may a label
 * that only the last of several blocks has. */
static void settle_place(const struct survey *survey, struct label *label, size_t from, size_t to) {
    const uint64_t set = label->terms.set;
    bool twin = false;
    bool blocks[2] = {false, false}; /* under other stations' headings, before and after it */
    for (const struct label *other = survey->labels + from; other < survey->labels + to; other++) {
        blocks[other > label] |= other->under_heading && other->heading != label->heading;
        twin = twin || (other != label && other->placed && other->sense == label->sense &&
                        text_same(other->entry->label, label->entry->label));
    }
    const char *whole = strrchr(label->column, '.');
    const bool after_blocks = blocks[0] && !blocks[1] && !*label->entry->column;
    if (label->under_heading && ((set & TERM(SYSTEM)) || after_blocks) && !twin && whole &&
        network_has_arrivals(&survey->vocabulary->model.network) && !(set & TERM(UTILIZATION))) {
        label->rival = whole + 1;
        label_set(label, LABEL_UNDECIDED, "could mean two things");
    } else if (!label->placed && twin && !label->of_whole) {
        label_set(label, LABEL_UNDECIDED, "could be that of a station");
    }
}

/* Beside "time in system", a different "wait" is the one in the queue, and the other way round. */
static const char *by_elimination(const struct survey *survey, const struct label *label,
                                  size_t from, size_t to) {
    bool taken[2] = {false, false};
    for (const struct label *other = survey->labels + from; other < survey->labels + to; other++) {
        const bool first = other->column && strcmp(other->column, label->column) == 0;
        const bool second = other->column && strcmp(other->column, label->rival) == 0;
        if ((!first && !second) || other->owner || other->fate == LABEL_PASSED_OVER) {
            continue;
        }
        if (other->rival ? other->sense != label->sense
                         : other->run == label->run && other - label <= 16 && label - other <= 16 &&
                               labels_agree(other, label)) {
            return NULL;
        }
        taken[second] = taken[second] || (!other->rival && label_is_value(other));
    }
    return taken[0] == taken[1] ? NULL : taken[0] ? label->rival : label->column;
}

static void settle_meanings(struct survey *survey) {
    for (size_t i = 0; i < 2 * survey->count; i++) {
        const size_t at = i < survey->count ? i : i - survey->count;
        struct label *label = &survey->labels[at];
        const size_t from = at > SURVEY_NEARBY ? at - SURVEY_NEARBY : 0;
        const size_t to = at + SURVEY_NEARBY < survey->count ? at + SURVEY_NEARBY : survey->count;
        if (i == at && label_is_value(label) && !label->mapped &&
            survey->vocabulary->model.network.station_count > 1) {
            settle_place(survey, label, from, to);
        } else if (i > at && label->fate == LABEL_UNDECIDED && label->rival && !label->guessed &&
                   !label->partly && !label->unusable && !label->entry->crowded &&
                   strstr(label->column, "waiting_time") && strstr(label->rival, "response_time")) {
            label->settled = by_elimination(survey, label, from, to);
        }
    }
    EACH_LABEL(label, survey) {
        if (label->settled) {
            label->column = label->settled;
            label->rival = NULL;
            label_set(label, LABEL_READ, "since another label gives the other time");
        }
    }
}

/* The model has no unit of time. An echoed service or repair time shows it if it is the model's,
 * and shows the output to be in another if it is off by a factor of 5, which is less than that
 * between any two units. Returns "" if no unit can be trusted. */
static const char *model_unit(const struct survey *survey) {
    const struct model *model = &survey->vocabulary->model;
    const double mean =
        model->network.stage_count == 1  ? distribution_mean(&model->network.stages[0].time)
        : model->fleet.module_count == 1 ? distribution_mean(&model->fleet.modules[0].repair)
                                         : NAN;
    const char *unit = NULL;
    EACH_LABEL(label, survey) {
        const uint64_t set = label->terms.set;
        const bool input = label_is_kind(label, SENSE_INPUT) && !(set & TERM(INPUT));
        if (!label->terms.unit || !(input || label->timed)) {
            continue;
        }
        if (input && (set & (TERM(SERVICE) | TERM(REPAIR))) && isfinite(mean)) {
            const bool rate = (set | terms_of(label->entry->tail).set) & (TERM(RATE) | TERM(PER));
            const double ratio =
                rate ? label_number(label).value * mean : label_number(label).value / mean;
            return ratio > 0.2 && ratio < 5 ? label->terms.unit : "";
        }
        unit = !unit || strcmp(unit, label->terms.unit) == 0 ? label->terms.unit : "";
    }
    return unit;
}

static void settle_units(struct survey *survey) {
    EACH_LABEL(label, survey) {
        const struct metric_definition *metric =
            label_is_value(label) ? label_definition(survey, label) : NULL;
        label->timed = (metric && (metric->unit == UNIT_TIME || metric->unit == UNIT_RATE)) ||
                       (label_is_kind(label, SENSE_LENGTH) && (label->terms.set & TERM(CLOCK)));
    }
    const char *unit = model_unit(survey);
    EACH_LABEL(label, survey) {
        if (!label->timed || !label->terms.unit || label->mapped ||
            strcmp(unit, label->terms.unit) == 0) {
            continue;
        }
        if (label->fate == LABEL_READ) {
            label_set(label, LABEL_UNDECIDED, "may not be in the model's unit of time");
        } else {
            label->sense = NULL;
        }
    }
}

enum status survey_settle(struct survey *survey) {
    survey_drop_partial_names(survey);
    settle_pairs(survey);
    settle_echoes(survey);
    settle_meanings(survey);
    survey_doubt(survey);
    settle_units(survey);
    survey_find_counts(survey);
    TRY(survey_settle_repeats(survey));
    survey_settle_experiment(survey);
    return STATUS_OK;
}
