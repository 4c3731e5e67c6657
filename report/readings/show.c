#include "report/readings/show.h"

#include <string.h>

#include "base/text.h"
#include "report/readings/chart.h"
#include "report/readings/table.h"

enum status readings_show(struct section *section, struct readings *readings, struct error *error) {
    char shared[MESSAGE_SIZE] = "";
    TRY(readings_index(readings, shared, &section->arena, error));
    TRY(readings_charts(section, readings, error));
    TRY(section_table(section, NULL, readings_table, readings, error));
    char level[64] = "";
    if (section->chart_count > 0 || !readings->items->finding) {
        text_append(level, sizeof level, " Our simulation's intervals are at %g %%.",
                    100 * section->options.run.confidence);
    }
    markup_note(&section->study->page, "The model is %s%s.%s",
                basename(section->workload.source.name), shared, level);
    return STATUS_OK;
}
