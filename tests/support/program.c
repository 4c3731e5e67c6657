#include "tests/support/program.h"

#include <ftw.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

static char folder[] = "/tmp/trivet-test-XXXXXX";

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void remove_folder(void) {
    nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static void prepare(void) {
    static bool prepared;
    if (prepared) {
        return;
    }
    prepared = true;
    const char *program = getenv("TRIVET");
    char full[PATH_MAX];
    char *path = NULL;
    assert_non_null(mkdtemp(folder));
    atexit(remove_folder);
    assert_non_null(realpath(program ? program : "build/trivet", full));
    assert_true(asprintf(&path, "%s:%s", dirname(full), getenv("PATH")) > 0);
    setenv("PATH", path, 1);
    setenv("WORK", folder, 1);
    free(path);
}

static FILE *open_in_folder(const char *name, const char *mode) {
    char path[PATH_MAX];
    prepare();
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, mode);
    assert_non_null(file);
    return file;
}

static char *read_back(const char *name, struct arena *arena) {
    FILE *file = open_in_folder(name, "r");
    fseek(file, 0, SEEK_END);
    const size_t size = (size_t)ftell(file);
    char *text = arena_array(arena, size + 1, 1);
    rewind(file);
    assert_int_equal(fread(text, 1, size, file), size);
    fclose(file);
    return text;
}

struct outcome program_run(const char *format, ...) {
    struct outcome outcome = {0};
    prepare();
    va_list arguments;
    va_start(arguments, format);
    const char *line = arena_vprintf(&outcome.arena, format, arguments);
    va_end(arguments);
    const int status =
        system(arena_printf(&outcome.arena, "(%s\n) >$WORK/.out 2>$WORK/.err </dev/null", line));
    outcome.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    outcome.out = read_back(".out", &outcome.arena);
    outcome.err = read_back(".err", &outcome.arena);
    return outcome;
}

void program_assert_exit(const struct outcome *outcome, int expected, const char *file, int line) {
    if (outcome->status != expected) {
        fprintf(stderr, "exit status %d, expected %d\n%s%s", outcome->status, expected,
                outcome->out, outcome->err);
        _fail(file, line);
    }
}

json_t *program_json(const struct outcome *outcome) {
    json_error_t error;
    json_t *json = json_loads(outcome->out, JSON_REJECT_DUPLICATES, &error);
    if (!json) {
        fail_msg("not JSON (%s): %s%s", error.text, outcome->out, outcome->err);
    }
    return json;
}

json_t *json_at(json_t *root, const char *path) {
    for (const char *step = path; root && *step;) {
        const size_t length = strcspn(step, "/");
        root = json_is_array(root) ? json_array_get(root, strtoul(step, NULL, 10))
                                   : json_object_getn(root, step, length);
        step += length + (step[length] == '/');
    }
    if (!root) {
        fail_msg("nothing at %s", path);
    }
    return root;
}

void program_write(const char *name, const char *text) {
    FILE *file = open_in_folder(name, "w");
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

void outcome_free(struct outcome *outcome) {
    arena_free(&outcome->arena);
}
