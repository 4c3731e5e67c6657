#include <math.h>

#include "model/read/read.h"

/* Outside these, the moments overflow or lose their digits. */
#define WEIBULL_LEAST_SHAPE 0.05
#define WEIBULL_MOST_SHAPE 10000.0

/* A mean and sd written to 14 digits or more give a shape this close to the one that was meant, and
 * so small a change of shape shows in none of the nine digits of a result. */
#define WHOLE_SHAPE 1e-12

enum {
    MOST_KINDS = 32
};

static enum status number(const struct reader *reader, const struct node *map, const char *key,
                          enum field_range range, double *value) {
    const struct node *node = NULL;
    TRY(field_require(reader, map, key, &node));
    return field_number(reader, node, range, value);
}

static enum status read_exponential(const struct reader *reader, const struct node *map,
                                    struct distribution *dist) {
    const struct node *rate = node_find_any_case(map, "rate");
    const struct node *mean = node_find_any_case(map, "mean");
    if (!rate == !mean) {
        return FIELD_FAIL(reader, map, "expected either 'rate' or 'mean'%s",
                          rate ? ", not both" : "");
    }
    TRY(field_number(reader, mean, FIELD_NOT_NEGATIVE, &dist->mean));
    TRY(field_number(reader, rate, FIELD_POSITIVE, &dist->mean));
    dist->mean = rate ? 1 / dist->mean : dist->mean;
    return STATUS_OK;
}

/* With one phase it is exponential. */
static struct distribution erlang_of(double mean, size_t phases) {
    return phases > 1 ? (struct distribution){.kind = DIST_ERLANG, .mean = mean, .phases = phases}
                      : (struct distribution){.kind = DIST_EXPONENTIAL, .mean = mean};
}

static enum status read_erlang(const struct reader *reader, const struct node *map,
                               struct distribution *dist) {
    const struct node *phases = NULL;
    TRY(number(reader, map, "mean", FIELD_NOT_NEGATIVE, &dist->mean));
    TRY(field_require(reader, map, "phases", &phases));
    TRY(field_count(reader, phases, 1, MODEL_MAX_UNITS, &dist->phases));
    *dist = erlang_of(dist->mean, dist->phases);
    return STATUS_OK;
}

static void add_branch(struct distribution *dist, double probability, double mean) {
    size_t i = 0;
    while (i < dist->terms && dist->means[i] != mean) {
        i++;
    }
    if (probability > 0) {
        dist->probs[i] += probability;
        dist->means[i] = mean;
        dist->terms += i == dist->terms;
    }
}

static enum status read_hyperexponential(const struct reader *reader, const struct node *map,
                                         struct distribution *dist) {
    const struct node *probs = NULL;
    const struct node *means = NULL;
    TRY(field_require(reader, map, "probs", &probs));
    TRY(field_require(reader, map, "means", &means));
    double sum = 0;
    for (size_t i = 0; field_item(probs, i) || field_item(means, i); i++) {
        double probability = 0;
        double mean = 0;
        if (!field_item(probs, i) || !field_item(means, i)) {
            return FIELD_FAIL(reader, means, "expected as many 'means' as 'probs'");
        }
        if (i == DIST_MAX_TERMS) {
            return FIELD_LIMIT(reader, probs, "more than the limit of %d branches", DIST_MAX_TERMS);
        }
        TRY(field_number(reader, field_item(probs, i), FIELD_SHARE, &probability));
        TRY(field_number(reader, field_item(means, i), FIELD_POSITIVE, &mean));
        add_branch(dist, probability, mean);
        sum += probability;
    }
    TRY(field_sums_to_one(reader, probs, sum));
    for (size_t i = 0; i < dist->terms; i++) {
        dist->probs[i] /= sum;
    }
    if (dist->terms == 1) {
        *dist = (struct distribution){.kind = DIST_EXPONENTIAL, .mean = dist->means[0]};
    }
    return STATUS_OK;
}

