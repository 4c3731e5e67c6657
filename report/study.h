/* A study file, and the sections that turn it into tables, charts and a page.
 * docs/reference/studies.md defines the format. */
#ifndef REPORT_STUDY_H
#define REPORT_STUDY_H

#include "cli/options.h"
#include "formats/field.h"
#include "output/chart/chart.h"
#include "output/files.h"
#include "output/table.h"

enum {
    STUDY_MOST_SECTIONS = 200,
    STUDY_MOST_ITEMS = 100, /* in a section's list */
};

struct study {
    struct reader reader;
    const struct node *sections;
    const char *title, *text;
    struct solver_options options;

    const char *folder; /* of the output */
    struct file_set files;
    FILE *page;
    bool solvers_disagree;
    struct arena arena;
};

struct section {
    struct study *study;
    const struct reader *reader;
    const struct node *node; /* its key names the section's files */
    const char *title, *text;
    struct solver_options options; /* the study's, with the section's own in their place */
    bool rehearsal;
    size_t chart_count;
    struct workload workload; /* see `section_open` */
    struct arena arena;
};

/* A study is gone through twice, so that bad input is found before any work is done. In the
 * rehearsal `run` only reads. */
struct section_kind {
    const char *name;
    const char *const *keys; /* ends with NULL */
    enum status (*run)(struct section *section, struct error *error);
};

#define SECTION_KEYS "kind", "title", "text"

extern const struct section_kind section_sweep, section_published, section_intervals,
    section_bounds, section_samples, section_steps, section_trace;

/* `options` and `folder` are the caller's to fill in. `study_free` is due whatever these return. */
enum status study_read(const char *path, struct study *study, struct error *error) MUST_CHECK;

/* Puts all the files in place, or none. */
enum status study_write(struct study *study, struct error *error) MUST_CHECK;

void study_free(struct study *study);

/* Reading a section. `map` is its node, or an item of one of its lists. */

enum status section_run(struct study *study, const struct node *node, bool rehearsal,
                        struct error *error) MUST_CHECK;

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
enum status section_blame(const struct section *section, const struct node *node,
                          enum status status) MUST_CHECK;

/* Writing a section, to the page and to files of its own. */

/* Called for each format, to add columns and cells to an empty table. */
typedef enum status table_filler(const void *context, enum format format, struct table *table,
                                 struct error *error);

/* Writes NAME.md, .csv and .tex, or NAME.PART.md and so on unless `part` is NULL. */
enum status section_table(struct section *section, const char *part, table_filler *fill,
                          const void *context, struct error *error) MUST_CHECK;

/* Writes NAME.1.svg, NAME.2.svg and so on, and frees the chart. */
enum status section_chart(struct section *section, struct chart *chart,
                          struct error *error) MUST_CHECK;

/* A user's text, where an empty line starts a paragraph. It may be NULL. */
void study_paragraphs(const char *text, FILE *page);

/* A simulated value with ± its half-width. One that was seen too rarely is in parentheses. */
void study_estimate_cell(struct table *table, const struct value *value, double scale);

#endif
