#include "validate/audit/replay/breaches.h"

#include <stdlib.h>

#include "base/text.h"
#include "validate/audit/record.h"

struct breach {
    enum rule rule;
    const char *subject;
    size_t count;
    uint32_t run, line;
    double time;
    char message[MESSAGE_SIZE];
};

static size_t subjects_of(const struct plan *plan) {
    return plan->fleet ? plan->stage_count : plan->station_count;
}

static int compare(const void *first, const void *second) {
    const struct breach *a = first;
    const struct breach *b = second;
    if (a->run != b->run || a->time != b->time) {
        return a->run < b->run || (a->run == b->run && a->time < b->time) ? -1 : 1;
    }
    return a->rule != b->rule ? (int)a->rule - (int)b->rule
                              : (a->line > b->line) - (a->line < b->line);
}

char *breaches_add(struct breaches *breaches, struct occurrence occurrence) {
    const struct plan *plan = breaches->log->plan;
    const struct row *row = occurrence.row;
    const struct plan_stage *stage = &plan->stages[row->stage];
    const bool of_module = plan->fleet && occurrence.rule < RULE_SERVERS;
    if (occurrence.certainty == EXCUSED || breaches->out_of_memory) {
        return NULL;
    }
    if (!breaches->found) {
        breaches->found =
            arena_array(&breaches->arena, subjects_of(plan) * RULES * 2, sizeof(struct breach *));
    }
    const size_t at = 2 * ((of_module ? row->stage : stage->station) * RULES + occurrence.rule) +
                      (occurrence.certainty == CERTAIN);
    if (breaches->found && !breaches->found[at]) {
        breaches->found[at] = arena_array(&breaches->arena, 1, sizeof(struct breach));
    }
    struct breach *breach = breaches->found ? breaches->found[at] : NULL;
    breaches->out_of_memory = !breach;
    if (!breach ||
        (breach->count++ > 0 &&
         (row->run != breach->run ? row->run > breach->run : occurrence.time >= breach->time))) {
        return NULL;
    }
    breach->rule = occurrence.rule;
    breach->subject = of_module ? stage->name : plan->stations[stage->station].name;
    breach->run = row->run;
    breach->line = row->line;
    breach->time = occurrence.time;
    return breach->message;
}

/* Of the early and the certain occurrences in both sets. Returns whether any is certain. */
static bool merge(const struct breaches sets[2], size_t at, struct breach *merged) {
    size_t count = 0;
    bool certain = false;
    for (size_t i = 0; i < 4; i++) {
        const struct breach *part = sets[i / 2].found ? sets[i / 2].found[2 * at + i % 2] : NULL;
        if (part && (count == 0 || compare(part, merged) < 0)) {
            *merged = *part;
        }
        count += part ? part->count : 0;
        certain |= part && i % 2;
    }
    merged->count = count;
    return certain;
}

bool breaches_report(const struct breaches sets[2], struct audit *audit) {
    const struct log *log = sets->log;
    struct arena arena = {0};
    struct breach *list = NULL;
    size_t count = 0;
    bool noted = false;
    audit->out_of_memory |= sets[0].out_of_memory || sets[1].out_of_memory;
    for (size_t at = 0; !audit->out_of_memory && at < RULES * subjects_of(log->plan); at++) {
        struct breach breach;
        if (merge(sets, at, &breach)) {
            list = arena_grow(&arena, list, count, sizeof breach);
            audit->out_of_memory = !list;
            if (list) {
                list[count++] = breach;
            }
        } else if (breach.count > 0) {
            noted = true;
            record_note(audit,
                        "Line %u breaks a rule unless customers were left from a warm-up: %s.",
                        breach.line, breach.message);
        }
    }
    if (list) {
        qsort(list, count, sizeof *list, compare);
    }
    for (size_t i = 0; list && i < count; i++) {
        char text[2 * MESSAGE_SIZE] = "";
        text_append(text, sizeof text, "line %u", list[i].line);
        if (log->runs.count > 1) {
            text_append(text, sizeof text, " (run %.80s)", log->runs.texts[list[i].run]);
        }
        text_append(text, sizeof text, ": %s", list[i].message);
        record_finding(audit, (struct audit_finding){FINDING_RULE, list[i].subject, list[i].line,
                                                     list[i].count, text});
    }
    arena_free(&arena);
    return noted;
}
