#include "validate/check/read/column.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/suggest.h"
#include "base/text.h"
#include "model/metric.h"
#include "model/read/read.h"
#include "validate/check/read/printed/meaning.h"

static const struct word {
    const char *text;
    enum column_role role;
} words[] = {
    {"value", COLUMN_VALUE},
    {"low", COLUMN_LOW},
    {"high", COLUMN_HIGH},
    {"se", COLUMN_SE},
    {"sd", COLUMN_SD},
    {"warmup", COLUMN_WARMUP},
    {"warm-up", COLUMN_WARMUP},
    {"metric", COLUMN_METRIC},
    {"status", COLUMN_STATUS},
    {"rung", COLUMN_RUNG},
    {"replications", COLUMN_REPLICATIONS},
    {"solver", COLUMN_IGNORED},
    {"verdict", COLUMN_IGNORED},
    {"seed", COLUMN_LABEL},
    {"run", COLUMN_LABEL},
    {"replication", COLUMN_LABEL},
    {"rep", COLUMN_LABEL},
    {"remarks", COLUMN_LABEL},
    {"note", COLUMN_LABEL},
    {"notes", COLUMN_LABEL},
    {"comment", COLUMN_LABEL},
    {"comments", COLUMN_LABEL},
};

/* Columns may supply what the file leaves out, and a fleet's metrics do not depend on it. */
enum status vocabulary_open(const struct source *source, const struct results_options *options,
                            struct vocabulary *vocabulary, struct error *error) {
    *vocabulary = (struct vocabulary){.source = source, .options = options};
    const enum status status = source_build(source, &options->shared, &vocabulary->model, error);
    struct fleet *fleet = &vocabulary->model.fleet;
    fleet->machines = fleet->repairers = MODEL_MAX_COUNT;
    fleet->has_economics = true;
    return status == STATUS_BAD_INPUT && node_find_any_case(source->root, "modules") ? STATUS_OK
                                                                                     : status;
}

void vocabulary_free(struct vocabulary *vocabulary) {
    model_free(&vocabulary->model);
}

static void to_lower(char *text, const char *spaces) {
    for (; *text; text++) {
        *text = (char)(*text >= 'A' && *text <= 'Z' ? *text - 'A' + 'a'
                       : strchr(spaces, *text)      ? '_'
                                                    : *text);
    }
}

/* Copies a header without its percent marks, and tells whether it had any. */
static bool without_percent(const char *header, char *text) {
    static const char *const marks[] = {"(%)", "[%]", "(in %)", "in %", "(percent)", "%"};
    bool found = false;
    snprintf(text, COLUMN_NAME_SIZE, "%s", header);
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        char *mark = strcasestr(text, marks[i]);
        if (mark && (marks[i][0] != 'i' || (mark > text && mark[-1] == ' '))) {
            const char *rest = mark + strlen(marks[i]);
            while (mark > text && strchr(" _,", mark[-1])) {
                mark--;
            }
            memmove(mark, rest, strlen(rest) + 1);
            found = true;
        }
    }
    const char *start = text_trim(text);
    memmove(text, start, strlen(start) + 1);
    return found;
}

static void squeeze(char *text) {
    char *out = text;
    for (const char *c = text; *c; c++) {
        const size_t dots = strspn(c, ". ");
        if (dots > 1 || !c[strspn(c, ". :=")]) {
            c += dots - (dots > 0);
        } else if (!strchr(" \t:", *c)) {
            *out++ = *c;
        }
    }
    *out = '\0';
}

bool column_is_mapped(const char *mapping, const char *header) {
    const char *equals = strrchr(mapping, '=');
    char typed[COLUMN_NAME_SIZE] = "";
    char ours[COLUMN_NAME_SIZE];
    char theirs[COLUMN_NAME_SIZE];
    text_append(typed, sizeof typed, "%.*s", equals ? (int)(equals - mapping) : 0, mapping);
    const bool percent = without_percent(typed, ours);
    const bool marked = without_percent(header, theirs) >= percent;
    squeeze(ours);
    squeeze(theirs);
    return equals && marked && text_same(ours, theirs);
}

