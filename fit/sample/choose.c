#include "fit/sample/choose.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "fit/sample/header.h"
#include "fit/sample/rows.h"
#include "formats/clock.h"

struct profile {
    enum cell_kind kind; /* the commonest, words aside */
    bool whole;          /* no number has decimals */
    bool counts;         /* each number is one more than the last */
    bool text;           /* all cells are words, and most of them hold no figure */
    bool time_of_day;    /* every cell could be one, like 8:13 or 0813 */
    bool dates;          /* every number could be one */
    double largest;
};

/* Like "4 Std" or "about 4", but not a name like "M4". */
static bool holds_figure(const char *text) {
    return strpbrk(text + (isalpha((unsigned char)*text) ? strcspn(text, " ") : 0), "0123456789");
}

/* From 2000 to 2050: in a spreadsheet's days, or in Unix seconds or milliseconds. */
static bool may_be_date(double number) {
    const double seconds = number > 1e11 ? number / 1000 : number;
    return (number >= 36526 && number < 54789) || (seconds >= 946684800 && seconds < 2524608000);
}

static struct profile profile_of(const struct input_table *input, size_t column) {
    struct profile profile = {.whole = true, .counts = true, .time_of_day = true, .dates = true};
    size_t kinds[CELL_STAMP + 1] = {0};
    size_t figures = 0;
    double last = 0;
    for (size_t row = 0; row < input->row_count; row++) {
        const char *text = input_cell_at(input, row, column)->text;
        const enum cell_kind kind = cell_kind(text);
        struct input_number number = {0};
        struct duration duration;
        if (kind == CELL_NUMBER) {
            input_scan(text, input->marks, &number);
            profile.whole &= number.value == floor(number.value);
            profile.counts &= kinds[kind] == 0 || number.value == last + 1;
            profile.time_of_day &= number.value <= 2400 && fmod(number.value, 100) < 60;
            profile.dates &= may_be_date(number.value);
            last = number.value;
            profile.largest = fmax(profile.largest, last);
        } else if (kind == CELL_DURATION && duration_scan(text, &duration)) {
            profile.time_of_day &= duration.form != DURATION_SPELLED && duration.seconds <= 86400;
        }
        kinds[kind] += *text != '\0';
        figures += kind == CELL_WORDS && holds_figure(text);
    }
    for (enum cell_kind kind = CELL_NUMBER; kind <= CELL_STAMP; kind++) {
        if (kinds[kind] > (profile.kind == CELL_WORDS ? 0 : kinds[profile.kind])) {
            profile.kind = kind;
        }
    }
    profile.counts &= profile.whole && kinds[CELL_NUMBER] >= 3;
    profile.text = profile.kind == CELL_WORDS && 2 * figures < kinds[CELL_WORDS];
    profile.time_of_day &=
        profile.kind == CELL_DURATION || (profile.whole && profile.largest >= 100);
    return profile;
}

/* A column is a candidate unless it is known to be something else. */
enum role {
    ROLE_INDEX, /* row names */
    ROLE_LABEL, /* text, or an identifier by its header */
    ROLE_STAMP,
    ROLE_CANDIDATE,
    ROLE_COUNT,
};

static enum role role_of(const struct input_table *input, size_t column) {
    const struct profile profile = profile_of(input, column);
    const char *header = input->columns[column].header.text;
    if (column == 0 && input->row_names) {
        return ROLE_INDEX;
    }
    switch (profile.kind) {
    case CELL_WORDS:
        return header_identifies(header) || (profile.text && header_sense(header) != HEADER_LENGTH)
                   ? ROLE_LABEL
                   : ROLE_CANDIDATE;
    case CELL_NUMBER:
        /* pandas keeps the index of the rows that a filter leaves, and gives it no header. */
        if (column == 0 && input->column_count > 1 && !*header && profile.whole &&
            (profile.counts || *input->columns[1].header.text)) {
            return ROLE_INDEX;
        }
        return profile.whole && header_identifies(header) ? ROLE_LABEL : ROLE_CANDIDATE;
    case CELL_DURATION:
        return ROLE_CANDIDATE;
    case CELL_STAMP:
        return ROLE_STAMP;
    }
    UNREACHABLE();
}

static enum status ask(const struct input_table *input, const char *problem, struct error *error) {
    char names[MESSAGE_SIZE / 2] = "";
    for (size_t c = 0; c < input->column_count; c++) {
        const char *header = input->columns[c].header.text;
        text_append(names, sizeof names, c > 0 ? ", %zu" : "%zu", c + 1);
        if (*header) {
            text_append(names, sizeof names, " '%.40s'", header);
        }
    }
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: %s; give --column one of %s, two of them as START..END, or 'all' if every "
                "number is a time",
                input->name, problem, names);
}

static enum status ask_which(const struct input_table *input, struct error *error) {
    char problem[160] = "it is not clear which column holds the times";
    size_t listed = 0;
    for (size_t c = 0; c < input->column_count; c++) {
        if (role_of(input, c) >= ROLE_STAMP) {
            text_append(problem, sizeof problem, listed++ > 0 ? ", %zu" : " (candidates: %zu",
                        c + 1);
        }
    }
    text_append(problem, sizeof problem, "%s", listed > 0 ? ")" : "");
    return ask(input, problem, error);
}

struct survey {
    size_t count[ROLE_COUNT];
    size_t first[ROLE_COUNT], last[ROLE_COUNT];
};

static struct survey survey_of(const struct input_table *input) {
    struct survey survey = {0};
    for (size_t c = 0; c < input->column_count; c++) {
        const enum role role = role_of(input, c);
        survey.first[role] = survey.count[role]++ == 0 ? c : survey.first[role];
        survey.last[role] = c;
    }
    return survey;
}

