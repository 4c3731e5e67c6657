#include "cli/save.h"

#include <signal.h>
#include <string.h>

#include "base/text.h"
#include "output/chart/svg.h"

static volatile sig_atomic_t deferred;

static void defer(int number) {
    deferred = number;
}

enum status save_files(struct file_set *files, struct error *error) {
    static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    const struct sigaction deferring = {.sa_handler = defer};
    struct sigaction before[COUNT_OF(interrupts)];
    deferred = 0;
    for (size_t i = 0; i < COUNT_OF(interrupts); i++) {
        sigaction(interrupts[i], &deferring, &before[i]);
    }
    const enum status status = file_set_commit(files, error);
    for (size_t i = 0; i < COUNT_OF(interrupts); i++) {
        sigaction(interrupts[i], &before[i], NULL);
    }
    if (deferred) {
        raise(deferred);
    }
    return status;
}

static enum status save(const struct chart *charts, size_t count, const char *path,
                        struct file_set *files, struct error *error) {
    FILE *out = NULL;
    TRY(file_set_add(files, path, &out, error));
    TRY(chart_write(charts, count, out, error));
    return save_files(files, error);
}

enum status save_charts(const struct chart *charts, size_t count, const char *path,
                        struct error *error) {
    const char *ending = strrchr(path, '.');
    if (ending && !strchr(ending, '/') && !text_same(ending, ".svg")) {
        return FAIL(error, STATUS_BAD_INPUT, "%s: a plot is SVG, so end its name with .svg", path);
    }
    struct file_set files = {0};
    const enum status status = save(charts, count, path, &files, error);
    file_set_free(&files);
    return status;
}