static bool try_metric(const struct model *model, const char *name, struct column *column) {
    struct metric metric;
    struct error ignored;
    if (metric_parse(model, name, &metric, &ignored) != STATUS_OK) {
        return false;
    }
    snprintf(column->name, sizeof column->name, "%s", name);
    column->share = metric_is_share(metric.kind);
    return true;
}

/* "Waiting Time" is waiting_time, and "P Down 2" is p_down.2. */
static bool try_words(const struct model *model, const char *owner, const char *rest,
                      struct column *column) {
    char name[COLUMN_NAME_SIZE] = "";
    text_append(name, sizeof name, "%s%s", owner, *owner ? "." : "");
    char *own = name + strlen(name);
    text_append(name, sizeof name, "%s", rest);
    to_lower(own, " ");
    for (char *c = own; *c && c[1]; c++) {
        if (*c == '_' && (strchr("0123456789", c[1]) || (c > own && strchr("0123456789", c[-1])))) {
            *c = '.';
        }
    }
    return try_metric(model, name, column);
}

static bool try_owner(const struct model *model, const char *owner, const char *text,
                      struct column *column) {
    const size_t length = strlen(owner);
    for (size_t i = 0; i < length; i++) {
        if (strncasecmp(owner + i, text + i, 1) != 0 && !(owner[i] == '_' && text[i] == ' ')) {
            return false;
        }
    }
    return text[length] && strchr(". _", text[length]) &&
           try_words(model, owner, text + length + 1, column);
}

static bool read_metric(const struct model *model, const char *text, struct column *column) {
    const struct network *network = &model->network;
    bool found =
        try_metric(model, text, column) ||
        ((model->kind == MODEL_FLEET || !strchr(text, ' ')) && try_words(model, "", text, column));
    for (size_t i = 0; !found && i < network->stage_count; i++) {
        found = try_owner(model, network->stages[i].name, text, column);
    }
    for (size_t i = 0; !found && i < network->station_count; i++) {
        found = try_owner(model, network->stations[i].name, text, column);
    }
    for (size_t i = 0; !found && i < network->region_count; i++) {
        found = try_owner(model, network->regions[i].name, text, column);
    }
    return found;
}

/* METRIC.low, METRIC.high, METRIC.se or METRIC.sd. */
static bool read_part(const struct model *model, const char *text, struct column *column) {
    for (const struct word *word = words + COLUMN_LOW; word <= words + COLUMN_SD; word++) {
        const size_t stem = strlen(text) - strlen(word->text);
        char metric[COLUMN_NAME_SIZE] = "";
        if (strlen(text) > strlen(word->text) + 1 && text_same(text + stem, word->text) &&
            strchr(". _", text[stem - 1])) {
            text_append(metric, sizeof metric, "%.*s", (int)stem - 1, text);
            column->role = word->role;
            return read_metric(model, metric, column);
        }
    }
    return false;
}

static const char *const *top_keys(const struct vocabulary *vocabulary) {
    switch (vocabulary->model.kind) {
    case MODEL_FLEET:
        return fleet_keys + 2;
    case MODEL_NETWORK:
        return (vocabulary->model.network.single_queue ? queue_keys : network_keys) + 2;
    }
    UNREACHABLE();
}

/* Keys take the file's spelling, and a key that the file lacks is in lower case unless it could be
 * a name of the user's. */
static bool read_path(const struct vocabulary *vocabulary, char *text, struct column *column) {
    const struct node *node = vocabulary->source->root;
    const char *const *key = top_keys(vocabulary);
    const size_t first = strcspn(text, ".");
    while (*key && !(strlen(*key) == first && strncasecmp(*key, text, first) == 0)) {
        key++;
    }
    column->name[0] = '\0';
    for (char *rest = *key ? text : NULL; rest;) {
        char *step = strsep(&rest, ".");
        const bool named = node && node->key &&
                           (text_same(node->key, "population") || text_same(node->key, "next"));
        node = node_find_any_case(node, step);
        if (!named) {
            to_lower(step, "");
        }
        text_append(column->name, sizeof column->name, "%s%s", node ? node->key : step,
                    rest ? "." : "");
    }
    return *key;
}

