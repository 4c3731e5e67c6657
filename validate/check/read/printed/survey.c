/* Each label, by its own words and the headings above it. */
#include "validate/check/read/printed/survey.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "validate/check/read/printed/decide.h"
#include "validate/check/read/printed/errors.h"
#include "validate/check/read/printed/mapping.h"

/* A text's words, once its subject and the number of its replication are taken out. */
struct phrase {
    char words[WORDS_SIZE];
    struct terms terms;
    struct subject subject;
};

struct walk {
    struct survey *survey;
    const struct model *model;
    size_t first_station;
    const char *heading_text, *subject_text;
    struct phrase heading;
    bool theoretical; /* outlasts the headings of stations */
    bool filled;      /* a number has come since the heading */
    double marks[2];  /* the last replication's number, and its seed */
    size_t run;
    const struct label *line_start;
    struct subject line_subject; /* in "cpu utilization 0.5, queue 2", of both */
};

static void mark_run(struct walk *walk, size_t kind, double number) {
    if (number >= 0 && number != walk->marks[kind]) {
        walk->marks[kind] = number;
        walk->run++;
    }
}

static void read_phrase(struct walk *walk, const char *text, struct phrase *phrase) {
    static const char *const runs[] = {
        "run ",   "replication ", "rep ",  "replicate ",    "replica ",
        "trial ", "runs ",        "reps ", "replications ", NULL};
    static const char *const seeds[] = {"seed ", NULL};
    *phrase->words = '\0';
    terms_split(text, phrase->words);
    mark_run(walk, 0, terms_take_numbered(phrase->words, runs));
    mark_run(walk, 1, terms_take_numbered(phrase->words, seeds));
    phrase->subject = subject_take(walk->model, walk->first_station, phrase->words);
    phrase->terms = meaning_terms(text, phrase->words);
}

/* "Erlang B" heads theoretical values, and "Erlang B loss system" is a banner. */
static void read_heading(struct walk *walk, const char *text) {
    const size_t run = walk->run;
    const struct subject before = walk->heading.subject;
    read_phrase(walk, text, &walk->heading);
    const uint64_t set = walk->heading.terms.set;
    const bool named = subject_is_named(walk->heading.subject);
    const bool theory =
        (set & TERM(THEORY)) || ((set & TERM(FORMULA)) && !(set & ~(TERMS_OF_ORIGIN | TERM(MEAN))));
    walk->theoretical = !(set & TERM(SIMULATED)) &&
                        (theory || (walk->theoretical && walk->run == run &&
                                    (named || (!walk->filled && !(set & TERM(RESULT))))));
    if (walk->heading.subject.foreign && !(set & TERM(NODE)) && strpbrk(text, ">,")) {
        walk->heading.subject = (struct subject){0}; /* a banner that lists the stations */
    } else if (!named && !walk->filled && !before.foreign && set && !(set & ~TERMS_OF_ORIGIN) &&
               !(set & TERM(RESULT))) {
        walk->heading.subject = before;
    } else {
        walk->subject_text = text;
    }
    walk->heading_text = text;
    walk->filled = false;
}

static struct terms both(struct terms a, struct terms b) {
    return (struct terms){a.set | b.set, a.unit ? a.unit : b.unit,
                          a.set & TERM(DIGITS) ? a.digits : b.digits};
}

/* The label by itself may be only "mean" or "simulated", with the rest in the lead, earlier in the
 * line or in the heading. Returns the text that completed it. */
static const char *complete(const struct walk *walk, const struct printed_entry *entry,
                            struct terms lead, struct subject subject, struct meaning *meaning) {
    const struct terms own = meaning->terms;
    const uint64_t bare = own.set & ~(TERMS_OF_ORIGIN | TERM(PERCENT));
    const struct label *start = walk->line_start;
    struct terms earlier = start ? start->terms : own;
    earlier.set &= ~TERMS_OF_ORIGIN;
    struct terms plain = earlier; /* "max queue length: 43, average: 6.4" */
    plain.set &= ~TERM(STATISTIC);
    const struct {
        bool applies;
        struct terms terms;
        const char *text;
    } sources[] = {
        {*entry->lead && lead.set, lead, entry->lead},
        {start && !bare && (own.set & TERMS_OF_ORIGIN), earlier, start ? start->entry->label : ""},
        {start && !own.unit && own.set == TERM(PERCENT) && !entry->crowded &&
             start->fate != LABEL_READ,
         earlier, start ? start->entry->label : ""},
        {start && bare == TERM(MEAN) && !*entry->column && (earlier.set & TERM(STATISTIC)), plain,
         start ? start->entry->label : ""},
        {(!meaning->sense && (bare & TERM(MEAN) || (!bare && own.set))) ||
             (walk->heading.terms.set == TERM(QUEUE) && (bare & TERM(NUMBER))),
         walk->heading.terms, walk->heading_text},
        {!meaning->sense && !*entry->column && strchr(entry->number, '.'), terms_of(entry->tail),
         entry->tail},
    };
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        const struct terms terms = both(own, sources[i].terms);
        const struct sense *sense = terms_sense(terms.set & ~(TERMS_OF_ORIGIN | TERM(SYMBOL)));
        if (sources[i].applies && sense && (sense->kind != SENSE_INPUT || !*meaning->metric)) {
            meaning_find(walk->model, subject, terms, meaning);
            return sources[i].text;
        }
    }
    return "";
}

