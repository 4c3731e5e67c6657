#include "report/section.h"

#include <string.h>

#include "report/sections/kinds.h"

#define FILE_LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-"
#define MOST_EVENTS 1000000000000000U

static const struct section_kind *const kinds[] = {
    &section_sweep,   &section_published, &section_intervals, &section_bounds,
    &section_samples, &section_steps,     &section_trace,
};

static enum status read_kind(const struct section *section, const struct section_kind **kind) {
    const char *names[COUNT_OF(kinds) + 1] = {0};
    const struct node *node = NULL;
    int chosen = 0;
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        names[i] = kinds[i]->name;
    }
    TRY(field_require(section->reader, section->node, "kind", &node));
    TRY(field_choice(section->reader, node, names, &chosen));
    *kind = kinds[chosen];
    return field_keys(section->reader, section->node, (*kind)->keys);
}

static enum status read_level(const struct section *section, const char *key, double *value) {
    const struct node *node = node_find_any_case(section->node, key);
    TRY(field_number(section->reader, node, FIELD_POSITIVE, value));
    return *value < 1 ? STATUS_OK : FIELD_FAIL(section->reader, node, "expected less than 1");
}

static enum status read_common(struct section *section) {
    const struct reader *reader = section->reader;
    const struct node *node = section->node;
    struct run_options *run = &section->options.run;
    if (node->key[strspn(node->key, FILE_LETTERS)] || node->key[0] == '-') {
        return FIELD_FAIL(reader, node,
                          "a section's name becomes a file's, so use only letters, digits, _ and "
                          "an inner -; `title` takes any text");
    }
    section->title = node->key;
    TRY(field_text(reader, node_find_any_case(node, "title"), &section->title));
    TRY(field_text(reader, node_find_any_case(node, "text"), &section->text));
    size_t events = run->events;
    TRY(field_count(reader, node_find_any_case(node, "events"), 1, MOST_EVENTS, &events));
    run->events = events;
    TRY(read_level(section, "tolerance", &run->tolerance));
    return read_level(section, "confidence", &run->confidence);
}

static enum status run_section(struct section *section, struct error *error) {
    const struct section_kind *kind = NULL;
    FILE *page = section->study->page.stream;
    TRY(read_kind(section, &kind));
    TRY(read_common(section));
    if (section->dry_run) {
        return kind->run(section, error);
    }
    fprintf(page, "<section id=\"%s\">\n<h2>", section->node->key);
    markup_text(FORMAT_HTML, section->title, page);
    fputs("</h2>\n", page);
    page_paragraphs(section->text, &section->study->page);
    TRY(kind->run(section, error));
    fputs("</section>\n", page);
    return STATUS_OK;
}

enum status section_run(struct study *study, const struct node *node, bool dry_run,
                        struct error *error) {
    struct section section = {study, &study->reader, node, .options = study->options,
                              .dry_run = dry_run};
    const enum status status = run_section(&section, error);
    workload_free(&section.workload);
    arena_free(&section.arena);
    return status;
}
