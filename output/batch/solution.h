/* The tables of a batch that was only solved. */
#ifndef OUTPUT_BATCH_SOLUTION_H
#define OUTPUT_BATCH_SOLUTION_H

#include "output/batch/view.h"

enum status show_solution(const struct batch_view *view, struct error *error) MUST_CHECK;

#endif
