/* The tables of a validated batch. */
#ifndef OUTPUT_BATCH_VALIDATION_H
#define OUTPUT_BATCH_VALIDATION_H

#include "output/batch/view.h"

enum status show_validation(const struct batch_view *view, struct error *error) MUST_CHECK;

#endif
