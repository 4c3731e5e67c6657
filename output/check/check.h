/* A judged check as output, in any format. */
#ifndef OUTPUT_CHECK_CHECK_H
#define OUTPUT_CHECK_CHECK_H

#include "output/check/view.h"

enum status show_check(const struct check_view *view, struct error *error) MUST_CHECK;

#endif
