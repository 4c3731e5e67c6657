#include "validate/audit/chance/judge.h"

#include <math.h>
#include <stdlib.h>

#include "base/text.h"
#include "validate/audit/log/times.h"
#include "validate/audit/record.h"

/* As for `check`, a test is evidence if an error of half the value would have failed. */
#define EVIDENT_ERROR 0.5
#define Z_95 1.96

struct judge {
    const struct chances *chances;
    double threshold; /* for each key, which halves it between its own law and independence */
    struct audit *audit;
};

static const char *const quarter_names[] = {"", "shortest", "second", "third", "longest"};

static double time_at(const struct distribution *time, double hazard) {
    double low = 0;
    double high = distribution_longest(time, exp(-hazard) / 2);
    for (int i = 0; i < 60; i++) {
        const double middle = (low + high) / 2;
        *(distribution_tails(time, middle).above > exp(-hazard) ? &low : &high) = middle;
    }
    return high;
}

/* Where many draws were cut short, only an exponential time's mean can be told from the rest. */
static bool has_mean(const struct draws *draws) {
    return draws->ended > 0 && !draws->mean_given_up &&
           (draws->time->kind == DIST_EXPONENTIAL || draws->variance == 0 ||
            10 * draws->censored <= draws->ended);
}

static double mean_allowance(const struct draws *draws) {
    const double error = draws->error / fmax((double)(draws->ended + draws->censored), 1);
    return run_allowance(&draws->runs) * (sqrt(draws->variance) + error);
}

/* The mean takes half of the law's level in its two forms, and the shape the other half. */
static double mean_evidence(const struct judge *judge, const struct draws *draws) {
    const double scale = fmax(sqrt(draws->variance), draws->mean / 100);
    const double allowance = mean_allowance(draws);
    const double averaged =
        judge->chances->averages_out ? sum_evidence(&draws->averaged, scale, allowance) : -INFINITY;
    return draws->mean_given_up
               ? -INFINITY
               : fmax(sum_evidence(&draws->bounded, scale, allowance), averaged) - log(4);
}

static double detectable(const struct judge *judge, const struct draws *draws) {
    const double count = (double)draws->ended;
    const double allowance = mean_allowance(draws);
    const double threshold = judge->threshold + log(4);
    double error = INFINITY;
    if (draws->ended > 0 && draws->variance == 0) {
        error = 2 * draws->error / (count + (double)draws->censored) / draws->mean;
    }
    if (has_mean(draws)) {
        const double shift = fmin(sum_detectable(&draws->bounded, allowance, threshold),
                                  judge->chances->averages_out
                                      ? sum_detectable(&draws->averaged, allowance, threshold)
                                      : INFINITY);
        error = fmin(error, shift / count / draws->mean);
    }
    if (draws->ended > 0 && draws->variance > 0 && 10 * draws->censored > draws->ended) {
        const struct sum ends = {0, 2 * draws->error / draws->mean, count};
        const double ranges = HAZARD_BINS * (HAZARD_BINS + 1);
        const double shift =
            sum_detectable(&ends, run_allowance(&draws->runs), judge->threshold + log(ranges));
        error = fmin(error, shift / count);
    }
    return isfinite(error) ? error : NAN;
}

/* Kaplan and Meier's estimate, on the bins of the histogram. */
static double *curve_of(const struct draws *draws, struct audit *audit) {
    double *curve = arena_array(&audit->arena, AUDIT_CURVE_POINTS, sizeof *curve);
    double left = (double)(draws->ended + draws->censored);
    double surviving = 1;
    audit->out_of_memory |= !curve;
    for (size_t b = 0; curve && b < AUDIT_CURVE_POINTS; b++) {
        const double at_risk = left - draws->histogram[false][b] / 2;
        surviving *= at_risk > 0     ? 1 - draws->histogram[true][b] / at_risk
                     : surviving > 0 ? NAN
                                     : 0;
        curve[b] = 1 - surviving;
        left -= draws->histogram[false][b] + draws->histogram[true][b];
    }
    return curve;
}

static struct audit_key key_of(const struct judge *judge, const struct draws *draws) {
    const double count = (double)draws->ended;
    struct audit_key key = {.path = draws->path,
                            .draws = draws->ended,
                            .censored = draws->censored,
                            .expected = draws->mean,
                            .mean = has_mean(draws) ? draws->mean + draws->total / count : NAN,
                            .detectable = detectable(judge, draws),
                            .time = *draws->time,
                            .step = draws->step,
                            .curve = curve_of(draws, judge->audit)};
    const double variance = 10 * draws->censored > draws->ended && draws->variance > 0
                                ? key.mean * key.mean
                                : (draws->squares - draws->total * draws->total / count) / count;
    const double half = count > 1 ? Z_95 * sqrt(fmax(variance, 0) / (count - 1)) : NAN;
    key.low = key.mean - half < 0 ? 0 : key.mean - half;
    key.high = key.mean + half;
    key.verdict = key.detectable <= EVIDENT_ERROR ? VERDICT_PASS : VERDICT_INCONCLUSIVE;
    return key;
}

