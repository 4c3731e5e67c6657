/* Output files that appear whole or not at all. They are composed in memory, written beside their
 * targets, and moved into place only when all are on disk. */
#ifndef OUTPUT_FILES_H
#define OUTPUT_FILES_H

#include <stdio.h>

#include "base/arena.h"

struct file_set {
    struct pending_file *first;
    struct arena arena;
};

/* A stream for what `path` is to hold. The set closes it. */
enum status file_set_add(struct file_set *set, const char *path, FILE **stream,
                         struct error *error) MUST_CHECK;

/* Puts all the files in place, or none. */
enum status file_set_commit(struct file_set *set, struct error *error) MUST_CHECK;

void file_set_free(struct file_set *set);

#endif
