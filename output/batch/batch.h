/* What `solve` and `validate` print, in any format. */
#ifndef OUTPUT_BATCH_BATCH_H
#define OUTPUT_BATCH_BATCH_H

#include "output/batch/view.h"

/* JUnit needs a validation. */
enum status show_batch(const struct batch_view *view, struct error *error) MUST_CHECK;

#endif
