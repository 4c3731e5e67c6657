/* The settings of a claim's point: those of the command line, and then the file's own. */
#ifndef VALIDATE_CHECK_READ_SETTING_H
#define VALIDATE_CHECK_READ_SETTING_H

#include "validate/check/read/results.h"

/* The shared settings, with room for `more`. */
enum status results_begin_point(const struct results_options *options, size_t more,
                                struct arena *arena, struct point *point,
                                struct error *error) MUST_CHECK;

/* Adds a copy of the setting. One that contradicts a shared setting is refused. */
enum status results_add_setting(struct arena *arena, const char *path, const char *value,
                                struct point *point, struct error *error) MUST_CHECK;

#endif
