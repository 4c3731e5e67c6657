/* The keys that several kinds of section have. `map` is the section's node, or an item of one of
 * its lists. */
#ifndef REPORT_FIELD_H
#define REPORT_FIELD_H

#include "report/section.h"

/* The file that a key names, relative to the study file. */
enum status section_path(struct section *section, const struct node *map, const char *key,
                         const char **path) MUST_CHECK;

/* A list of 1 to STUDY_MOST_ITEMS items. A lone value is a list of one. */
enum status section_list(const struct section *section, const struct node *map, const char *key,
                         const struct node **list, size_t *count) MUST_CHECK;

/* Reads `model`, `set` and `metrics` into the section's workload, in place of what it held. With
 * `single`, a sweep is refused. */
enum status section_open(struct section *section, const struct node *map, bool single,
                         struct error *error) MUST_CHECK;

/* Says where in the study a failure came from, and passes the status on. */
enum status section_locate(const struct section *section, const struct node *node,
                           enum status status) MUST_CHECK;

#endif
