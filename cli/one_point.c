#include "cli/one_point.h"

#include "cli/show.h"

enum status one_point_open(const struct arguments *arguments, const struct options *options,
                           struct workload *workload, char *heading, struct error *error) {
    TRY(workload_open(arguments->operands[0], arguments, options, workload, error));
    if (workload->batch.count > 1) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "this command shows one model, and the sweep in --set or in the file has %zu; "
                    "give each key one value",
                    workload->batch.count);
    }
    show_heading(workload->source.name, (struct job_span){workload->batch.jobs, 1}, heading,
                 MESSAGE_SIZE);
    return STATUS_OK;
}
