#include "fit/sample/header.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"

#define HOURS " h hh hr hrs hour hours "
#define MINUTES " mm min mins minute minutes "
#define SECONDS " ss sec secs second seconds "
#define SPANS                                                                                      \
    " duration durations downtime uptime lifetime life elapsed ttr ttf tbf mttr mttf mtbf "        \
    "interarrival "
#define LENGTHS HOURS MINUTES SECONDS "ms days" SPANS
#define ACTIVITIES " repair service wait waiting down hours "
#define TAGS " id no nr number index row serial code "
#define THINGS                                                                                     \
    " machine unit asset equipment station server operator repairer customer job ticket order "    \
    "seed replication "
#define TOTALS " total totals subtotal sum mean average "
#define TIMES " time times "
#define NO_TIMES                                                                                   \
    " cost costs price usd eur percent percentage pct share ratio rate availability utilization "  \
    "utilisation speed temperature pressure weight diameter cm km kg "

/* Words end at whatever is no letter, and before the capital in "repairTime". */
static const char *next_word(const char *at, char *word, size_t size) {
    while (*at && !isalpha((unsigned char)*at)) {
        at++;
    }
    word[0] = '\0';
    for (const char *start = at;
         isalpha((unsigned char)*at) &&
         !(at > start && isupper((unsigned char)*at) && islower((unsigned char)at[-1]));
         at++) {
        text_append(word, size, at == start ? " %c" : "%c", tolower((unsigned char)*at));
    }
    text_append(word, size, " ");
    return word[1] ? at : NULL;
}

/* The places of the first and last of these words in a header, from 1, or 0. */
struct places {
    size_t first, last;
    size_t found;
    size_t count; /* of all its words */
};

static struct places places_of(const char *header, const char *words) {
    struct places places = {0};
    char word[24];
    for (const char *at = header; (at = next_word(at, word, sizeof word));) {
        places.count++;
        if (strstr(words, word)) {
            places.first = places.first > 0 ? places.first : places.count;
            places.last = places.count;
            places.found++;
        }
    }
    return places;
}

static bool has_word(const char *header, const char *words) {
    return places_of(header, words).first > 0;
}

/* The last word says what a thing is, and those before it say whose: "machine down". */
static bool ends_in(const char *header, const char *words) {
    const struct places places = places_of(header, words);
    return places.last > 0 && places.last == places.count;
}

static bool has_only(const char *header, const char *words) {
    const struct places places = places_of(header, words);
    return places.found > 0 && places.found == places.count;
}

/* "number of hours" or "no_days", but not "number of calls in 24 hours". */
static bool counts_units(const char *header) {
    const struct places number = places_of(header, " no nr number count ");
    const size_t before = number.last + (places_of(header, " of ").last == number.last + 1);
    return number.last > 0 && before + 1 == number.count &&
           ends_in(header, " weeks days hours hrs minutes mins seconds secs ");
}

/* A share, money, millimetres, or something per time like "parts/hour", but not "time/h" or "F/S".
 */
static bool has_other_unit(const char *header) {
    const char *slash = strchr(header, '/');
    return strpbrk(header, "%$") || strstr(header, "€") || strstr(header, "£") ||
           strstr(header, "°") ||
           (has_word(header, " mm ") && !strchr(header, ':') &&
            !has_word(header, " h hh ss dd ")) ||
           (slash && slash > header + 1 && places_of(slash, LENGTHS "s day ").first == 1 &&
            places_of(header, LENGTHS TIMES ACTIVITIES "s day ").found == 1);
}

enum header_sense header_sense(const char *header) {
    if (counts_units(header)) {
        return HEADER_LENGTH;
    }
    const size_t length = places_of(header, LENGTHS TIMES).first;
    const size_t per = places_of(header, " per ").first;
    if (has_word(header, TAGS NO_TIMES "unnamed count ") || has_other_unit(header)) {
        return HEADER_OTHER;
    }
    if (per > 0) { /* "minutes per repair", or "calls per hour" */
        return length > 0 && length < per ? HEADER_UNKNOWN : HEADER_OTHER;
    }
    if (has_word(header, " start started begin end ended finish finished stop at date stamp "
                         "timestamp ts when clock hhmm day year epoch ")) {
        return HEADER_MOMENT;
    }
    if (length > 0) {
        return HEADER_LENGTH;
    }
    return ends_in(header, THINGS "shift run ") ? HEADER_OTHER : HEADER_UNKNOWN;
}

