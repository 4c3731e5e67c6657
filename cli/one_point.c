#include "cli/one_point.h"

#include "cli/console.h"
#include "output/batch/cells.h"

enum status one_point_open(const struct arguments *arguments, const struct options *options,
                           struct workload *workload, char *heading, struct error *error) {
    TRY(source_read(arguments->operands[0], &workload->source, error));
    if (workload->source.what_if.count > 0) {
        console_message("this command shows one model, so the file's what-if analysis is left out");
    }
    TRY(workload_add_settings(arguments, workload, error));
    TRY(batch_open(&workload->source, &workload->sweep, NULL, options->wanted, &workload->batch,
                   error));
    if (workload->batch.count > 1) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "this command shows one model, and the sweep in --set has %zu; "
                    "give each key one value",
                    workload->batch.count);
    }
    show_heading(workload->source.name, (struct job_span){workload->batch.jobs, 1}, heading,
                 MESSAGE_SIZE);
    return STATUS_OK;
}
