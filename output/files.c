#include "output/files.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct pending_file {
    struct pending_file *next;
    const char *path;
    char *draft; /* the temporary file, while it exists */
    FILE *stream;
    char *bytes;
    size_t size, room;
};

/* `open_memstream` would do this, but it loses text without an error when memory runs out. */
static ssize_t collect(void *context, const char *bytes, size_t count) {
    struct pending_file *file = context;
    if (count > file->room - file->size) {
        const size_t room = 2 * (file->size + count);
        char *larger = realloc(file->bytes, room);
        if (!larger) {
            return 0;
        }
        file->bytes = larger;
        file->room = room;
    }
    memcpy(file->bytes + file->size, bytes, count);
    file->size += count;
    return (ssize_t)count;
}

enum status file_set_add(struct file_set *set, const char *path, FILE **stream,
                         struct error *error) {
    struct pending_file *file = arena_array(&set->arena, 1, sizeof *file);
    char *linked = realpath(path, NULL); /* a link stays a link */
    const char *target = arena_printf(&set->arena, "%s", linked ? linked : path);
    free(linked);
    *stream =
        file && target ? fopencookie(file, "w", (cookie_io_functions_t){.write = collect}) : NULL;
    if (!*stream) {
        return FAIL_MEMORY(error);
    }
    file->path = target;
    file->stream = *stream;
    file->next = set->first;
    set->first = file;
    return STATUS_OK;
}

static enum status cannot_write(const struct pending_file *file, struct error *error) {
    return FAIL(error, STATUS_IO, "cannot write %s: %s", file->path, strerror(errno));
}

/* Beside a regular file, a draft. A device or a pipe cannot be replaced, and is written as it is.
 */
static FILE *open_target(struct pending_file *file, char *draft) {
    struct stat old;
    const bool exists = stat(file->path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        return fopen(file->path, "we");
    }
    FILE *out = fopen(draft, "wxe");
    file->draft = out ? draft : NULL;
    if (out && exists) {
        fchmod(fileno(out), old.st_mode & 0777);
    }
    return out;
}

static enum status write_draft(struct file_set *set, struct pending_file *file,
                               struct error *error) {
    char *draft = arena_printf(&set->arena, "%s.%ld.part", file->path, (long)getpid());
    if (!draft || fflush(file->stream) != 0 || ferror(file->stream)) {
        return FAIL_MEMORY(error);
    }
    FILE *out = open_target(file, draft);
    if (!out) {
        return cannot_write(file, error);
    }
    const bool written = file->size == 0 || fwrite(file->bytes, 1, file->size, out) == file->size;
    return fclose(out) == 0 && written ? STATUS_OK : cannot_write(file, error);
}

static enum status put_in_place(struct file_set *set, struct error *error) {
    for (struct pending_file *file = set->first; file; file = file->next) {
        TRY(write_draft(set, file, error));
    }
    for (struct pending_file *file = set->first; file; file = file->next) {
        if (file->draft && rename(file->draft, file->path) != 0) {
            return cannot_write(file, error);
        }
        file->draft = NULL;
    }
    return STATUS_OK;
}

enum status file_set_commit(struct file_set *set, struct error *error) {
    const enum status status = put_in_place(set, error);
    for (struct pending_file *file = set->first; file; file = file->next) {
        if (file->draft) {
            unlink(file->draft);
        }
    }
    return status;
}

void file_set_free(struct file_set *set) {
    for (struct pending_file *file = set->first; file; file = file->next) {
        fclose(file->stream);
        free(file->bytes);
    }
    arena_free(&set->arena);
    *set = (struct file_set){0};
}
