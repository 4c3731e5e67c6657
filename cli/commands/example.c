#include <string.h>

#include "base/suggest.h"
#include "cli/command.h"
#include "cli/examples.h"
#include "output/table.h"

static enum status list_examples(struct error *error) {
    struct table table = {0};
    table_column(&table, ALIGN_LEFT, "name");
    table_column(&table, ALIGN_LEFT, "model");
    for (const struct example *example = examples; example->name; example++) {
        const char *about = example->text + strspn(example->text, "# ");
        table_cell(&table, "%s", example->name);
        table_cell(&table, "%.*s", (int)strcspn(about, "\n"), about);
    }
    TRY(table_finish(&table, FORMAT_TABLE, stdout, error));
    puts("Save one with: trivet example NAME > NAME.yaml");
    return STATUS_OK;
}

static enum status print_example(const char *name, struct error *error) {
    struct suggestion nearest = {.typed = name};
    for (const struct example *example = examples; example->name; example++) {
        const size_t length = strlen(example->name);
        if (strncmp(name, example->name, length) == 0 &&
            (!name[length] || strcmp(name + length, ".yaml") == 0)) {
            fputs(example->text, stdout);
            return STATUS_OK;
        }
        suggest_offer(&nearest, example->name);
    }
    return FAIL(error, STATUS_BAD_INPUT, "there is no example '%s'%s", name,
                suggest_phrase(nearest.best, "; `trivet example` lists them").text);
}

static enum status run(const struct arguments *arguments, enum verdict *outcome,
                       struct error *error) {
    *outcome = VERDICT_PASS;
    return arguments->operand_count == 0 ? list_examples(error)
                                         : print_example(arguments->operands[0], error);
}

static const struct flag *const flags[] = {NULL};

const struct command command_example = {
    .name = "example",
    .usage = "[NAME]",
    .summary = "list the bundled models, or print one",
    .examples = "trivet example\n"
                "trivet example workshop > workshop.yaml\n"
                "trivet example plant-a | trivet validate -\n",
    .flags = flags,
    .most_operands = 1,
    .run = run,
};