static bool kept_length(const void *context, size_t index, double *time, double *error) {
    const struct draws *draws = context;
    if (index == draws->kept_count) {
        return false;
    }
    *time = draws->kept[index].length;
    *error = fmin(draws->kept[index].error, draws->mean / 1000);
    return true;
}

/* Rounding up adds about half a step to the mean, and rounding down takes as much away. */
static void describe_rounding(const struct draws *draws, const struct audit_key *key, char *text) {
    const double step = draws->kept_count >= 20 ? times_grid(kept_length, draws) : 0;
    const double shift = (key->mean - key->expected) / step;
    bool varied = false;
    for (size_t i = 0; i < draws->kept_count; i++) {
        varied |= fabs(draws->kept[i].length - draws->kept[0].length) > step / 2;
    }
    if (step > draws->mean / 100 && varied && !(fabs(shift) > 1)) {
        text_append(text, MESSAGE_SIZE, "; times look rounded %sto %g",
                    shift > 0.25    ? "up "
                    : shift < -0.25 ? "down "
                                    : "",
                    step);
    }
}

static void describe_excess(const struct draws *draws, const struct excess *excess, char *text) {
    const bool from_zero = excess->first == 0;
    const bool endless = excess->last + 1 == HAZARD_BINS;
    text_append(text, MESSAGE_SIZE, "%.0f ended", excess->seen);
    if (!from_zero) {
        text_append(text, MESSAGE_SIZE, " %s %.3g", endless ? "after" : "between",
                    time_at(draws->time, hazard_edge(excess->first)));
    }
    if (!endless) {
        text_append(text, MESSAGE_SIZE, " %s %.3g", from_zero ? "within" : "and",
                    time_at(draws->time, hazard_edge(excess->last + 1)));
    }
    text_append(text, MESSAGE_SIZE, " where the model expects %.*f", excess->expected < 10,
                excess->expected);
}

static void describe_mean(const struct audit_key *key, char *text) {
    const double width = fmax(key->high - key->low, 1e-7 * key->mean);
    const int digits = width > 0 ? (int)fmin(fmax(ceil(log10(key->mean / width)) + 1, 3), 9) : 3;
    text_append(text, MESSAGE_SIZE, "mean %.*g", digits, key->mean);
    if (key->draws > 1) {
        text_append(text, MESSAGE_SIZE, ", %.*g to %.*g", digits, key->low, digits, key->high);
    }
    text_append(text, MESSAGE_SIZE, ", where the model has %.*g", digits + 1, key->expected);
}

/* Writes nothing if the draws follow their distribution. */
static void judge_law(const struct judge *judge, const struct draws *draws,
                      const struct audit_key *key, char *text) {
    const struct excess excess = hazards_evidence(&draws->all, run_allowance(&draws->runs));
    const bool shape = draws->variance > 0 && excess.evidence - log(2) > judge->threshold;
    const bool mean = mean_evidence(judge, draws) > judge->threshold;
    if (!shape && !mean && draws->impossible == 0) {
        return;
    }
    if (isfinite(key->mean)) {
        describe_mean(key, text);
    }
    if (draws->impossible > 0) {
        const struct draw *first = &draws->first_impossible;
        text_append(text, MESSAGE_SIZE,
                    "%sthe model cannot give %zu of the times, first %s%.6g on line %u",
                    *text ? "; " : "", draws->impossible, first->ended ? "" : "more than ",
                    first->length * draws->scale, first->line);
    } else if (!mean || !*text) {
        text_append(text, MESSAGE_SIZE, "%s", *text ? "; the shape is wrong: " : "");
        describe_excess(draws, &excess, text);
    }
    describe_rounding(draws, key, text);
}

static void judge_links(const struct judge *judge, const struct draws *draws, char *text) {
    double most = judge->threshold + log(LINKS * QUARTERS);
    for (size_t link = 0; draws->variance > 0 && link < LINKS; link++) {
        for (size_t q = 0; q < QUARTERS; q++) {
            const struct excess excess =
                hazards_evidence(&draws->linked[link][q], run_allowance(&draws->runs));
            if (excess.evidence > most) {
                most = excess.evidence;
                snprintf(text, MESSAGE_SIZE,
                         "not independent of %s: when that was in its %s quarter, ",
                         link == LINK_PARTNER ? draws->partner : "the draw before it",
                         quarter_names[q + 1]);
                describe_excess(draws, &excess, text);
                text_append(text, MESSAGE_SIZE, "; is one random number used twice?");
            }
        }
    }
}

