/* A printed table, judged as `trivet check` does, beside our own simulation of its points. */
#include <math.h>
#include <string.h>

#include "report/readings/show.h"
#include "report/sections/kinds.h"
#include "validate/check/read/results.h"

struct published {
    struct claim_list claims;
    struct check check;
    struct readings readings;
};

static enum status read_columns(struct section *section, struct results_options *options,
                                struct error *error) {
    const struct node *columns = node_find_any_case(section->node, "columns");
    if (!columns) {
        return STATUS_OK;
    }
    TRY(field_names(section->reader, columns, STUDY_MOST_ITEMS));
    const char **mappings = arena_array(&section->arena, columns->count, sizeof *mappings);
    if (!mappings) {
        return FAIL_MEMORY(error);
    }
    options->mappings = mappings;
    for (size_t i = 0; i < columns->count; i++) {
        const struct node *column = columns->children[i];
        const char *name = "";
        const bool ignored = column->kind == NODE_SCALAR && !*column->text;
        TRY(field_text(section->reader, ignored ? NULL : column, &name));
        mappings[options->mapping_count++] =
            arena_printf(&section->arena, "%s=%s", column->key, name);
        if (!mappings[i]) {
            return FAIL_MEMORY(error);
        }
    }
    return STATUS_OK;
}

static enum status read_length(const struct section *section, struct run_length *length) {
    const struct node *map = node_find_any_case(section->node, "length");
    int kind = 0;
    if (!map) {
        return STATUS_OK;
    }
    TRY(field_keys(section->reader, map, length_names));
    if (map->count != 1) {
        return FIELD_FAIL(section->reader, map, "expected one of failures, events and time");
    }
    while (!node_find_any_case(map, length_names[kind])) {
        kind++;
    }
    length->kind = (enum length_kind)(LENGTH_FAILURES + kind);
    return field_number(section->reader, map->children[0], FIELD_POSITIVE, &length->amount);
}

static enum status read_table(struct section *section, struct claim_list *claims,
                              struct error *error) {
    static const char *const answers[] = {"false", "true", NULL};
    struct results_options options = {0};
    const char *path = NULL;
    int exact = 0;
    TRY(section_open(section, section->node, true, error));
    TRY(section_path(section, section->node, "table", &path));
    TRY(field_choice(section->reader, node_find_any_case(section->node, "exact"), answers, &exact));
    TRY(read_columns(section, &options, error));
    TRY(read_length(section, &options.length));
    options.exact = exact;
    options.shared = section->workload.batch.jobs->point;
    return section_locate(section, section->node,
                          results_read(path, &section->workload.source, &options, claims, error));
}

static enum status simulate_model(const struct section *section, const struct model *model,
                                  const char *names, struct reading *first, struct reading *end,
                                  struct error *error) {
    struct metric_set metrics = {0};
    struct result result = {0};
    enum status status = metric_set_build(model, names, &metrics, error);
    if (status == STATUS_OK) {
        status = solver_run(SOLVER_SIM, model, &metrics, &section->options, &result, NULL, error);
    }
    for (struct reading *reading = first; status == STATUS_OK && reading < end; reading++) {
        const size_t index = metric_set_find(&metrics, reading->metric);
        reading->simulated = index < metrics.count ? result.values[index] : reading->simulated;
    }
    result_free(&result);
    metric_set_free(&metrics);
    return status;
}

/* The readings of one point. */
static enum status simulate(struct section *section, struct reading *first, struct reading *end,
                            struct error *error) {
    const char *names = first->metric;
    for (const struct reading *reading = first + 1; names && reading < end; reading++) {
        names = arena_printf(&section->arena, "%s,%s", names, reading->metric);
    }
    struct model model = {0};
    enum status status = names
                             ? source_build(&section->workload.source, &first->point, &model, error)
                             : FAIL_MEMORY(error);
    if (status == STATUS_OK) {
        status = simulate_model(section, &model, names, first, end, error);
    }
    model_free(&model);
    return status;
}

static enum status gather(struct section *section, struct published *published,
                          struct error *error) {
    struct readings *readings = &published->readings;
    for (size_t i = 0; i < published->check.count; i++) {
        const struct finding *finding = &published->check.findings[i];
        const struct reading reading = {finding->point, finding->metric, finding->share,
                                        finding->solver < SOLVER_SIM ? finding->expected : NAN,
                                        .finding = finding};
        TRY(readings_add(readings, reading, &section->arena, error));
    }
    struct reading *first = readings->items;
    for (size_t i = 1; i <= readings->count; i++) {
        struct reading *end = readings->items + i;
        if (i == readings->count || claims_compare_points(&first->point, &end->point) != 0) {
            TRY(simulate(section, first, end, error));
            first = end;
        }
    }
    return STATUS_OK;
}

static void write_verdict(const struct check *check, const struct output *page) {
    const size_t differ = check->counts[VERDICT_FAIL];
    const size_t open = check->counts[VERDICT_INCONCLUSIVE];
    if (differ + open == 0) {
        markup_note(page, "Every printed value is consistent with the model.");
    }
    if (differ > 0) {
        markup_note(page, "Printed values that differ from the model: %zu of %zu.", differ,
                    check->count);
    }
    if (open > 0) {
        markup_note(page,
                    "Printed values that cannot be judged: %zu of %zu; `trivet check` says why.",
                    open, check->count);
    }
}

static void write_notes(const struct notes *notes, const struct output *page) {
    for (size_t i = 0; i < notes->count; i++) {
        markup_note(page, "%s", notes->lines[i]);
    }
}

static enum status judge(struct section *section, struct published *published,
                         struct error *error) {
    const struct check_options options = {.solver = section->options};
    const struct output *page = &section->study->page;
    TRY(read_table(section, &published->claims, error));
    if (section->dry_run) {
        return STATUS_OK;
    }
    TRY(section_locate(section, section->node,
                       check_claims(&section->workload.source, &published->claims, &options,
                                    &published->check, error)));
    TRY(gather(section, published, error));
    write_verdict(&published->check, page);
    TRY(readings_show(section, &published->readings, error));
    write_notes(&published->claims.notes, page);
    write_notes(&published->check.warnings, page);
    return STATUS_OK;
}

static enum status run(struct section *section, struct error *error) {
    struct published published = {0};
    const enum status status = judge(section, &published, error);
    check_free(&published.check);
    claims_free(&published.claims);
    return status;
}

static const char *const keys[] = {SECTION_KEYS, "model",  "set",       "table",      "exact",
                                   "columns",    "length", "tolerance", "confidence", NULL};

const struct section_kind section_published = {"published", keys, run};
