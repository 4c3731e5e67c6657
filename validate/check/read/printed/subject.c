#include "validate/check/read/printed/subject.h"

#include <string.h>

#include "base/text.h"
#include "model/metric.h"

static struct subject of_station(const struct network *network, size_t station) {
    struct subject subject = {.station = network->stations[station].name};
    size_t stages = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].station == station) {
            subject.stage = stages++ ? NULL : network->stages[i].name;
        }
    }
    return subject;
}

/* Stages, then stations, then regions. */
static struct subject subject_at(const struct network *network, size_t i, const char **name) {
    if (i < network->stage_count) {
        const struct subject host = of_station(network, network->stages[i].station);
        *name = network->stages[i].name;
        return (struct subject){
            .station = host.stage || text_same(host.station, *name) ? host.station : NULL,
            .stage = *name};
    }
    i -= network->stage_count;
    *name = i < network->station_count ? network->stations[i].name
                                       : network->regions[i - network->station_count].name;
    return i < network->station_count ? of_station(network, i) : (struct subject){.stage = *name};
}

/* A stage called "queue" is not what "mean number in queue" speaks of, so such a name must lead. */
static char *find_name(char *words, const char *name, size_t *length) {
    char own[WORDS_SIZE] = "";
    terms_split(name, own);
    *length = strlen(own);
    char *at = *length ? terms_find(words, own) : NULL;
    const uint64_t common = TERM(QUEUE) | TERM(SYSTEM) | TERM(WAIT) | TERM(DELAY) | TERM(SERVICE);
    const uint64_t set = at ? terms_of_words(own).set : 0;
    return at && at > words + strspn(words, " ") && set && !(set & ~common) ? NULL : at;
}

static struct subject take_name(const struct network *network, char *words) {
    struct subject best = {0};
    char *place = NULL;
    size_t longest = 0;
    const size_t count = network->stage_count + network->station_count + network->region_count;
    for (size_t i = 0; !network->single_queue && i < count; i++) {
        const char *name = NULL;
        size_t length = 0;
        const struct subject subject = subject_at(network, i, &name);
        char *at = find_name(words, name, &length);
        if (at && length > longest) {
            best = subject;
            place = at;
            longest = length;
        }
    }
    if (place) {
        memset(place, ' ', longest);
    }
    return best;
}

double subject_take_number(char words[WORDS_SIZE]) {
    static const char *const nouns[] = {"node ",     "nodes ",  "station ",
                                        "stations ", "center ", NULL};
    return terms_take_numbered(words, nouns);
}

/* In "delay in queue 2", the noun also says what is measured, and so it stays. */
static double take_queue_number(char *words) {
    static const char *const nouns[] = {"queue ", NULL};
    char *at = terms_find(words, *nouns);
    const bool leads = at == words + strspn(words, " ");
    const double number = at ? terms_take_numbered(at, nouns) : -1;
    if (at && number >= 0 && !leads && *at == ' ') {
        memcpy(at, *nouns, strlen(*nouns));
    }
    return number;
}

struct subject subject_take(const struct model *model, size_t first, char words[WORDS_SIZE]) {
    const struct network *network = &model->network;
    if (network->station_count == 0) {
        return (struct subject){0};
    }
    struct subject subject = take_name(network, words);
    char rest[WORDS_SIZE];
    const struct subject other = take_name(network, memcpy(rest, words, sizeof rest));
    if (subject_is_named(other) && other.station == subject.station) {
        memcpy(words, rest, sizeof rest);
    } else if (subject_is_named(other) &&
               !(terms_of(other.station ? other.station : other.stage).set & TERM(SERVER))) {
        return (struct subject){.foreign = true};
    }
    double number = subject_take_number(words);
    number = number < 0 && network->station_count > 1 ? take_queue_number(words) : number;
    if (subject_is_named(subject) || number < 0) {
        return subject;
    }
    const double place = number - (double)first;
    if (place < 0 || place >= (double)network->station_count) {
        return (struct subject){.foreign = true};
    }
    subject = of_station(network, (size_t)place);
    subject.by_position = network->station_count > 1;
    return subject;
}

static bool try_name(const struct model *model, const char *owner, const char *metric, char *name) {
    struct metric parsed;
    struct error ignored;
    *name = '\0';
    text_append(name, WORDS_SIZE, "%s%s%s", owner, *owner ? "." : "", metric);
    const bool known = metric_parse(model, name, &parsed, &ignored) == STATUS_OK;
    *name = (char)(known ? *name : '\0');
    return known;
}

void subject_metric(const struct model *model, struct subject subject, const char *metric,
                    char name[WORDS_SIZE]) {
    const struct network *network = &model->network;
    *name = '\0';
    if (!metric || subject.foreign) {
        return;
    }
    if (network->single_queue || !subject_is_named(subject)) {
        if (try_name(model, "", metric, name) || network->stage_count != 1) {
            return;
        }
        subject = of_station(network, network->stages[0].station);
    }
    if (!(subject.stage && try_name(model, subject.stage, metric, name)) && subject.station) {
        try_name(model, subject.station, metric, name);
    }
}

void subject_guess(const struct model *model, struct subject subject, bool whole,
                   const char *metric, char first[WORDS_SIZE], char second[WORDS_SIZE]) {
    const struct network *network = &model->network;
    const size_t regions = subject.station ? 0 : network->region_count;
    const bool stages = !whole || strcmp(metric, "throughput") == 0;
    *first = *second = '\0';
    if (network->single_queue || subject.foreign || subject.stage) {
        return;
    }
    for (size_t i = 0; i < regions + (stages ? network->stage_count : 0) && !*second; i++) {
        char *name = *first ? second : first;
        if (i < regions) {
            try_name(model, network->regions[i].name, metric, name);
            continue;
        }
        const struct stage *stage = &network->stages[i - regions];
        const char *station = network->stations[stage->station].name;
        if ((!subject.station || subject.station == station) &&
            !try_name(model, stage->name, metric, name)) {
            try_name(model, station, metric, name);
        }
        *second = (char)(strcmp(first, second) == 0 ? '\0' : *second);
    }
}
