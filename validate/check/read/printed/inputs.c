/* A count that a program echoes, like "servers: 2", tells which model it ran. Its values are not to
 * be judged against another. */
#include <string.h>

#include "base/text.h"
#include "validate/check/read/printed/survey.h"
#include "validate/check/read/setting.h"

#define MOST_COMPARED 64

static bool is_echoed_count(const struct survey *survey, const struct label *label,
                            struct column *column) {
    const struct printed_entry *entry = label->entry;
    struct error ignored;
    const char *last = strrchr(entry->label, ' ');
    const bool title = last && (text_same(last, " with") || text_same(last, " for"));
    const char *name = *entry->column ? entry->column : title ? entry->tail : entry->label;
    if (label->fate != LABEL_PASSED_OVER || label->mapped ||
        entry->lead[strspn(entry->lead, "0123456789 .")] || !*entry->number ||
        entry->number[strspn(entry->number, "0123456789")] ||
        column_read(survey->vocabulary, name, column, &ignored) != STATUS_OK ||
        column->role != COLUMN_SETTING) {
        return false;
    }
    const char *dot = strrchr(column->name, '.');
    char key[COLUMN_NAME_SIZE + 2] = "";
    text_append(key, sizeof key, " %s ", dot ? dot + 1 : column->name);
    return strstr(" machines repairers servers capacity pool spares ", key);
}

/* 0 if the model cannot be built so. */
static enum status fingerprint_at(const struct survey *survey, const struct point *point,
                                  uint64_t *fingerprint) {
    struct model model;
    struct error ignored;
    const enum status status = source_build(survey->vocabulary->source, point, &model, &ignored);
    *fingerprint = status == STATUS_OK ? model_fingerprint(&model) : 0;
    model_free(&model);
    return status == STATUS_NO_MEMORY ? FAIL_MEMORY(survey->error) : STATUS_OK;
}

static enum status compare(struct survey *survey, const struct label *label, const char *path) {
    const struct results_options *options = survey->vocabulary->options;
    struct point point;
    uint64_t ours = 0;
    uint64_t theirs = 0;
    TRY(results_begin_point(options, 1, &survey->text.arena, &point, survey->error));
    TRY(fingerprint_at(survey, &point, &ours));
    TRY(results_add_setting(&survey->text.arena, path, label->entry->number, &point,
                            survey->error));
    TRY(fingerprint_at(survey, &point, &theirs));
    return ours == theirs || ours == 0 || theirs == 0
               ? STATUS_OK
               : FAIL(survey->error, STATUS_BAD_INPUT,
                      "line %zu gives %.60s as %.20s, unlike the model; give --set %.60s=%.20s, or "
                      "leave it out with --column '%.60s='",
                      label->entry->line, path, label->entry->number, path, label->entry->number,
                      label->name);
}

enum status survey_admit_inputs(struct survey *survey) {
    size_t compared = 0;
    for (size_t i = 0; i < survey->count && compared < MOST_COMPARED; i++) {
        struct column column;
        if (is_echoed_count(survey, &survey->labels[i], &column)) {
            compared++;
            TRY(compare(survey, &survey->labels[i], column.name));
        }
    }
    return STATUS_OK;
}
