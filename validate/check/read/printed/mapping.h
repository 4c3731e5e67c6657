/* --column, for the labels of printed output. */
#ifndef VALIDATE_CHECK_READ_PRINTED_MAPPING_H
#define VALIDATE_CHECK_READ_PRINTED_MAPPING_H

#include "validate/check/read/printed/survey.h"

/* Replaces the label's reading by that of the last mapping about it. Marks those in `used`. */
enum status survey_map(struct survey *survey, struct label *label, struct subject subject,
                       bool *used) MUST_CHECK;

#endif
