#include "model/read/read.h"

/* Outside these, the moments overflow or lose their digits. */
#define WEIBULL_LEAST_SHAPE 0.05
#define WEIBULL_MOST_SHAPE 10000.0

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

static enum status read_erlang(const struct reader *reader, const struct node *map,
                               struct distribution *dist) {
    const struct node *phases = NULL;
    TRY(number(reader, map, "mean", FIELD_NOT_NEGATIVE, &dist->mean));
    TRY(field_require(reader, map, "phases", &phases));
    TRY(field_count(reader, phases, 1, MODEL_MAX_UNITS, &dist->phases));
    if (dist->phases == 1) {
        *dist = (struct distribution){.kind = DIST_EXPONENTIAL, .mean = dist->mean};
    }
    return STATUS_OK;
}

static void add_branch(struct distribution *dist, double probability, double mean) {
    size_t i = 0;
    while (i < dist->branches && dist->means[i] != mean) {
        i++;
    }
    if (probability > 0) {
        dist->probs[i] += probability;
        dist->means[i] = mean;
        dist->branches += i == dist->branches;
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
        if (i == DIST_MAX_BRANCHES) {
            return FIELD_LIMIT(reader, probs, "more than the limit of %d branches",
                               DIST_MAX_BRANCHES);
        }
        TRY(field_number(reader, field_item(probs, i), FIELD_SHARE, &probability));
        TRY(field_number(reader, field_item(means, i), FIELD_POSITIVE, &mean));
        add_branch(dist, probability, mean);
        sum += probability;
    }
    TRY(field_sums_to_one(reader, probs, sum));
    for (size_t i = 0; i < dist->branches; i++) {
        dist->probs[i] /= sum;
    }
    if (dist->branches == 1) {
        *dist = (struct distribution){.kind = DIST_EXPONENTIAL, .mean = dist->means[0]};
    }
    return STATUS_OK;
}

static enum status read_deterministic(const struct reader *reader, const struct node *map,
                                      struct distribution *dist) {
    return number(reader, map, "mean", FIELD_NOT_NEGATIVE, &dist->mean);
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

static enum status read_weibull(const struct reader *reader, const struct node *map,
                                struct distribution *dist) {
    TRY(number(reader, map, "shape", FIELD_POSITIVE, &dist->shape));
    TRY(number(reader, map, "scale", FIELD_POSITIVE, &dist->scale));
    if (dist->shape < WEIBULL_LEAST_SHAPE || dist->shape > WEIBULL_MOST_SHAPE) {
        return FIELD_FAIL(reader, node_find_any_case(map, "shape"),
                          "expected a shape from %g to %g", WEIBULL_LEAST_SHAPE,
                          WEIBULL_MOST_SHAPE);
    }
    return STATUS_OK;
}

static const struct family {
    enum distribution_kind kind;
    const char *keys[4];
    enum status (*read)(const struct reader *, const struct node *, struct distribution *);
} families[] = {
    {DIST_EXPONENTIAL, {"dist", "rate", "mean"}, read_exponential},
    {DIST_ERLANG, {"dist", "mean", "phases"}, read_erlang},
    {DIST_HYPEREXPONENTIAL, {"dist", "probs", "means"}, read_hyperexponential},
    {DIST_DETERMINISTIC, {"dist", "mean"}, read_deterministic},
    {DIST_UNIFORM, {"dist", "min", "max"}, read_uniform},
    {DIST_NORMAL, {"dist", "mean", "sd"}, read_mean_and_sd},
    {DIST_LOGNORMAL, {"dist", "mean", "sd"}, read_mean_and_sd},
    {DIST_GAMMA, {"dist", "mean", "sd"}, read_mean_and_sd},
    {DIST_WEIBULL, {"dist", "shape", "scale"}, read_weibull},
};

enum status read_distribution(const struct reader *reader, const struct node *node,
                              bool may_be_zero, struct distribution *dist) {
    if (node->kind == NODE_SCALAR && *node->text >= '.' && *node->text <= '9') {
        return FIELD_FAIL(reader, node,
                          "is %.40s a rate or a mean? Write {rate: %.40s} or {mean: %.40s}",
                          node->text, node->text, node->text);
    }
    const char *names[COUNT_OF(families) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        names[i] = distribution_name(families[i].kind);
    }
    int chosen = 0;
    TRY(field_choice(reader, node_find_any_case(node, "dist"), names, &chosen));
    TRY(field_keys(reader, node, families[chosen].keys));
    *dist = (struct distribution){.kind = families[chosen].kind};
    TRY(families[chosen].read(reader, node, dist));
    if (distribution_mean(dist) > 0) {
        return STATUS_OK;
    }
    *dist = (struct distribution){.kind = DIST_ZERO};
    return may_be_zero ? STATUS_OK : FIELD_FAIL(reader, node, "expected a positive mean, found 0");
}
