/* For the commands that show one model, and so take --set but no sweep. */
#ifndef CLI_ONE_POINT_H
#define CLI_ONE_POINT_H

#include "cli/workload.h"

/* Opens a batch of one job, and describes it in `heading`, which holds MESSAGE_SIZE bytes. */
enum status one_point_open(const struct arguments *arguments, const struct options *options,
                           struct workload *workload, char *heading,
                           struct error *error) MUST_CHECK;

#endif