/* A metric's name may be set apart from words that we do not know: by a colon, by a line break, or
 * because those are a formula or in brackets. `*context` becomes the name if the label lacks it. */
static bool find_part(const struct walk *walk, const struct printed_entry *entry,
                      struct subject subject, struct meaning *meaning, const char **context) {
    const char *text = *entry->label ? entry->label : entry->column;
    const char *above = *entry->lead              ? entry->lead
                        : !*text && !walk->filled ? walk->heading_text
                                                  : "";
    const size_t length = strcspn(text, "([=");
    char head[WORDS_SIZE] = "";
    text_append(head, sizeof head, "%.*s", (int)length, text);
    struct terms rest = terms_of(text + length);
    rest.set |= text == entry->column ? 0 : terms_of(entry->column).set;
    if (text[length] && !strpbrk(text, "<>") &&
        meaning_of_part(walk->model, subject, head, rest, meaning)) {
        return true;
    }
    rest = *text ? meaning->terms : terms_of(entry->tail);
    if (*above && !walk->line_start &&
        meaning_of_part(walk->model, subject, above, rest, meaning)) {
        *context = above;
        return true;
    }
    const struct label *start = walk->line_start;
    if (start && start->column && !*entry->column && strchr(entry->number, '.') &&
        !(meaning->terms.set & ~(TERM(SIMULATED) | TERM(UNKNOWN))) &&
        (rest.set & TERM(SIMULATED))) { /* "Wq = 4.0 (theory), 8.0 (simulated)" */
        *context = start->entry->label;
        text_append(meaning->metric, sizeof meaning->metric, "%s", start->column);
        return true;
    }
    return strchr(entry->number, '.') &&
           meaning_of_known_words(walk->model, subject, text, meaning);
}

static const char *join(struct arena *arena, const char *first, const char *second) {
    return !first || !second ? NULL
           : !*first         ? second
           : !*second        ? first
                             : arena_printf(arena, "%s %s", first, second);
}

/* One of our own names, like p_down.2 or waiting_time, means what it does in a table. */
static void read_own_name(const struct walk *walk, const struct printed_entry *entry,
                          struct subject subject, struct meaning *meaning) {
    char name[WORDS_SIZE];
    const char *text = *entry->column && !meaning->sense ? entry->column : entry->label;
    const char *dot = strrchr(text, '.');
    const char *texts[] = {entry->column, text, dot && subject_is_named(subject) ? dot + 1 : ""};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const bool plain = strcmp(texts[i], "profit") == 0 ||
                           (strcmp(texts[i], "number") == 0 && strchr(entry->number, '.'));
        if (!(plain || strpbrk(texts[i], "_.")) ||
            (!meaning->sense && *entry->column && *entry->label)) {
            continue;
        }
        subject_metric(walk->model, subject, texts[i], name);
        if (*name) {
            memcpy(meaning->metric, name, sizeof name);
            *meaning->rival = '\0';
            meaning->terms.set |= TERM(MEAN);
        }
    }
}

/* A label's three texts, and the terms of all but its lead. */
struct wording_of_label {
    struct phrase lead, row, column;
    struct terms own, tail;
};

static void read_wording(struct walk *walk, const struct printed_entry *entry,
                         struct wording_of_label *words) {
    read_phrase(walk, entry->lead, &words->lead);
    read_phrase(walk, entry->label, &words->row);
    read_phrase(walk, entry->column, &words->column);
    if (words->lead.terms.set & TERM(PROMPT)) {
        words->lead = (struct phrase){0};
    }
    words->tail = terms_of(entry->tail);
    const bool percent = strchr(entry->number, '%') || words->tail.set == TERM(PERCENT);
    words->own = both(both(words->row.terms, words->column.terms),
                      (struct terms){percent ? TERM(PERCENT) : 0, words->tail.unit, 0});
    const uint64_t places = TERM(SYSTEM) | TERM(QUEUE);
    const uint64_t all = words->own.set | words->tail.set;
    const bool plural = strstr(entry->label, "(s)") || strstr(entry->column, "(s)");
    if ((words->tail.unit || (words->own.unit && !plural)) && !(words->tail.set & ~places) &&
        (all & places) && !(all & ~(places | TERM(MEAN) | TERM(WHO) | TERMS_OF_ORIGIN))) {
        words->own.set = all | TERM(TIME); /* "a customer spent 3 minutes in the system" */
    }
}

