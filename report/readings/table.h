/* Readings as a table. */
#ifndef REPORT_READINGS_TABLE_H
#define REPORT_READINGS_TABLE_H

#include "report/page.h"

/* Its context is a `struct readings` that has been indexed. */
table_filler readings_table;

#endif