/* Why even the only candidate is not to be taken unasked, or NULL. */
static const char *doubt_of(const struct input_table *input, const struct choice *choice,
                            bool dated) {
    const struct profile profile = profile_of(input, choice->column);
    const char *header = input->columns[choice->column].header.text;
    const enum header_sense sense = header_sense(header);
    const bool clock = profile.kind == CELL_DURATION;
    /* pandas and R head a lone column with 0 or x. */
    if (profile.time_of_day && (choice->accompanied || (clock && strlen(header) > 1)) &&
        (sense == HEADER_MOMENT || !header_excludes_time_of_day(header, dated))) {
        return "may hold times of day";
    }
    if (choice->accompanied && profile.whole && profile.largest <= 24 &&
        text_same(header, "hour")) {
        return "may hold times of day";
    }
    if (clock || input->column_count == 1) {
        return NULL;
    }
    if (choice->accompanied &&
        (header_names_instants(header) ||
         (profile.dates && profile.kind == CELL_NUMBER && sense != HEADER_LENGTH))) {
        return "may hold the readings of a clock";
    }
    /* Beside other columns, whole numbers may name machines, and words without a header may be
     * units that differ from row to row. */
    const bool unproven =
        choice->accompanied &&
        (!*header || (profile.whole && sense != HEADER_LENGTH) || header_names_no_event(header));
    return profile.kind == CELL_WORDS || profile.counts || sense == HEADER_MOMENT ||
                   sense == HEADER_OTHER || unproven
               ? "may be meant, but is not plainly a length of time"
               : NULL;
}

static struct choice span_of(const struct input_table *input, size_t left, size_t right) {
    const bool reversed = header_names_end(input->columns[left].header.text) &&
                          !header_names_end(input->columns[right].header.text);
    return (struct choice){
        .column = reversed ? left : right, .span = true, .start = reversed ? right : left};
}

static enum status likely_column(const struct input_table *input, struct choice *choice,
                                 struct error *error) {
    const struct survey survey = survey_of(input);
    const size_t candidates = survey.count[ROLE_CANDIDATE];
    const size_t stamps = survey.count[ROLE_STAMP];
    char problem[200] = "";
    if (candidates == 0 && stamps == 2) {
        *choice = span_of(input, survey.first[ROLE_STAMP], survey.last[ROLE_STAMP]);
    } else {
        choice->column = survey.first[ROLE_CANDIDATE];
        choice->accompanied = survey.count[ROLE_INDEX] + 1 < input->column_count;
    }
    const struct qualifier qualifier = rows_qualifier(input, choice);
    if (qualifier.sign && (choice->span || (candidates > 0 && stamps < 2))) {
        text_append(problem, sizeof problem,
                    "column %zu seems to %s, but a fit takes each row as one whole time of one "
                    "kind and unit",
                    qualifier.column + 1, qualifier.sign);
        return ask(input, problem, error);
    }
    if (choice->span && (header_names_no_event(input->columns[choice->start].header.text) ||
                         header_names_no_event(input->columns[choice->column].header.text))) {
        return ask(input, "one of the two dates seems to be a plan or the record's last change",
                   error);
    }
    if (choice->span || (input->column_count == 1 && candidates == 0)) {
        return STATUS_OK;
    }
    if (candidates != 1 || stamps > 1) {
        return ask_which(input, error);
    }
    const char *doubt = doubt_of(input, choice, stamps > 0);
    if (doubt) {
        text_append(problem, sizeof problem, "column %zu, which starts '%.40s', %s",
                    choice->column + 1, input_cell_at(input, 0, choice->column)->text, doubt);
        return ask(input, problem, error);
    }
    return STATUS_OK;
}

/* How many columns have this header, or else this number. */
static size_t find_column(const struct input_table *input, const char *name, size_t *column) {
    size_t found = 0;
    double place = 0;
    for (size_t c = 0; c < input->column_count; c++) {
        if (text_same(name, input->columns[c].header.text)) {
            *column = c;
            found++;
        }
    }
    if (found == 0 && !strpbrk(name, ".eE") && number_parse(name, &place) == NUMBER_OK &&
        place >= 1 && place <= (double)input->column_count) {
        *column = (size_t)place - 1;
        found++;
    }
    return found;
}

static enum status named_column(const struct input_table *input, const char *name, size_t *column,
                                struct error *error) {
    const size_t found = find_column(input, name, column);
    char problem[128] = "";
    text_append(problem, sizeof problem, "there is %s column '%.60s'",
                found == 0 ? "no" : "more than one", name);
    return found == 1 ? STATUS_OK : ask(input, problem, error);
}

enum status choose_column(const struct input_table *input, const char *wanted,
                          struct choice *choice, struct error *error) {
    *choice = (struct choice){.named = wanted != NULL};
    const char *dots = wanted ? strstr(wanted, "..") : NULL;
    if (dots && find_column(input, wanted, &choice->column) == 0) {
        char start[256] = "";
        text_append(start, sizeof start, "%.*s", (int)(dots - wanted), wanted);
        choice->span = true;
        TRY(named_column(input, start, &choice->start, error));
        TRY(named_column(input, dots + 2, &choice->column, error));
    } else if (wanted) {
        TRY(named_column(input, wanted, &choice->column, error));
    } else {
        TRY(likely_column(input, choice, error));
    }
    choice->kind = profile_of(input, choice->column).kind;
    if (choice->kind == CELL_STAMP && !choice->span) {
        return ask(input, "date stamps give times only as a start and an end", error);
    }
    return STATUS_OK;
}
