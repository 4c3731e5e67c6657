/* Reads the name of one metric. */
#include "model/metric.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/suggest.h"
#include "base/text.h"

enum {
    NAME_SIZE = 512
};

/* Whether `name` has the pattern's shape. The number in the capital's place goes to `filled`. */
static bool matches(const char *pattern, const char *name, char *hole, double *filled) {
    const size_t before = strcspn(pattern, "KTI");
    *hole = pattern[before];
    if (!*hole) {
        return strcmp(pattern, name) == 0;
    }
    const char *suffix = pattern + before + 1;
    const size_t length = strlen(name);
    if (length <= before + strlen(suffix) || length >= NAME_SIZE ||
        strncmp(pattern, name, before) != 0 ||
        strcmp(name + length - strlen(suffix), suffix) != 0) {
        return false;
    }
    char middle[NAME_SIZE] = "";
    text_append(middle, NAME_SIZE, "%.*s", (int)(length - before - strlen(suffix)), name + before);
    return number_parse(middle, filled) == NUMBER_OK;
}

static enum status fill_hole(const struct model *model, char hole, double filled,
                             struct metric *metric, struct error *error) {
    const bool whole = filled == floor(filled) && filled <= 1e15;
    if (hole == 'T') {
        metric->time = filled;
        return filled >= 0 ? STATUS_OK
                           : FAIL(error, STATUS_BAD_INPUT,
                                  "metric '%s': expected a time of 0 or more", metric->name);
    }
    if (hole == 'K') {
        if (!whole || filled < 0) {
            return FAIL(error, STATUS_BAD_INPUT, "metric '%s': expected a count of 0 or more",
                        metric->name);
        }
        metric->count = (size_t)filled;
    }
    if (hole == 'I') {
        const size_t most = metric_subject_count(model, metric_definition(metric->kind)->subject);
        if (!whole || filled < 1 || filled > (double)most) {
            return FAIL(error, STATUS_BAD_INPUT, "metric '%s': expected a number from 1 to %zu",
                        metric->name, most);
        }
        metric->index = (size_t)filled - 1;
    }
    return STATUS_OK;
}

/* Subjects with names are tried one by one. The others are told by a number in the pattern. */
static size_t prefix_count(const struct model *model, enum metric_subject subject) {
    const size_t count = metric_subject_count(model, subject);
    if (subject ==
        OF_REPAIRER) { /* so that a fleet without any is told why it has no such metric */
        return 1;
    }
    return count == 0 || metric_subject_name(model, subject, 0) ? count : 1;
}

/* Whether `name` starts with the subject's name and a dot, if it has one, and how long that is. */
static bool has_prefix(const char *name, const char *owner, size_t *length) {
    *length = owner ? strlen(owner) + 1 : 0;
    return !owner || (strncmp(name, owner, *length - 1) == 0 && name[*length - 1] == '.');
}

static enum status unknown(const struct model *model, const char *name, struct error *error) {
    struct suggestion nearest = {.typed = name};
    char best[NAME_SIZE] = "";
    size_t count = 0;
    const struct metric_definition *rows = metric_definitions(model, &count);
    for (const struct metric_definition *row = rows; row < rows + count; row++) {
        for (size_t i = 0; i < prefix_count(model, row->subject); i++) {
            const char *owner = metric_subject_name(model, row->subject, i);
            char candidate[NAME_SIZE] = "";
            text_append(candidate, NAME_SIZE, "%s%s%s", owner ? owner : "", owner ? "." : "",
                        row->pattern);
            suggest_offer(&nearest, candidate);
            if (nearest.best == candidate) {
                nearest.best = memcpy(best, candidate, NAME_SIZE);
            }
        }
    }
    return FAIL(
        error, STATUS_BAD_INPUT, "unknown metric '%s'%s", name,
        suggest_phrase(nearest.best, "; the manual lists them in docs/reference/models.md").text);
}

enum status metric_parse(const struct model *model, const char *name, struct metric *metric,
                         struct error *error) {
    size_t count = 0;
    const struct metric_definition *rows = metric_definitions(model, &count);
    for (const struct metric_definition *row = rows; row < rows + count; row++) {
        for (size_t i = 0; i < prefix_count(model, row->subject); i++) {
            size_t prefix = 0;
            char hole = 0;
            double filled = 0;
            if (!has_prefix(name, metric_subject_name(model, row->subject, i), &prefix) ||
                !matches(row->pattern, name + prefix, &hole, &filled)) {
                continue;
            }
            *metric = (struct metric){.name = name,
                                      .kind = row->kind,
                                      .index = i,
                                      .main = metric_role(model, row->kind) == ROLE_MAIN,
                                      .shown = true};
            const char *obstacle = metric_obstacle(model, metric);
            return obstacle ? FAIL(error, STATUS_BAD_INPUT, "metric '%s'%s", name, obstacle)
                            : fill_hole(model, hole, filled, metric, error);
        }
    }
    *metric = (struct metric){.name = name, .shown = true};
    return unknown(model, name, error);
}