static enum status read_uniform(const struct reader *reader, const struct node *map,
                                struct distribution *dist) {
    TRY(number(reader, map, "min", FIELD_NOT_NEGATIVE, &dist->min));
    TRY(number(reader, map, "max", FIELD_NOT_NEGATIVE, &dist->max));
    if (dist->max < dist->min) {
        return FIELD_FAIL(reader, map, "expected 'max' to be at least 'min'");
    }
    if (dist->max == dist->min) {
        *dist = (struct distribution){.kind = DIST_DETERMINISTIC, .mean = dist->min};
    }
    return STATUS_OK;
}

static enum status read_triangular(const struct reader *reader, const struct node *map,
                                   struct distribution *dist) {
    TRY(number(reader, map, "min", FIELD_NOT_NEGATIVE, &dist->min));
    TRY(number(reader, map, "mode", FIELD_NOT_NEGATIVE, &dist->mode));
    TRY(number(reader, map, "max", FIELD_NOT_NEGATIVE, &dist->max));
    if (dist->mode < dist->min || dist->max < dist->mode) {
        return FIELD_FAIL(reader, map, "expected 'mode' to lie from 'min' to 'max'");
    }
    if (dist->max == dist->min) {
        *dist = (struct distribution){.kind = DIST_DETERMINISTIC, .mean = dist->min};
    }
    return STATUS_OK;
}

/* Drops the phases that are never reached, and finds an exponential or Erlang time in the rest. */
static void simplify_coxian(struct distribution *dist) {
    struct distribution reached = {.kind = DIST_COXIAN};
    bool erlang = true;
    for (size_t i = 0; i == 0 || dist->probs[i - 1] > 0; i++) {
        reached.means[i] = dist->means[i];
        reached.probs[i] = dist->probs[i];
        reached.terms++;
        erlang = erlang && dist->means[i] == dist->means[0] && (i == 0 || dist->probs[i - 1] == 1);
    }
    *dist = erlang ? erlang_of((double)reached.terms * reached.means[0], reached.terms) : reached;
}

static enum status read_coxian(const struct reader *reader, const struct node *map,
                               struct distribution *dist) {
    const struct node *means = NULL;
    const struct node *probs = NULL;
    TRY(field_require(reader, map, "means", &means));
    TRY(field_require(reader, map, "probs", &probs));
    for (size_t i = 0; i == 0 || field_item(means, i); i++) {
        if (!field_item(means, i) || !field_item(means, i + 1) != !field_item(probs, i)) {
            return FIELD_FAIL(reader, probs,
                              "expected one fewer 'probs' than 'means': after each phase but the "
                              "last, the chance that the next follows");
        }
        if (i == DIST_MAX_TERMS) {
            return FIELD_LIMIT(reader, means, "more than the limit of %d phases", DIST_MAX_TERMS);
        }
        TRY(field_number(reader, field_item(means, i), FIELD_POSITIVE, &dist->means[i]));
        TRY(field_number(reader, field_item(probs, i), FIELD_SHARE, &dist->probs[i]));
    }
    simplify_coxian(dist);
    return STATUS_OK;
}

static enum status read_mean_and_sd(const struct reader *reader, const struct node *map,
                                    struct distribution *dist) {
    const enum field_range range = dist->kind == DIST_NORMAL ? FIELD_NOT_NEGATIVE : FIELD_POSITIVE;
    TRY(number(reader, map, "mean", range, &dist->mean));
    TRY(number(reader, map, "sd", FIELD_NOT_NEGATIVE, &dist->sd));
    if (dist->sd == 0) {
        dist->kind = DIST_DETERMINISTIC;
    }
    return STATUS_OK;
}

static enum status read_gamma(const struct reader *reader, const struct node *map,
                              struct distribution *dist) {
    TRY(read_mean_and_sd(reader, map, dist));
    const double shape = dist->sd > 0 ? (dist->mean / dist->sd) * (dist->mean / dist->sd) : 0;
    const double whole = round(shape);
    if (whole >= 1 && whole <= MODEL_MAX_UNITS && fabs(shape - whole) <= WHOLE_SHAPE * whole) {
        *dist = erlang_of(dist->mean, (size_t)whole);
    }
    return STATUS_OK;
}