/* The nearest text that names a subject decides. `*named_by` is that text, unless it is the label.
 */
static struct subject find_subject(struct walk *walk, const struct wording_of_label *words,
                                   struct label *label, const char **named_by) {
    const struct printed_entry *entry = label->entry;
    if (!walk->line_start) {
        walk->line_subject =
            *entry->column || entry->in_object ? (struct subject){0} : words->row.subject;
    }
    const struct subject line = walk->line_subject;
    const struct {
        struct subject subject;
        const char *text;
    } places[] = {{words->row.subject, ""},
                  {words->column.subject, ""},
                  {words->lead.subject, entry->lead},
                  {line, line.station ? line.station
                         : line.stage ? line.stage
                                      : ""}};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        if (subject_is_named(places[i].subject)) {
            *named_by = places[i].text;
            return places[i].subject;
        }
    }
    label->under_heading = subject_is_named(walk->heading.subject) &&
                           !((words->own.set | words->lead.terms.set) & TERM(WHOLE));
    *named_by = label->under_heading ? walk->subject_text : "";
    return label->under_heading ? walk->heading.subject : (struct subject){0};
}

/* The name has all that the reading rests on, so that two readings never share one. */
static const char *name_of(const struct walk *walk, const struct printed_entry *entry,
                           uint64_t lead, const char *named_by, const char *context) {
    struct arena *arena = &walk->survey->text.arena;
    if (context == entry->tail && *context) {
        return join(arena, named_by, join(arena, entry->label, context));
    }
    if (!*context && (lead & (TERMS_OF_THEORY | TERM(INPUT) | TERM(STATISTIC)))) {
        context = entry->lead;
    }
    const char *above =
        join(arena, walk->theoretical && walk->heading_text != named_by ? walk->heading_text : "",
             named_by == context ? "" : named_by);
    const char *name =
        join(arena, join(arena, above, context), join(arena, entry->label, entry->column));
    return !name || *name ? name : *entry->tail ? entry->tail : entry->number;
}

/* What the heading and the rest of the line say about the label. */
static void note_surroundings(struct walk *walk, const struct wording_of_label *words,
                              struct label *label) {
    const uint64_t heading = walk->heading.terms.set;
    const uint64_t above = words->lead.terms.set | heading;
    label->heading = walk->heading_text;
    label->terms.set |=
        (words->lead.terms.set | (heading & ~TERMS_OF_ORIGIN ? 0 : heading)) & TERM(SIMULATED);
    label->terms.unit = label->terms.unit ? label->terms.unit : walk->heading.terms.unit;
    label->terms.set |= above & TERM(WARMED);
    label->of_whole = (words->own.set | above) & (TERM(SYSTEM) | TERM(WHOLE) | TERM(TOTAL));
    label->running = (walk->line_start && !walk->line_start->column) ||
                     (words->lead.terms.set & TERM(DIGITS)) ||
                     ((above & (TERM(PROGRESS) | TERM(WARMUP))) && !(above & TERM(RESULT)));
    if ((words->own.set & ~TERM(NUMBER)) == TERM(RUN)) {
        mark_run(walk, strcasestr(label->name, "seed") != NULL, strtod(label->entry->number, NULL));
    }
    label->run = walk->run;
}

/* "(theory)" after a value makes it one, and "(close to theory)" leaves that in doubt. */
static void decide(const struct walk *walk, const struct wording_of_label *words,
                   struct label *label) {
    const uint64_t tail = words->tail.set & TERMS_OF_ERROR ? 0 : words->tail.set;
    const uint64_t after = tail & TERM(UNKNOWN) ? TERM(SIMULATED) | TERM(STATISTIC)
                                                : TERMS_OF_ORIGIN | TERM(STATISTIC);
    const struct label *start = *label->entry->column ? NULL : walk->line_start;
    const struct surroundings surroundings = {.line = words->lead.terms.set | (tail & after),
                                              .heading = walk->heading.terms.set,
                                              .theoretical = walk->theoretical,
                                              .after_theory =
                                                  start && (start->terms.set & TERMS_OF_THEORY),
                                              .exact = walk->survey->vocabulary->options->exact};
    label->partly = label->partly ||
                    (label->column && (tail & ~after & TERMS_OF_THEORY) && !surroundings.exact);
    label_decide(label, &surroundings);
}

