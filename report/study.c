#include "report/study.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "formats/yaml.h"
#include "report/page.h"

#define MOST_VERSION 1000000000000000U

static enum status read_top(struct study *study, const struct node *root) {
    static const char *const keys[] = {"format", "title", "text", "sections", NULL};
    const struct reader *reader = &study->reader;
    const struct node *format = node_find_any_case(root, "format");
    size_t version = 1;
    if (node_find_any_case(root, "kind")) {
        return FIELD_FAIL(reader, root, "this looks like a model; a study has 'sections'");
    }
    TRY(field_count(reader, format, 1, MOST_VERSION, &version));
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

/* With the folders above it. */
static enum status make_folder(struct study *study, struct error *error) {
    char *path = arena_printf(&study->arena, "%s/", study->folder);
    if (!path) {
        return FAIL_MEMORY(error);
    }
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST) {
            return FAIL(error, STATUS_IO, "cannot make the folder %s: %s", path, strerror(errno));
        }
        *slash = '/';
    }
    return STATUS_OK;
}

enum status study_run(struct study *study, struct error *error) {
    TRY(page_begin(study, error));
    for (size_t i = 0; i < study->sections->count; i++) {
        if (study->progress) {
            study->progress(study->context, (double)i / (double)study->sections->count);
        }
        TRY(section_run(study, study->sections->children[i], false, error));
    }
    page_end(study);
    return make_folder(study, error);
}

void study_free(struct study *study) {
    file_set_free(&study->files);
    arena_free(&study->arena);
}