bool header_identifies(const char *header) {
    if (strpbrk(header, "0123456789")) { /* "machine 2" may head that machine's times */
        return has_only(header, " unnamed ");
    }
    return has_only(header, TAGS THINGS) ||
           (ends_in(header, TAGS) && !has_word(header, LENGTHS TIMES));
}

bool header_excludes_time_of_day(const char *header, bool dated) {
    return has_word(header, SPANS "minutes mins seconds secs ") ||
           (has_word(header, " ss ") && !has_word(header, HOURS)) ||
           (!dated && has_word(header, ACTIVITIES) &&
            has_only(header, ACTIVITIES TIMES HOURS MINUTES SECONDS "hhmm hhmmss "));
}

bool header_is_unit(const char *text) {
    return ends_in(text,
                   HOURS MINUTES SECONDS "s ms d day days week weeks stunden minuten sek tage ") &&
           places_of(text, "").count == 1 && !strpbrk(text, "0123456789");
}

bool header_qualifies_rows(const char *header) {
    return has_word(header, " frequency freq occurrences quantity qty censored censor cens ") ||
           text_same(header, "count") || text_same(header, "counts");
}

bool header_names_outcome(const char *text) {
    return has_word(text, " status state event outcome observed failed failure fail censored right "
                          "suspended suspension survived running working alive dead open ongoing "
                          "complete completed true false yes no ");
}

bool header_names_instants(const char *header) {
    return has_word(header, " arrival arrivals arrived departure departures cumulative cum clock "
                            "stamp timestamp epoch meter odometer reading ") &&
           !has_word(header, " inter between gap gaps sorted ");
}

bool header_names_no_event(const char *header) {
    return has_word(header, " due deadline target planned scheduled sched sla expected estimated "
                            "updated modified changed changedate targstartdate targcompdate ");
}

bool header_names_measure(const char *header) {
    return strstr(header, "UoM") || has_word(header, " uom um meins zeiteinheit ") ||
           has_only(header, " variable metric measure measurement ") ||
           (has_word(header, " unit units un einheit ") &&
            has_word(header, SPANS TIMES "measure dauer "));
}

bool header_names_unfinished(const char *text) {
    return has_only(text, " open ongoing running pending in progress inprg on hold abandoned "
                          "suspended censored ") &&
           !text_same(text, "in") && !text_same(text, "on");
}

bool header_names_aggregate(const char *header) {
    return has_word(header, " sum avg average mean median max maximum aht mttr mtbf mttf ");
}

bool header_names_total(const char *label) {
    char words[24] = "";
    label += strspn(label, " ");
    if (!isalpha((unsigned char)*label)) {
        return false;
    }
    text_append(words, sizeof words, "%.*s", (int)strcspn(label, ":"), label);
    return text_same(words, "grand total") ||
           (!strpbrk(words, " 0123456789") && has_only(words, TOTALS));
}

bool header_mentions_total(const char *label) {
    return has_word(label, TOTALS "avg ");
}

bool header_names_statistic(const char *label) {
    const size_t digits = strspn(label, "0123456789");
    if (digits > 0 && strcmp(label + digits, "%") == 0) {
        return true;
    }
    return !strpbrk(label, "0123456789") &&
           has_only(label, TOTALS "all overall grand avg count median mode min minimum max maximum "
                                  "range st std dev stdev stddev sd standard deviation error var "
                                  "variance skewness kurtosis ") &&
           !text_same(label, "standard") && !text_same(label, "error");
}

bool header_zones_differ(const char *a, const char *b) {
    return has_word(a, " utc gmt ") != has_word(b, " utc gmt ");
}

bool header_names_days(const char *header) {
    return has_word(header, " days dd ");
}

bool header_names_end(const char *header) {
    return has_word(header, " end ended finish finished to until repaired restored closed ");
}

int header_clock_unit(const char *header) {
    return has_word(header, HOURS) ? 3600 : has_word(header, MINUTES SECONDS) ? 60 : 0;
}