static enum status read_label(struct walk *walk, struct label *label, bool *used) {
    const struct printed_entry *entry = label->entry;
    struct arena *arena = &walk->survey->text.arena;
    struct wording_of_label words;
    struct meaning meaning;
    const char *named_by = NULL;
    read_wording(walk, entry, &words);
    const struct subject subject = find_subject(walk, &words, label, &named_by);
    struct terms measured = words.own;
    measured.set &= ~TERMS_OF_ERROR;
    meaning_find(walk->model, subject, measured, &meaning);
    if (!meaning.sense && words.row.terms.set == TERM(SERVER) && words.column.terms.set &&
        walk->model->network.station_count <= 1) {
        measured.set &= ~TERM(SERVER); /* the row of the only station */
        meaning_find(walk->model, subject, measured, &meaning);
    }
    const char *context = complete(walk, entry, words.lead.terms, subject, &meaning);
    read_own_name(walk, entry, subject, &meaning);
    label->partly = !*meaning.metric && find_part(walk, entry, subject, &meaning, &context);
    label->guessed = meaning_guess_subject(walk->model, subject, &meaning);
    label->name = name_of(walk, entry, words.lead.terms.set, named_by, context);
    label->column = *meaning.metric ? arena_printf(arena, "%s", meaning.metric) : NULL;
    label->rival = *meaning.rival ? arena_printf(arena, "%s", meaning.rival) : NULL;
    if (!label->name || (*meaning.metric && !label->column) || (*meaning.rival && !label->rival)) {
        return FAIL_MEMORY(walk->survey->error);
    }
    label->sense = meaning.sense;
    label->terms = meaning.terms;
    label->placed = subject_is_named(subject);
    note_surroundings(walk, &words, label);
    decide(walk, &words, label);
    if (subject.by_position && label->fate == LABEL_READ) {
        label->remark = "by the order of the model's stations";
    }
    survey_read_error(walk->survey, label, words.own.set);
    return survey_map(walk->survey, label, subject, used);
}

/* The items of a list keep their numbers only where those are part of a name, like p_down.2. Words
 * with a digit, like "M/M/1", count as a value only after the name of a metric. */
static enum status add_label(struct walk *walk, struct printed_entry *entry, bool *used) {
    struct survey *survey = walk->survey;
    if (walk->line_start && (walk->line_start->entry->line != entry->line || entry->in_object)) {
        walk->line_start = NULL;
    }
    struct label *label = &survey->labels[survey->count++];
    *label = (struct label){.entry = entry};
    TRY(read_label(walk, label, used));
    if (*entry->list && !label->column && !label->mapped) {
        entry->label = entry->list;
        entry->crowded = true;
        *label = (struct label){.entry = entry};
        TRY(read_label(walk, label, used));
    }
    const bool lacks_nothing = label->role != COLUMN_VALUE && !strpbrk(entry->number, "0123456789");
    if (entry->worded && (!label->column || lacks_nothing) && !label->mapped) {
        survey->count--;
        return STATUS_OK;
    }
    walk->line_start = walk->line_start ? walk->line_start : label;
    walk->filled = true;
    return STATUS_OK;
}

static size_t first_station(const struct printed_text *text) {
    for (size_t i = 0; i < 2 * text->count; i++) {
        char words[WORDS_SIZE] = "";
        const struct printed_entry *entry = &text->entries[i / 2];
        terms_split(i % 2 ? entry->lead : *entry->heading ? entry->heading : entry->label, words);
        if (terms_find(words, "queue 0 ") || subject_take_number(words) == 0) {
            return 0;
        }
    }
    return 1;
}

enum status survey_labels(struct survey *survey) {
    struct printed_text *text = &survey->text;
    const struct results_options *options = survey->vocabulary->options;
    struct walk walk = {survey, &survey->vocabulary->model, first_station(text), "",
                        "",     .marks = {-1, -1}};
    bool *used = arena_array(&text->arena, options->mapping_count, sizeof *used);
    survey->labels = arena_array(&text->arena, text->count, sizeof *survey->labels);
    if (!used || !survey->labels) {
        return FAIL_MEMORY(survey->error);
    }
    for (size_t i = 0; i < text->count; i++) {
        struct printed_entry *entry = &text->entries[i];
        if (entry->parted && walk.filled && !*entry->heading) {
            walk.heading = (struct phrase){0};
        }
        if (*entry->number) {
            TRY(add_label(&walk, entry, used));
        }
        if (*entry->heading) {
            read_heading(&walk, entry->heading);
        }
    }
    for (size_t i = 0; i < options->mapping_count; i++) {
        if (!used[i]) {
            return FAIL(survey->error, STATUS_BAD_INPUT,
                        "--column '%.200s' names no column or label; expected LABEL=MEANING",
                        options->mappings[i]);
        }
    }
    return STATUS_OK;
}
