#include "cli/run/simulator.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <time.h>

#include "base/number.h"
#include "base/text.h"
#include "cli/progress.h"
#include "cli/run/process.h"
#include "cli/run/template.h"

enum {
    MOST_RUNS = 1000000,
    CLOCK_LAG_NS = 20000000, /* time() trails the clock by up to a tick of the kernel, 10 ms */
};

struct runs {
    const struct simulator *simulator;
    char **words;
    char *input[2];
    size_t first, stride; /* of the batch that is running */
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
                        char *const *pattern, struct arena *arena, char ***words,
                        struct error *error) {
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
    return template_fill(pattern, &values, arena, words, error);
}

static enum status fill_run(const struct runs *runs, size_t index, char *const *pattern,
                            struct arena *arena, char ***words, struct error *error) {
    const struct simulator *simulator = runs->simulator;
    struct model model;
    TRY(source_build(simulator->source, &runs->points[index / simulator->replications], &model,
                     error));
    const enum status status = fill(runs, index, &model, pattern, arena, words, error);
    model_free(&model);
    return status;
}

static enum status command(void *context, size_t index, struct arena *arena, char ***words,
                           struct error *error) {
    const struct runs *runs = context;
    return fill_run(runs, runs->first + index * runs->stride, runs->words, arena, words, error);
}

static enum status input(void *context, size_t index, struct arena *arena, const char **text,
                         struct error *error) {
    const struct runs *runs = context;
    char **filled = NULL;
    TRY(fill_run(runs, runs->first + index * runs->stride, runs->input, arena, &filled, error));
    *text = filled[0];
    return STATUS_OK;
}

/* \n becomes a new line, and the last line gets one. */
static char *typed_lines(const char *text, struct arena *arena) {
    char *lines = arena_array(arena, strlen(text) + 2, 1);
    char *out = lines;
    for (; lines && *text; text++) {
        const bool escaped = text[0] == '\\' && text[1] == 'n';
        text += escaped;
        *out++ = (char)(escaped ? '\n' : *text);
    }
    if (lines && (out == lines || out[-1] != '\n')) {
        *out = '\n';
    }
    return lines;
}

static enum status take(void *context, size_t index, const char *output, size_t size,
                        struct error *error) {
    struct runs *runs = context;
    struct results_options reading = runs->simulator->reading;
    struct arena scratch = {0};
    char *text = NULL;
    index = runs->first + index * runs->stride;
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
    runs->input[0] = typed_lines(simulator->input ? simulator->input : "", arena);
    enum status status = runs->points && runs->input[0] ? STATUS_OK : FAIL_MEMORY(error);
    for (size_t i = 0; status == STATUS_OK && i < points; i++) {
        struct arena scratch = {0};
        char **words = NULL;
        TRY(sweep_point(simulator->sweep, i, arena, &runs->points[i], error));
        status = command(runs, i * simulator->replications, &scratch, &words, error);
        if (status == STATUS_OK) {
            status =
                fill_run(runs, i * simulator->replications, runs->input, &scratch, &words, error);
        }
        arena_free(&scratch);
    }
    return status;
}

static bool is_given(const struct runs *runs, const char *braced) {
    return strcasestr(runs->simulator->command, braced) || strcasestr(runs->input[0], braced);
}

static void mention_oddities(const struct runs *runs) {
    struct claim_list *list = runs->list;
    const struct point *first = runs->points;
    const struct point *last = &runs->points[sweep_size(runs->simulator->sweep) - 1];
    for (size_t i = 0; i < first->count; i++) {
        char braced[MESSAGE_SIZE] = "";
        text_append(braced, sizeof braced, "{%s}", first->settings[i].path);
        if (strcmp(first->settings[i].value, last->settings[i].value) != 0 &&
            !is_given(runs, braced)) {
            notes_add(&list->notes, &list->arena, "%s is swept, but the command has no %s.",
                      first->settings[i].path, braced);
        }
    }
    list->unseeded = runs->simulator->replications > 1 && !is_given(runs, "{seed}") &&
                     !is_given(runs, "{replication}");
    for (char *const *word = runs->words; *word; word++) {
        if (**word && !(*word)[strspn(*word, "|&;<>")]) {
            notes_add(&list->notes, &list->arena,
                      "No shell runs the command, so '%s' is an ordinary argument.", *word);
        }
    }
}

/* Runs `count` commands, `stride` apart from the one at `first`. */
static enum status run_some(struct runs *runs, size_t first, size_t stride, size_t count,
                            struct error *error) {
    const struct process_batch batch = {.count = count,
                                        .parallel = runs->simulator->parallel,
                                        .timeout = runs->simulator->timeout,
                                        .command = command,
                                        .take = take,
                                        .context = runs,
                                        .take_file = runs->simulator->log ? take_log : NULL,
                                        .input = runs->simulator->input ? input : NULL};
    runs->first = first;
    runs->stride = stride;
    return count > 0 ? process_run_all(&batch, error) : STATUS_OK;
}

static void await_next_second(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    const struct timespec then = {now.tv_sec + 1, CLOCK_LAG_NS};
    while (clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &then, NULL) == EINTR) {
    }
}

static bool same_values(const struct claim *a, const struct claim *b, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (a[i].value != b[i].value || strcmp(a[i].metric, b[i].metric) != 0) {
            return false;
        }
    }
    return true;
}

/* A program that is given no seed has a fixed one, or takes one from the system or the clock. Two
 * runs in different seconds tell which. Only their values count, since a log has times in it. */
static enum status run_unseeded(struct runs *runs, struct error *error) {
    struct claim_list *list = runs->list;
    const size_t replications = runs->simulator->replications;
    const size_t before = list->count;
    TRY(run_some(runs, 0, 1, 1, error));
    const size_t values = list->count - before;
    await_next_second();
    TRY(run_some(runs, 1, 1, 1, error));
    const struct claim *first = list->items + before;
    const bool judgeable =
        first->length.kind != LENGTH_NONE || first->has_se || first->has_interval;
    if (!judgeable || list->count != before + 2 * values ||
        !same_values(first, first + values, values)) {
        return run_some(runs, 2, 1, runs->count - 2, error);
    }
    list->count -= values;
    list->unseeded = false;
    notes_add(&list->notes, &list->arena,
              "A second run printed the same values, so one run at each point is judged.");
    return run_some(runs, replications, replications, runs->count / replications - 1, error);
}

enum status simulator_run(const struct simulator *simulator, struct claim_list *list,
                          struct error *error) {
    struct runs runs = {simulator, .stride = 1, .list = list, .progress = progress_start()};
    TRY(prepare(&runs, error));
    mention_oddities(&runs);
    const enum status status = list->unseeded && !simulator->insists && !simulator->log
                                   ? run_unseeded(&runs, error)
                                   : run_some(&runs, 0, 1, runs.count, error);
    progress_clear(&runs.progress);
    return status;
}
