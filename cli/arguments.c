#include "cli/arguments.h"

#include <string.h>

#include "base/option.h"
#include "base/suggest.h"
#include "cli/command.h"

static enum status find_flag(const struct command *command, const char *name,
                             const struct flag **found, struct error *error) {
    struct suggestion nearest = {.typed = name};
    suggest_offer(&nearest, "--help");
    for (const struct flag *const *flag = command->flags; *flag; flag++) {
        if (strcmp((*flag)->name, name) == 0 ||
            ((*flag)->alias && strcmp((*flag)->alias, name) == 0)) {
            *found = *flag;
            return STATUS_OK;
        }
        suggest_offer(&nearest, (*flag)->name);
    }
    return nearest.best
               ? FAIL(error, STATUS_BAD_INPUT, "%s has no option %s; did you mean %s?",
                      command->name, name, nearest.best)
               : FAIL(error, STATUS_BAD_INPUT, "%s has no option %s; `trivet %s --help` lists them",
                      command->name, name, command->name);
}

/* Takes "--name value" or "--name=value", and moves `*at` to the last word used. */
static enum status take_flag(const struct command *command, size_t count, char *const *words,
                             size_t *at, struct arguments *arguments, struct error *error) {
    const char *word = words[*at];
    const char *equals = strchr(word, '=');
    const char *name = arena_text(&arguments->arena, word, strcspn(word, "="));
    struct given *given = &arguments->given[arguments->given_count];
    TRY(name ? find_flag(command, name, &given->flag, error) : FAIL_MEMORY(error));
    const char *earlier = given->flag->list ? arguments_value(arguments, given->flag) : NULL;
    arguments->given_count++;
    if (!given->flag->value) {
        given->value = "";
        return equals ? FAIL(error, STATUS_BAD_INPUT, "%s takes no value", name) : STATUS_OK;
    }
    if (!equals && *at + 1 == count) {
        return FAIL(error, STATUS_BAD_INPUT, "%s needs a value: %s %s", name, name,
                    given->flag->value);
    }
    given->value = equals ? equals + 1 : words[++*at];
    if (earlier) {
        given->value = arena_printf(&arguments->arena, "%s,%s", earlier, given->value);
    }
    return given->value ? STATUS_OK : FAIL_MEMORY(error);
}

enum status arguments_parse(const struct command *command, size_t count, char *const *words,
                            struct arguments *arguments, struct error *error) {
    *arguments = (struct arguments){0};
    arguments->operands = arena_array(&arguments->arena, count, sizeof(char *));
    arguments->given = arena_array(&arguments->arena, count, sizeof(struct given));
    if (!arguments->operands || !arguments->given) {
        return FAIL_MEMORY(error);
    }
    bool only_operands = false;
    for (size_t i = 0; i < count && !arguments->help; i++) {
        if (only_operands || words[i][0] != '-' || words[i][1] == '\0') {
            arguments->operands[arguments->operand_count++] = words[i];
        } else if (strcmp(words[i], "--") == 0) {
            only_operands = true;
        } else if (strcmp(words[i], "--help") == 0 || strcmp(words[i], "-h") == 0) {
            arguments->help = true;
        } else {
            TRY(take_flag(command, count, words, &i, arguments, error));
        }
    }
    if (!arguments->help && arguments->operand_count > command->most_operands) {
        return FAIL(error, STATUS_BAD_INPUT, "unexpected '%s'; usage: trivet %s %s [OPTION]...",
                    arguments->operands[command->most_operands], command->name, command->usage);
    }
    if (!arguments->help && arguments->operand_count < command->least_operands) {
        return FAIL(error, STATUS_BAD_INPUT, "a file is missing; usage: trivet %s %s [OPTION]...",
                    command->name, command->usage);
    }
    return STATUS_OK;
}

const char *arguments_value(const struct arguments *arguments, const struct flag *flag) {
    for (size_t i = arguments->given_count; i-- > 0;) {
        if (arguments->given[i].flag == flag) {
            return arguments->given[i].value;
        }
    }
    return NULL;
}

enum status arguments_number(const struct arguments *arguments, const struct flag *flag,
                             double above, double below, double *value, struct error *error) {
    return option_number(flag->name, arguments_value(arguments, flag), above, below, value, error);
}

enum status arguments_count(const struct arguments *arguments, const struct flag *flag,
                            uint64_t least, uint64_t most, uint64_t *value, struct error *error) {
    return option_count(flag->name, arguments_value(arguments, flag), least, most, value, error);
}

enum status arguments_word(const struct flag *flag, const char *word, const char *const *choices,
                           int *value, struct error *error) {
    return option_word(flag->name, word, choices, value, error);
}

enum status arguments_choice(const struct arguments *arguments, const struct flag *flag,
                             const char *const *choices, int *value, struct error *error) {
    const char *word = arguments_value(arguments, flag);
    return word ? arguments_word(flag, word, choices, value, error) : STATUS_OK;
}
