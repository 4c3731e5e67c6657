#include <string.h>

#include "base/text.h"
#include "formats/yaml.h"
#include "report/study.h"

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
    FILE *page = section->study->page;
    TRY(read_kind(section, &kind));
    TRY(read_common(section));
    if (section->rehearsal) {
        return kind->run(section, error);
    }
    fprintf(page, "<section id=\"%s\">\n<h2>", section->node->key);
    markup_text(FORMAT_HTML, section->title, page);
    fputs("</h2>\n", page);
    study_paragraphs(section->text, page);
    TRY(kind->run(section, error));
    fputs("</section>\n", page);
    return STATUS_OK;
}

enum status section_run(struct study *study, const struct node *node, bool rehearsal,
                        struct error *error) {
    struct section section = {study, &study->reader, node, .options = study->options,
                              .rehearsal = rehearsal};
    const enum status status = run_section(&section, error);
    workload_free(&section.workload);
    arena_free(&section.arena);
    return status;
}

static enum status read_top(struct study *study, const struct node *root) {
    static const char *const keys[] = {"format", "title", "text", "sections", NULL};
    const struct reader *reader = &study->reader;
    const struct node *format = node_find_any_case(root, "format");
    size_t version = 1;
    if (node_find_any_case(root, "kind")) {
        return FIELD_FAIL(reader, root, "this looks like a model; a study has 'sections'");
    }
    TRY(field_count(reader, format, 1, MOST_EVENTS, &version));
    if (version != 1) {
        return FIELD_FAIL(reader, format, "this version of Trivet reads format 1");
    }
    TRY(field_keys(reader, root, keys));
    TRY(field_text(reader, node_find_any_case(root, "title"), &study->title));
    TRY(field_text(reader, node_find_any_case(root, "text"), &study->text));
    TRY(field_require(reader, root, "sections", &study->sections));
    return field_names(reader, study->sections, STUDY_MOST_SECTIONS);
}

enum status study_read(const char *path, struct study *study, struct error *error) {
    char *text = NULL;
    struct node *root = NULL;
    study->reader = (struct reader){path, &study->arena, error};
    study->title = path;
    TRY(text_read(path, &study->arena, &text, error));
    TRY(document_parse(path, text, &study->arena, &root, error));
    TRY(read_top(study, root));
    for (size_t i = 0; i < study->sections->count; i++) {
        TRY(section_run(study, study->sections->children[i], true, error));
    }
    return STATUS_OK;
}

void study_free(struct study *study) {
    file_set_free(&study->files);
    arena_free(&study->arena);
}
