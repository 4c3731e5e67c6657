#include "cli/run/simulator.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "cli/progress.h"
#include "cli/run/process.h"
#include "cli/run/template.h"

enum {
    MOST_RUNS = 1000000
};

struct runs {
    const struct simulator *simulator;
    char **words;
    struct point *points;
    size_t count;
    struct claim_list *list;
    struct progress progress;
};

/* A point's seeds fit an int, are never 0 and never repeat. They are scrambled by a bijection on 31
 * bits, because simple generators give related streams from neighbouring seeds. */
static uint32_t seed_of(uint64_t seed, const struct model *model, size_t replication) {
    const uint64_t start = (seed * 0x9E3779B97F4A7C15U ^ model_fingerprint(model)) >> 34;
    uint32_t x = (uint32_t)(start + replication + 1);
    for (int round = 0; round < 3; round++) {
        x = (x ^ x >> 15) * 0x2C1B3C6DU & 0x7FFFFFFFU;
    }
    return x;
}

static enum status fill(const struct runs *runs, size_t index, const struct model *model,
                        struct arena *arena, char ***words, struct error *error) {
    const struct simulator *simulator = runs->simulator;
    const struct run_length length = simulator->reading.length;
    const size_t replication = index % simulator->replications;
    char count[32] = "";
    text_append(count, sizeof count, "%.0f", length.amount);
    const struct number_text texts[] = {number_exact(seed_of(simulator->seed, model, replication)),
                                        number_exact((double)replication + 1),
                                        number_exact(length.amount),
                                        number_exact(simulator->reading.warmup)};
    struct setting extras[] = {
        {"seed", texts[0].text}, {"replication", texts[1].text}, {"", ""}, {"", ""}};
    char discarded[32] = "";
    text_append(discarded, sizeof discarded, "%.0f", simulator->reading.warmup);
    if (length.kind != LENGTH_NONE) {
        extras[2] = (struct setting){length_names[length.kind - 1],
                                     length.kind == LENGTH_TIME ? texts[2].text : count};
    }
    if (simulator->reading.has_warmup) {
        const bool whole = simulator->reading.warmup == floor(simulator->reading.warmup);
        extras[3] = (struct setting){"warmup", whole ? discarded : texts[3].text};
    }
    const struct template_values values = {simulator->source,
                                           &runs->points[index / simulator->replications],
                                           model,
                                           {COUNT_OF(extras), extras}};
    return template_fill(runs->words, &values, arena, words, error);
}

static enum status command(void *context, size_t index, struct arena *arena, char ***words,
                           struct error *error) {
    const struct runs *runs = context;
    const struct simulator *simulator = runs->simulator;
    struct model model;
    TRY(source_build(simulator->source, &runs->points[index / simulator->replications], &model,
                     error));
    const enum status status = fill(runs, index, &model, arena, words, error);
    model_free(&model);
    return status;
}

static enum status take(void *context, size_t index, const char *output, size_t size,
                        struct error *error) {
    struct runs *runs = context;
    struct results_options reading = runs->simulator->reading;
    struct arena scratch = {0};
    char *text = NULL;
    reading.shared = runs->points[index / runs->simulator->replications];
    enum status status = text_decode("its output", output, size, &scratch, &text, error);
    if (status == STATUS_OK) {
        status = results_parse_output(text, runs->simulator->source, &reading, runs->list, error);
    }
    arena_free(&scratch);
    progress_show(&runs->progress, (double)(index + 1) / (double)runs->count);
    return status;
}

static enum status take_log(void *context, size_t index, FILE *output, struct error *error) {
    struct runs *runs = context;
    progress_show(&runs->progress, (double)(index + 1) / (double)runs->count);
    return audit_add(runs->simulator->log, "its output", output, error);
}

/* Every point's model and command line are tried before anything is started. */
static enum status prepare(struct runs *runs, struct error *error) {
    const struct simulator *simulator = runs->simulator;
    struct arena *arena = &runs->list->arena;
    const size_t points = sweep_size(simulator->sweep);
    runs->count = points * simulator->replications;
    if (runs->count > MOST_RUNS) {
        return FAIL(error, STATUS_LIMIT, "that would be %zu runs, and the limit is %d", runs->count,
                    MOST_RUNS);
    }
    TRY(template_split(simulator->command, arena, &runs->words, error));
    runs->points = arena_array(arena, points, sizeof *runs->points);
    enum status status = runs->points ? STATUS_OK : FAIL_MEMORY(error);
    for (size_t i = 0; status == STATUS_OK && i < points; i++) {
        struct arena scratch = {0};
        char **words = NULL;
        TRY(sweep_point(simulator->sweep, i, arena, &runs->points[i], error));
        status = command(runs, i * simulator->replications, &scratch, &words, error);
        arena_free(&scratch);
    }
    return status;
}

static void mention_oddities(const struct runs *runs) {
    struct claim_list *list = runs->list;
    const struct point *first = runs->points;
    const struct point *last = &runs->points[sweep_size(runs->simulator->sweep) - 1];
    for (size_t i = 0; i < first->count; i++) {
        char braced[MESSAGE_SIZE] = "";
        text_append(braced, sizeof braced, "{%s}", first->settings[i].path);
        if (strcmp(first->settings[i].value, last->settings[i].value) != 0 &&
            !strcasestr(runs->simulator->command, braced)) {
            notes_add(&list->notes, &list->arena, "%s is swept, but the command has no %s.",
                      first->settings[i].path, braced);
        }
    }
    list->unseeded = runs->simulator->replications > 1 &&
                     !strcasestr(runs->simulator->command, "{seed}") &&
                     !strcasestr(runs->simulator->command, "{replication}");
    for (char *const *word = runs->words; *word; word++) {
        if (**word && !(*word)[strspn(*word, "|&;<>")]) {
            notes_add(&list->notes, &list->arena,
                      "No shell runs the command, so '%s' is an ordinary argument.", *word);
        }
    }
}

enum status simulator_run(const struct simulator *simulator, struct claim_list *list,
                          struct error *error) {
    struct runs runs = {simulator, .list = list, .progress = progress_start()};
    TRY(prepare(&runs, error));
    mention_oddities(&runs);
    const struct process_batch batch = {runs.count,
                                        simulator->parallel,
                                        simulator->timeout,
                                        command,
                                        take,
                                        &runs,
                                        simulator->log ? take_log : NULL};
    const enum status status = process_run_all(&batch, error);
    progress_clear(&runs.progress);
    return status;
}
