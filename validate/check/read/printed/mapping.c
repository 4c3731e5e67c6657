#include "validate/check/read/printed/mapping.h"

#include <string.h>

static enum status apply(struct survey *survey, struct label *label, const char *target,
                         struct subject subject) {
    struct vocabulary plain = *survey->vocabulary;
    struct column column;
    char name[WORDS_SIZE];
    plain.options = &(struct results_options){0};
    subject_metric(&plain.model, subject, target, name);
    *label = (struct label){.entry = label->entry,
                            .name = label->name,
                            .heading = label->heading,
                            .remark = "left out by --column",
                            .terms = label->terms,
                            .mapped = true,
                            .running = label->running,
                            .run = label->run};
    if (!*target) {
        return STATUS_OK;
    }
    TRY(column_read(&plain, *name ? name : target, &column, survey->error));
    label->column = arena_printf(&survey->text.arena, "%s", *name ? name : target);
    label->role = column.role;
    label_set(label, column.role < COLUMN_LABEL ? LABEL_READ : LABEL_PASSED_OVER, "by --column");
    return label->column ? STATUS_OK : FAIL_MEMORY(survey->error);
}

/* A part of the name is enough, so that one option serves every station. It does not reach a
 * theoretical twin, nor a maximum in the same row. */
static bool is_about(const char *mapping, const struct label *label) {
    const struct printed_entry *entry = label->entry;
    const bool open = label->fate != LABEL_PASSED_OVER || strcmp(label->remark, LABEL_UNKNOWN) == 0;
    return column_is_mapped(mapping, label->name) ||
           (open && !label->owner &&
            ((*entry->label && column_is_mapped(mapping, entry->label)) ||
             (*entry->column && column_is_mapped(mapping, entry->column))));
}

enum status survey_map(struct survey *survey, struct label *label, struct subject subject,
                       bool *used) {
    const struct results_options *options = survey->vocabulary->options;
    const char *target = NULL;
    for (size_t i = 0; i < options->mapping_count; i++) {
        if (is_about(options->mappings[i], label)) {
            used[i] = true;
            target = strrchr(options->mappings[i], '=') + 1;
        }
    }
    return target ? apply(survey, label, target + strspn(target, " "), subject) : STATUS_OK;
}
