/* What the words of a column's header say about it. */
#ifndef FIT_SAMPLE_HEADER_H
#define FIT_SAMPLE_HEADER_H

#include <stdbool.h>

enum header_sense {
    HEADER_UNKNOWN,
    HEADER_LENGTH, /* of time, like "repair time" or "minutes" */
    HEADER_MOMENT, /* like "start time" */
    HEADER_OTHER,  /* like "machine" or "cost" */
};

enum header_sense header_sense(const char *header);

/* Like "machine" or "call id". */
bool header_identifies(const char *header);

/* Like "downtime" or "mm:ss"; or "repair time", unless the rows are `dated`. */
bool header_excludes_time_of_day(const char *header, bool dated);

/* Like "min" or "hours", as a cell. */
bool header_is_unit(const char *text);

/* Like "frequency" or "censored": the rows beside it are not one recorded time each. */
bool header_qualifies_rows(const char *header);

/* Like "status", "failed" or "True", as a header or a cell. */
bool header_names_outcome(const char *text);

/* Like "arrival" or "cumulative": numbers that rise under it are readings of a clock. */
bool header_names_instants(const char *header);

/* Like "due" or "updated": a date under it is not when the work started or ended. */
bool header_names_no_event(const char *header);

/* Like "UoM", "time unit" or "variable": the cells say what the numbers beside them measure. */
bool header_names_measure(const char *header);

/* Like "Open" or "In Progress", as a cell. */
bool header_names_unfinished(const char *text);

/* Like "Sum of hours" or "avg wait": each number stands for several times. */
bool header_names_aggregate(const char *header);

/* As the label of a row: "Grand total" or "Mean:" names a total; "Total for May" mentions one; and
 * "Max", "Std dev" or "25%" names a statistic, as a total does. */
bool header_names_total(const char *label);
bool header_mentions_total(const char *label);
bool header_names_statistic(const char *label);

/* Whether one header says UTC and the other does not. */
bool header_zones_differ(const char *a, const char *b);

bool header_names_days(const char *header);

bool header_names_end(const char *header);

/* The seconds that the first part of 4:17 stands for, or 0 if the header does not say. */
int header_clock_unit(const char *header);

#endif
