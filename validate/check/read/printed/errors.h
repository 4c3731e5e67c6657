/* Standard errors and intervals in printed output, and the values that they belong to. */
#ifndef VALIDATE_CHECK_READ_PRINTED_ERRORS_H
#define VALIDATE_CHECK_READ_PRINTED_ERRORS_H

#include "validate/check/read/printed/survey.h"

/* If the last label, whose own terms these are, is an error, gives it its owner and its role. A
 * half-width has the role SD, and a range LOW. */
void survey_read_error(const struct survey *survey, struct label *label, uint64_t own);

#endif
