/* Readings on a study's page. */
#ifndef REPORT_READINGS_SHOW_H
#define REPORT_READINGS_SHOW_H

#include "report/readings/readings.h"
#include "report/section.h"

/* Writes the charts and the table. There is at least one reading. */
enum status readings_show(struct section *section, struct readings *readings,
                          struct error *error) MUST_CHECK;

#endif
