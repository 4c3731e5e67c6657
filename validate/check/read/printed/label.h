/* Questions about one label of a survey. */
#ifndef VALIDATE_CHECK_READ_PRINTED_LABEL_H
#define VALIDATE_CHECK_READ_PRINTED_LABEL_H

#include "formats/table/table.h"
#include "model/metric.h"
#include "validate/check/read/printed/survey.h"

/* The value of its metric, with a share as a fraction. NaN if there is none. */
struct input_number label_number(const struct label *label);

/* Whether the two could be one value, printed with more or fewer digits. */
bool labels_agree(const struct label *a, const struct label *b);

/* By its own words, and so never after a --column. */
bool label_is_kind(const struct label *label, enum sense_kind kind);

/* Of the metric that it is read as, or NULL. */
const struct metric_definition *label_definition(const struct survey *survey,
                                                 const struct label *label);

#endif