static void judge_survivors(const struct draws *draws, char *text) {
    if (draws->endless > 0) {
        text_append(text, MESSAGE_SIZE,
                    "one lasted more than %.4g, where the mean is %.4g; is a machine, a unit or a "
                    "stream of arrivals missing?",
                    draws->endless, draws->mean);
    }
}

static void judge_sequence(const struct chances *chances, const struct draws *draws, char *text) {
    for (const struct draws *other = chances->times; !*text && other <= draws; other++) {
        long shift = 0;
        if (other == draws && sequence_recurs(&draws->sequence, &draws->sequence, &shift)) {
            text_append(text, MESSAGE_SIZE,
                        "the same times come again after %ld draws; does the random stream repeat, "
                        "or is it seeded again?",
                        shift);
        } else if (other != draws &&
                   (sequence_recurs(&draws->sequence, &other->sequence, &shift) ||
                    sequence_recurs(&other->sequence, &draws->sequence, &shift))) {
            text_append(text, MESSAGE_SIZE,
                        "not independent of %s: both take the same random numbers, at a lag of "
                        "%ld; do they share a seed?",
                        other->path, labs(shift));
        }
    }
}

static void conclude(const struct judge *judge, struct audit_key key, const char *text) {
    if (*text) {
        key.verdict = VERDICT_FAIL;
        record_finding(judge->audit, (struct audit_finding){FINDING_CHANCE, key.path, 0, 0, text});
    }
    record_key(judge->audit, key);
}

/* A wrong law would fail within each quarter too, so independence is judged only without one. */
static void judge_time(const struct judge *judge, const struct draws *draws) {
    const struct audit_key key = key_of(judge, draws);
    char text[MESSAGE_SIZE] = "";
    judge_law(judge, draws, &key, text);
    if (!*text) {
        judge_survivors(draws, text);
    }
    if (!*text) {
        judge_links(judge, draws, text);
    }
    judge_sequence(judge->chances, draws, text);
    conclude(judge, key, text);
}

static void judge_shares(const struct choices *choices, size_t quarter, double most, char *text) {
    for (const struct option *option = choices->options; option < choices->options + choices->count;
         option++) {
        const struct share *share = &option->shares[quarter];
        const double evidence =
            sum_evidence(&share->sum, 1, run_allowance(&choices->runs) + choices->hidden);
        if (evidence <= most) {
            continue;
        }
        most = evidence;
        *text = '\0';
        if (quarter > 0) {
            text_append(text, MESSAGE_SIZE,
                        "not independent of the service before it: when that was in its %s "
                        "quarter, ",
                        quarter_names[quarter]);
        }
        text_append(text, MESSAGE_SIZE, "%.0f of %.0f %s, a share of %.3g where the model has %.3g",
                    share->taken, share->count, option->words, share->taken / share->count,
                    share->expected / share->count);
    }
}

static void judge_choices(const struct judge *judge, const struct choices *choices) {
    const double threshold = judge->threshold + log((double)choices->count);
    char text[MESSAGE_SIZE] = "";
    for (size_t quarter = 0; !*text && quarter <= QUARTERS; quarter++) {
        judge_shares(choices, quarter, threshold + (quarter > 0 ? log(QUARTERS) : 0), text);
    }
    struct audit_key key = {choices->path, VERDICT_INCONCLUSIVE, .expected = NAN,  .mean = NAN,
                            .low = NAN,    .high = NAN,          .detectable = NAN};
    for (size_t i = 0; i < choices->count; i++) {
        const struct share *share = &choices->options[i].shares[0];
        const double shift =
            sum_detectable(&share->sum, run_allowance(&choices->runs) + choices->hidden, threshold);
        if (share->count > 0) {
            key.draws = (size_t)fmax((double)key.draws, share->count);
            key.detectable = fmax(key.detectable, shift / share->count);
        }
        if (shift <= EVIDENT_ERROR * fmin(share->expected, share->count - share->expected) &&
            shift > 0) {
            key.verdict = VERDICT_PASS;
        }
    }
    conclude(judge, key, text);
}

void chances_judge(const struct chances *chances, double alpha, struct audit *audit) {
    double keys = 0;
    for (size_t i = 0; i < chances->time_count; i++) {
        keys += chances->times[i].path != NULL;
    }
    for (size_t i = 0; i < chances->choice_count; i++) {
        keys += chances->choices[i].count > 0;
    }
    const struct judge judge = {chances, log(2 * keys / alpha), audit};
    for (size_t i = 0; i < chances->time_count; i++) {
        if (chances->times[i].path) {
            judge_time(&judge, &chances->times[i]);
        }
    }
    for (size_t i = 0; i < chances->choice_count; i++) {
        if (chances->choices[i].count > 0) {
            judge_choices(&judge, &chances->choices[i]);
        }
    }
}
