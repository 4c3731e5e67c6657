/* Putting the output files on disk. */
#ifndef CLI_SAVE_H
#define CLI_SAVE_H

#include "output/chart/chart.h"
#include "output/files.h"

/* An interrupt that comes meanwhile waits until the files are in place or removed. */
enum status save_files(struct file_set *files, struct error *error) MUST_CHECK;

/* The same as a file that appears whole or not at all. */
enum status save_charts(const struct chart *charts, size_t count, const char *path,
                        struct error *error) MUST_CHECK;

#endif
