#include "cli/help.h"

#include <string.h>

#include "base/text.h"
#include "output/markup.h"

enum {
    FLAG_COLUMN = 26
};

static const char exit_statuses[] =
    "Exit status: 0 pass or done, 1 disagreement, 2 bad input, 3 no conclusion.\n";

void help_program(FILE *out) {
    fputs("Usage: trivet COMMAND [OPTION]...\n\n"
          "Tells whether the numbers for a machine-repair or queueing model are right.\n\n"
          "Commands:\n",
          out);
    for (const struct command *const *command = commands; *command; command++) {
        fprintf(out, "  %-10s%s\n", (*command)->name, (*command)->summary);
    }
    fprintf(out,
            "\n`trivet COMMAND --help` gives options and examples, and `trivet --version` the "
            "version.\n%s",
            exit_statuses);
}

static void help_flag(const struct flag *flag, FILE *out) {
    char head[128] = "  ";
    if (flag->alias) {
        text_append(head, sizeof head, "%s, ", flag->alias);
    }
    text_append(head, sizeof head, "%s %s", flag->name, flag->value ? flag->value : "");
    if (strlen(head) + 2 > FLAG_COLUMN) {
        fprintf(out, "%s\n", head);
        head[0] = '\0';
    }
    fprintf(out, "%-*s", FLAG_COLUMN, head);
    markup_wrapped(flag->help, FLAG_COLUMN, out);
}

void help_command(const struct command *command, FILE *out) {
    fprintf(out, "Usage: trivet %s %s%s\n\n%c%s.\n", command->name, command->usage,
            *command->flags ? " [OPTION]..." : "", command->summary[0] - 'a' + 'A',
            command->summary + 1);
    if (command->details) {
        fprintf(out, "\n%s", command->details);
    }
    fputs(*command->flags ? "\nOptions:\n" : "", out);
    for (const struct flag *const *flag = command->flags; *flag; flag++) {
        help_flag(*flag, out);
    }
    fputs("\nExamples:\n", out);
    for (const char *line = command->examples; *line;) {
        const size_t length = strcspn(line, "\n");
        fprintf(out, "  %.*s\n", (int)length, line);
        line += length + (line[length] == '\n');
    }
    fprintf(out, "\n%s", exit_statuses);
}
