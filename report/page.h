/* A study's page, and the tables and charts that go both on it and into files of their own. */
#ifndef REPORT_PAGE_H
#define REPORT_PAGE_H

#include "output/chart/chart.h"
#include "output/table.h"
#include "report/section.h"

/* Opens index.html, and writes the title and the list of sections. */
enum status page_begin(struct study *study, struct error *error) MUST_CHECK;

void page_end(const struct study *study);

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
void page_paragraphs(const char *text, const struct output *page);

/* A simulated value with ± its half-width, and a share in percent. One that was seen too rarely is
 * in parentheses. */
void page_estimate_cell(struct table *table, const struct value *value, bool share);

#endif