static enum status read_weibull(const struct reader *reader, const struct node *map,
                                struct distribution *dist) {
    TRY(number(reader, map, "shape", FIELD_POSITIVE, &dist->shape));
    TRY(number(reader, map, "scale", FIELD_POSITIVE, &dist->scale));
    if (dist->shape < WEIBULL_LEAST_SHAPE || dist->shape > WEIBULL_MOST_SHAPE) {
        return FIELD_FAIL(reader, node_find_any_case(map, "shape"),
                          "expected a shape from %g to %g", WEIBULL_LEAST_SHAPE,
                          WEIBULL_MOST_SHAPE);
    }
    if (dist->shape == 1) {
        *dist = erlang_of(dist->scale, 1);
    }
    return STATUS_OK;
}

static enum status read_parameters(const struct reader *reader, const struct node *map,
                                   struct distribution *dist) {
    switch (dist->kind) {
    case DIST_EXPONENTIAL:
        return read_exponential(reader, map, dist);
    case DIST_ERLANG:
        return read_erlang(reader, map, dist);
    case DIST_HYPEREXPONENTIAL:
        return read_hyperexponential(reader, map, dist);
    case DIST_ZERO:
    case DIST_DETERMINISTIC:
        return number(reader, map, "mean", FIELD_NOT_NEGATIVE, &dist->mean);
    case DIST_UNIFORM:
        return read_uniform(reader, map, dist);
    case DIST_NORMAL:
    case DIST_LOGNORMAL:
        return read_mean_and_sd(reader, map, dist);
    case DIST_GAMMA:
        return read_gamma(reader, map, dist);
    case DIST_WEIBULL:
        return read_weibull(reader, map, dist);
    case DIST_TRIANGULAR:
        return read_triangular(reader, map, dist);
    case DIST_COXIAN:
        return read_coxian(reader, map, dist);
    }
    UNREACHABLE();
}

/* Reads `dist`, and refuses the keys that do not go with it. */
static enum status read_kind(const struct reader *reader, const struct node *map,
                             struct distribution *dist) {
    const char *names[MOST_KINDS + 1] = {0};
    for (int i = 0; i < MOST_KINDS; i++) {
        names[i] = distribution_name((enum distribution_kind)(DIST_EXPONENTIAL + i));
    }
    int chosen = 0;
    TRY(field_choice(reader, node_find_any_case(map, "dist"), names, &chosen));
    *dist = (struct distribution){.kind = (enum distribution_kind)(DIST_EXPONENTIAL + chosen)};

    const struct parameters parameters = distribution_parameters(dist);
    const char *keys[DIST_MAX_PARAMETERS + 3] = {"dist"};
    size_t count = 1;
    if (dist->kind == DIST_EXPONENTIAL) {
        keys[count++] = "rate";
    }
    for (size_t i = 0; i < parameters.count; i++) {
        keys[count++] = parameters.items[i].name;
    }
    return field_keys(reader, map, keys);
}

enum status read_distribution(const struct reader *reader, const struct node *node,
                              bool may_be_zero, struct distribution *dist) {
    if (node->kind == NODE_SCALAR && *node->text >= '.' && *node->text <= '9') {
        return FIELD_FAIL(reader, node,
                          "is %.40s a rate or a mean? Write {rate: %.40s} or {mean: %.40s}",
                          node->text, node->text, node->text);
    }
    TRY(read_kind(reader, node, dist));
    TRY(read_parameters(reader, node, dist));
    if (distribution_mean(dist) > 0) {
        return STATUS_OK;
    }
    *dist = (struct distribution){.kind = DIST_ZERO};
    return may_be_zero ? STATUS_OK : FIELD_FAIL(reader, node, "expected a positive mean, found 0");
}