static bool read_word(const char *text, struct column *column) {
    for (size_t i = 0; length_names[i]; i++) {
        if (text_same(text, length_names[i])) {
            column->role = COLUMN_LENGTH;
            column->length = (enum length_kind)(LENGTH_FAILURES + i);
            return true;
        }
    }
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (text_same(text, words[i].text)) {
            column->role = words[i].role;
            return true;
        }
    }
    return false;
}

static enum status unknown(const struct vocabulary *vocabulary, const char *header,
                           const char *text, bool *misspelt, struct error *error) {
    struct suggestion nearest = {.typed = text};
    struct metric_set metrics;
    struct model small = vocabulary->model;
    small.fleet.machines = 1;
    TRY(metric_set_build(&small, NULL, &metrics, error));
    for (size_t i = 0; i < metrics.count; i++) {
        suggest_offer(&nearest, metrics.items[i].name);
    }
    suggest_offer(&nearest, suggest_among(text, top_keys(vocabulary)));
    suggest_offer(&nearest, suggest_among(text, length_names));
    const bool near = nearest.best != NULL;
    *misspelt = near;
    error_format(error,
                 "unknown column '%.200s'%s%s%s Say what it holds with --column '%.200s=%s', or "
                 "leave it out with --column '%.200s='",
                 text, near ? "; did you mean '" : ".", near ? nearest.best : "", near ? "'?" : "",
                 header, near ? nearest.best : "METRIC", header);
    metric_set_free(&metrics);
    return STATUS_BAD_INPUT;
}

static enum status read_field_name(const struct vocabulary *vocabulary, const char *header,
                                   const char *text, struct column *column, struct error *error) {
    struct meaning meaning = {0};
    if (vocabulary->field_names) {
        meaning_of_header(&vocabulary->model, text, column->percent, &meaning);
    }
    column->open = *meaning.rival;
    if (column->open) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "the column '%.200s' could mean two things; give --column '%.200s=%.200s' or "
                    "--column '%.200s=%.200s'",
                    header, header, meaning.metric, header, meaning.rival);
    }
    if (!*meaning.metric || !try_metric(&vocabulary->model, meaning.metric, column)) {
        return unknown(vocabulary, header, text, &column->misspelt, error);
    }
    column->role = COLUMN_VALUE;
    column->percent |= (meaning.terms.set & TERM(PERCENT)) != 0;
    column->unit = meaning.terms.unit;
    column->field_name = true;
    return STATUS_OK;
}

enum status column_read(const struct vocabulary *vocabulary, const char *header,
                        struct column *column, struct error *error) {
    const struct results_options *options = vocabulary->options;
    char text[COLUMN_NAME_SIZE];
    *column = (struct column){0};
    snprintf(text, sizeof text, "%s", header);
    if (!try_metric(&vocabulary->model, header, column)) { /* a stage's name may hold a % */
        column->percent = without_percent(header, text);
    }
    for (size_t i = options->mapping_count; i-- > 0;) {
        if (column_is_mapped(options->mappings[i], header)) {
            column->percent |= without_percent(strrchr(options->mappings[i], '=') + 1, text);
            column->role = *text ? COLUMN_VALUE : COLUMN_IGNORED;
            break;
        }
    }
    if (column->role == COLUMN_IGNORED || read_word(text, column) ||
        read_metric(&vocabulary->model, text, column) ||
        read_part(&vocabulary->model, text, column)) {
        return STATUS_OK;
    }
    column->role = COLUMN_SETTING;
    char path[COLUMN_NAME_SIZE];
    return read_path(vocabulary, memcpy(path, text, sizeof path), column)
               ? STATUS_OK
               : read_field_name(vocabulary, header, text, column, error);
}
