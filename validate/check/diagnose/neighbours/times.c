/* Mistakes in how times are drawn. */
#include <math.h>

#include "validate/check/diagnose/neighbours/neighbours.h"
#include "validate/check/diagnose/times.h"

enum mistake {
    MISTAKE_RATE_FOR_MEAN,
    MISTAKE_EXPONENTIAL,
    MISTAKE_CONSTANT,
    MISTAKE_MEAN_PER_PHASE,
    MISTAKE_VARIANCE_FOR_SD,
    MISTAKE_CLIPPED,
    MISTAKE_ROUNDED_DOWN,
    MISTAKE_ROUNDED,
    MISTAKE_ROUNDED_UP,
    MISTAKES,
};

/* What goes before and after the name of the times. */
static const char *const WORDS[MISTAKES][2] = {
    {"rate and mean mixed up in the ", ""},
    {"exponential ", ""},
    {"", " that never vary"},
    {"Erlang ", " whose every phase has the whole mean"},
    {"", " whose sd is taken for a variance"},
    {"negative ", " set to 0, not drawn again"},
    {"", " cut down to whole units"},
    {"", " rounded to whole units"},
    {"", " rounded up to whole units"},
};

enum {
    MOST_WHOLE_UNITS = 5000 /* in a time whose rounding could still be seen */
};

static const struct distribution UNCHANGED = {.kind = DIST_ZERO};

/* A stand-in with two given moments. From a squared variation c of 1/2 on, two Coxian phases of
 * means m/2 and m c, joined with chance 1/(2c), have them (Marie) and keep the chain exact. */
static struct distribution with_moments(double mean, double second) {
    const double variation = fmax(0, second / mean / mean - 1);
    if (!(mean > 0)) {
        return UNCHANGED;
    }
    if (variation >= 0.5) {
        return (struct distribution){DIST_COXIAN, .terms = 2, .probs = {0.5 / variation},
                                     .means = {mean / 2, mean * variation}};
    }
    return (struct distribution){.kind = DIST_GAMMA, .mean = mean, .sd = mean * sqrt(variation)};
}

/* floor(X + shift) is at least k when X >= k - shift, and its moments are sums of those chances. */
static struct distribution in_whole_units(const struct model_time *time, double shift) {
    const double longest = distribution_longest(time->dist, 1e-9);
    double mean = 0;
    double second = 0;
    if (longest > MOST_WHOLE_UNITS) {
        return UNCHANGED;
    }
    for (int k = 1; k <= longest + 1; k++) {
        const double chance = distribution_tails(time->dist, (k - shift) * (1 - 1e-12)).above;
        mean += chance;
        second += (2 * k - 1) * chance;
    }
    /* A life counts almost wholly by its mean, and only an exponential one keeps the chain. */
    return time->role == TIME_LIFE && mean > 0 ? time_with_mean(time->dist, mean)
                                               : with_moments(mean, second);
}

/* The positive times are those of the model, and the others are 0. */
static struct distribution clipped(const struct distribution *dist) {
    const double positive = erfc(-dist->mean / dist->sd * M_SQRT1_2) / 2;
    const double mean = distribution_mean(dist);
    return positive > 1 - 1e-4
               ? UNCHANGED
               : with_moments(positive * mean,
                              positive * (distribution_variance(dist) + mean * mean));
}

static struct distribution mistaken(const struct model_time *time, enum mistake mistake) {
    const struct distribution *dist = time->dist;
    const double mean = distribution_mean(dist);
    switch (mistake) {
    case MISTAKE_RATE_FOR_MEAN:
        return dist->kind == DIST_EXPONENTIAL ? time_with_mean(dist, 1 / mean) : UNCHANGED;
    case MISTAKE_EXPONENTIAL:
        return (struct distribution){.kind = DIST_EXPONENTIAL, .mean = mean};
    case MISTAKE_CONSTANT:
        return (struct distribution){.kind = DIST_DETERMINISTIC, .mean = mean};
    case MISTAKE_MEAN_PER_PHASE:
        return dist->phases > 0 ? time_with_mean(dist, mean * (double)dist->phases) : UNCHANGED;
    case MISTAKE_VARIANCE_FOR_SD:
        return dist->sd > 0 ? (struct distribution){.kind = dist->kind,
                                                    .mean = dist->mean,
                                                    .sd = sqrt(dist->sd)}
                            : UNCHANGED;
    case MISTAKE_CLIPPED:
        return dist->kind == DIST_NORMAL ? clipped(dist) : UNCHANGED;
    case MISTAKE_ROUNDED_DOWN:
        return in_whole_units(time, 0);
    case MISTAKE_ROUNDED:
        return in_whole_units(time, 0.5);
    case MISTAKE_ROUNDED_UP:
        return in_whole_units(time, 1 - 1e-9);
    case MISTAKES:
        break;
    }
    UNREACHABLE();
}

static void change_time(const struct model_time *time, enum mistake mistake,
                        struct neighbours *list) {
    const struct distribution wrong = mistaken(time, mistake);
    if (wrong.kind != DIST_ZERO && !distribution_equal(&wrong, time->dist)) {
        char text[2 * MESSAGE_SIZE];
        distribution_describe(&wrong, text, sizeof text);
        neighbour_change(list, "%s=%s", time->path, text);
    }
}

/* The mistake in the times of each role, then in all, and then in one at a time. */
static void list_mistake(const struct model_times *times, enum mistake mistake,
                         struct neighbours *list) {
    const char *const *words = WORDS[mistake];
    const struct model_time *end = times->items + times->count;
    for (enum time_role role = 0; role <= TIME_ROLES; role++) {
        const bool all = role == TIME_ROLES;
        neighbour_begin(list, "%s%s%stimes%s", words[0], all ? "" : time_role_name(role),
                        all ? "" : " ", words[1]);
        for (const struct model_time *time = times->items; time < end; time++) {
            if (all || time->role == role) {
                change_time(time, mistake, list);
            }
        }
    }
    for (size_t i = 0; mistake < MISTAKE_CLIPPED && i < times->count && i < 2 * (size_t)MOST_VARIED;
         i++) {
        const struct model_time *time = &times->items[i];
        neighbour_begin(list, "%s%s times%s%s", words[0], time_role_name(time->role), time->owner,
                        words[1]);
        change_time(time, mistake, list);
        if (mistake == MISTAKE_RATE_FOR_MEAN && time->role == TIME_LIFE) {
            neighbour_begin(list, "rate and mean mixed up in both times%s", time->owner);
            change_time(time, mistake, list);
            change_time(time + 1, mistake, list);
        }
    }
}

void neighbours_of_times(const struct model *model, struct neighbours *list) {
    struct model_times times;
    if (!model_times_list(model, &list->arena, &times)) {
        list->out_of_memory = true;
        return;
    }
    for (enum mistake mistake = 0; mistake < MISTAKES; mistake++) {
        list_mistake(&times, mistake, list);
    }
    for (size_t i = 0; i < times.count && i < 2 * (size_t)MOST_VARIED; i++) {
        if (times.items[i].role == TIME_PATIENCE) {
            neighbour_begin(list, "customers%s who never give up", times.items[i].owner);
            neighbour_change(list, "%s=none", times.items[i].path);
        }
    }
}
