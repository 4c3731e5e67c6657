#include "cli/run/template.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "model/read/read.h"
#include "validate/check/claim.h"

enum {
    NAME_SIZE = 512
};

/* The length of a path with spaces in it, like {modules.oil pump.repair.mean}, or 0. */
static size_t spaced_path_size(const char *text) {
    static const char *const groups[] = {"{modules.", "{stages.", "{stations.", "{population.",
                                         "{regions."};
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        if (strncmp(text, groups[i], strlen(groups[i])) == 0) {
            const size_t length = 1 + strcspn(text + 1, "{}\"'\\\n");
            return text[length] == '}' ? length + 1 : 0;
        }
    }
    return 0;
}

static enum status copy_word(const char **line, char **out, struct error *error) {
    char quote = 0;
    const char *at = *line;
    for (; *at && (quote || !strchr(" \t\n", *at)); at++) {
        const size_t path = spaced_path_size(at);
        if (path > 0) {
            *out = mempcpy(*out, at, path);
            at += path - 1;
        } else if (*at == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\$`", at[1])))) {
            *(*out)++ = *++at;
        } else if (quote ? *at == quote : *at == '"' || *at == '\'') {
            quote = (char)(quote ? 0 : *at);
        } else {
            *(*out)++ = *at;
        }
    }
    *(*out)++ = '\0';
    *line = at;
    return quote ? FAIL(error, STATUS_BAD_INPUT, "--run: a %c is never closed", quote) : STATUS_OK;
}

static const char *skip_spaces(const char *line) {
    while ((*line && strchr(" \t\n", *line)) || strncmp(line, "\\\n", 2) == 0) {
        line++;
    }
    return line;
}

enum status template_split(const char *line, struct arena *arena, char ***words,
                           struct error *error) {
    char *out = arena_array(arena, strlen(line) + 1, 1);
    size_t count = 0;
    *words = arena_array(arena, strlen(line) / 2 + 2, sizeof(char *));
    if (!out || !*words) {
        return FAIL_MEMORY(error);
    }
    for (line = skip_spaces(line); *line; line = skip_spaces(line)) {
        (*words)[count++] = out;
        TRY(copy_word(&line, &out, error));
    }
    return count > 0 ? STATUS_OK : FAIL(error, STATUS_BAD_INPUT, "--run: the command is empty");
}

struct filler {
    const struct template_values *values;
    struct node *root; /* the file with the point's settings, once it is needed */
    struct arena *arena;
    struct error *error;
};

static enum status edit_tree(struct filler *filler) {
    const struct template_values *values = filler->values;
    const struct reader editor = {values->source->name, filler->arena, filler->error};
    filler->root = node_root(filler->arena, NODE_MAP);
    if (!filler->root || !node_assign(filler->arena, filler->root, values->source->root)) {
        return FAIL_MEMORY(filler->error);
    }
    for (size_t i = 0; i < values->point->count; i++) {
        TRY(read_override(&editor, filler->root, &values->point->settings[i]));
    }
    return STATUS_OK;
}

static size_t position(const struct node *node) {
    size_t i = 0;
    while (node->parent->children[i] != node) {
        i++;
    }
    return i;
}

static bool is_under(const struct node *node, const char *group) {
    return node->parent && node->parent->key && text_same(node->parent->key, group) &&
           !node->parent->parent->parent;
}

/* Whether `repairers`, `pool`, `discipline` and `preempt` are keys at the top of the file. */
static bool has_fleet_keys(const struct model *model) {
    switch (model->kind) {
    case MODEL_FLEET:
        return true;
    case MODEL_NETWORK:
        return false;
    }
    UNREACHABLE();
}

/* A number that the file leaves to its default, or spells the other way. Negative if there is none.
 */
static double unwritten_number(const struct model *model, const struct node *map, const char *key) {
    const struct node *rival = node_find_any_case(map, text_same(key, "rate") ? "mean" : "rate");
    double number = 0;
    if (rival && (text_same(key, "rate") || text_same(key, "mean")) &&
        number_parse(rival->text, &number) == NUMBER_OK && number > 0) {
        return 1 / number;
    }
    if (is_under(map, "modules")) {
        const struct module *module = &model->fleet.modules[position(map)];
        return text_same(key, "needed")     ? (double)module->needed
               : text_same(key, "spares")   ? (double)module->spares
               : text_same(key, "dormancy") ? module->dormancy
                                            : -1;
    }
    if (is_under(map, "stations") && text_same(key, "servers")) {
        return (double)model->network.stations[position(map)].servers;
    }
    return map->parent || !has_fleet_keys(model) ? -1
           : text_same(key, "repairers")         ? (double)model->fleet.repairers
           : text_same(key, "pool")              ? (double)model->fleet.pool
                                                 : -1;
}

static const char *unwritten_word(const struct model *model, const struct node *map,
                                  const char *key) {
    const struct station *station =
        is_under(map, "stations") ? &model->network.stations[position(map)] : NULL;
    if (!station && (map->parent || !has_fleet_keys(model))) {
        return NULL;
    }
    if (text_same(key, "discipline")) {
        return station ? station_disciplines[station->discipline]
                       : fleet_disciplines[model->fleet.discipline];
    }
    return text_same(key, "preempt")
               ? preempt_names[station ? station->preempt : model->fleet.preempt]
               : NULL;
}

/* `spelled` is room for a number. */
static enum status look_up(struct filler *filler, const char *name, struct number_text *spelled,
                           const char **value) {
    const struct template_values *values = filler->values;
    *value = claims_setting(&values->extras, name);
    *value = *value ? *value : claims_setting(values->point, name);
    if (*value) {
        return STATUS_OK;
    }
    TRY(filler->root ? STATUS_OK : edit_tree(filler));
    char path[NAME_SIZE] = "";
    char *key = path;
    const struct node *map = filler->root;
    text_append(path, sizeof path, "%s", name);
    while (map && strchr(key, '.')) {
        map = node_find_any_case(map, strsep(&key, "."));
    }
    const struct node *node = node_find_any_case(map, key);
    const double number = map && !node ? unwritten_number(values->model, map, key) : -1;
    *spelled = number_exact(number);
    *value = node          ? (node->kind == NODE_SCALAR ? node->text : NULL)
             : number >= 0 ? spelled->text
             : map         ? unwritten_word(values->model, map, key)
                           : NULL;
    return *value ? STATUS_OK
                  : FAIL(filler->error, STATUS_BAD_INPUT,
                         "{%s} is not {seed}, {replication}, a length that an option gives "
                         "or a single value of the model; write {{%s}} to keep the braces",
                         name, name);
}

/* Whether the name starts like "modules.oil pump.", whatever characters the user's names hold. */
static bool is_model_path(const struct filler *filler, const char *name) {
    char group[NAME_SIZE] = "";
    const size_t length = strcspn(name, ".");
    text_append(group, sizeof group, "%.*s", (int)length, name);
    return name[length] && node_find_any_case(filler->values->source->root, group);
}

/* The length of a "{name}" that starts here, or 0. Other braces, as in awk, are plain text. */
static size_t placeholder_size(const struct filler *filler, const char *text, char *name) {
    const size_t length = *text == '{' ? strcspn(text + 1, "{}") : 0;
    if (length == 0 || length >= NAME_SIZE || text[length + 1] != '}') {
        return 0;
    }
    *(char *)mempcpy(name, text + 1, length) = '\0';
    const bool plain = !strpbrk(name, " \t\n\"'$%()*+,/:;<=>[\\]|") && !strchr("0123456789", *name);
    return plain || is_model_path(filler, name) || claims_setting(filler->values->point, name)
               ? length + 2
               : 0;
}

static enum status fill_word(struct filler *filler, const char *word, char **filled) {
    const char *done = word;
    *filled = arena_text(filler->arena, "", 0);
    for (const char *at = word; *filled && *at;) {
        char name[NAME_SIZE];
        struct number_text spelled;
        const char *value = NULL;
        const size_t size = placeholder_size(filler, at, name);
        const bool doubled = size > 0 && at > done && at[-1] == '{' && at[size] == '}';
        if (doubled) {
            *filled =
                arena_printf(filler->arena, "%s%.*s%s", *filled, (int)(at - done), done, name);
            done = at + size;
        } else if (size > 0 && !(at > word && at[-1] == '$')) {
            TRY(look_up(filler, name, &spelled, &value));
            *filled =
                arena_printf(filler->arena, "%s%.*s%s", *filled, (int)(at - done), done, value);
            done = at + size;
        }
        at += size > 0 ? size : 1;
    }
    *filled = *filled ? arena_printf(filler->arena, "%s%s", *filled, done) : NULL;
    return *filled ? STATUS_OK : FAIL_MEMORY(filler->error);
}

enum status template_fill(char *const *words, const struct template_values *values,
                          struct arena *arena, char ***filled, struct error *error) {
    struct filler filler = {values, NULL, arena, error};
    size_t count = 0;
    while (words[count]) {
        count++;
    }
    *filled = arena_array(arena, count + 1, sizeof(char *));
    if (!*filled) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < count; i++) {
        TRY(fill_word(&filler, words[i], &(*filled)[i]));
    }
    return STATUS_OK;
}
