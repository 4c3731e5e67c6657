#include "model/read.h"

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
                                    struct time_law *law) {
    const struct node *rate = node_find_any_case(map, "rate");
    const struct node *mean = node_find_any_case(map, "mean");
    if (!rate == !mean) {
        return FIELD_FAIL(reader, map, "expected either 'rate' or 'mean'%s",
                          rate ? ", not both" : "");
    }
    TRY(field_number(reader, mean, FIELD_NOT_NEGATIVE, &law->mean));
    TRY(field_number(reader, rate, FIELD_POSITIVE, &law->mean));
    law->mean = rate ? 1 / law->mean : law->mean;
    return STATUS_OK;
}

static enum status read_erlang(const struct reader *reader, const struct node *map,
                               struct time_law *law) {
    const struct node *phases = NULL;
    TRY(number(reader, map, "mean", FIELD_NOT_NEGATIVE, &law->mean));
    TRY(field_require(reader, map, "phases", &phases));
    TRY(field_count(reader, phases, 1, MODEL_MAX_UNITS, &law->phases));
    if (law->phases == 1) {
        *law = (struct time_law){.kind = TIME_EXPONENTIAL, .mean = law->mean};
    }
    return STATUS_OK;
}

static void add_branch(struct time_law *law, double probability, double mean) {
    size_t i = 0;
    while (i < law->branches && law->means[i] != mean) {
        i++;
    }
    if (probability > 0) {
        law->probs[i] += probability;
        law->means[i] = mean;
        law->branches += i == law->branches;
    }
}

static enum status read_hyperexponential(const struct reader *reader, const struct node *map,
                                         struct time_law *law) {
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
        if (i == TIME_MAX_BRANCHES) {
            return FIELD_LIMIT(reader, probs, "more than the limit of %d branches",
                               TIME_MAX_BRANCHES);
        }
        TRY(field_number(reader, field_item(probs, i), FIELD_SHARE, &probability));
        TRY(field_number(reader, field_item(means, i), FIELD_POSITIVE, &mean));
        add_branch(law, probability, mean);
        sum += probability;
    }
    TRY(field_sums_to_one(reader, probs, sum));
    for (size_t i = 0; i < law->branches; i++) {
        law->probs[i] /= sum;
    }
    if (law->branches == 1) {
        *law = (struct time_law){.kind = TIME_EXPONENTIAL, .mean = law->means[0]};
    }
    return STATUS_OK;
}

static enum status read_deterministic(const struct reader *reader, const struct node *map,
                                      struct time_law *law) {
    return number(reader, map, "mean", FIELD_NOT_NEGATIVE, &law->mean);
}

static enum status read_uniform(const struct reader *reader, const struct node *map,
                                struct time_law *law) {
    TRY(number(reader, map, "min", FIELD_NOT_NEGATIVE, &law->min));
    TRY(number(reader, map, "max", FIELD_NOT_NEGATIVE, &law->max));
    if (law->max < law->min) {
        return FIELD_FAIL(reader, map, "expected 'max' to be at least 'min'");
    }
    if (law->max == law->min) {
        *law = (struct time_law){.kind = TIME_DETERMINISTIC, .mean = law->min};
    }
    return STATUS_OK;
}

static enum status read_mean_and_sd(const struct reader *reader, const struct node *map,
                                    struct time_law *law) {
    const enum field_range range = law->kind == TIME_NORMAL ? FIELD_NOT_NEGATIVE : FIELD_POSITIVE;
    TRY(number(reader, map, "mean", range, &law->mean));
    TRY(number(reader, map, "sd", FIELD_NOT_NEGATIVE, &law->sd));
    if (law->sd == 0) {
        law->kind = TIME_DETERMINISTIC;
    }
    return STATUS_OK;
}

static enum status read_weibull(const struct reader *reader, const struct node *map,
                                struct time_law *law) {
    TRY(number(reader, map, "shape", FIELD_POSITIVE, &law->shape));
    TRY(number(reader, map, "scale", FIELD_POSITIVE, &law->scale));
    if (law->shape < WEIBULL_LEAST_SHAPE || law->shape > WEIBULL_MOST_SHAPE) {
        return FIELD_FAIL(reader, node_find_any_case(map, "shape"),
                          "expected a shape from %g to %g", WEIBULL_LEAST_SHAPE,
                          WEIBULL_MOST_SHAPE);
    }
    return STATUS_OK;
}

static const struct family {
    enum time_kind kind;
    const char *keys[4];
    enum status (*read)(const struct reader *, const struct node *, struct time_law *);
} families[] = {
    {TIME_EXPONENTIAL, {"dist", "rate", "mean"}, read_exponential},
    {TIME_ERLANG, {"dist", "mean", "phases"}, read_erlang},
    {TIME_HYPEREXPONENTIAL, {"dist", "probs", "means"}, read_hyperexponential},
    {TIME_DETERMINISTIC, {"dist", "mean"}, read_deterministic},
    {TIME_UNIFORM, {"dist", "min", "max"}, read_uniform},
    {TIME_NORMAL, {"dist", "mean", "sd"}, read_mean_and_sd},
    {TIME_LOGNORMAL, {"dist", "mean", "sd"}, read_mean_and_sd},
    {TIME_GAMMA, {"dist", "mean", "sd"}, read_mean_and_sd},
    {TIME_WEIBULL, {"dist", "shape", "scale"}, read_weibull},
};

enum status read_time(const struct reader *reader, const struct node *node, bool may_be_zero,
                      struct time_law *law) {
    if (node->kind == NODE_SCALAR && *node->text >= '.' && *node->text <= '9') {
        return FIELD_FAIL(reader, node,
                          "is %.40s a rate or a mean? Write {rate: %.40s} or {mean: %.40s}",
                          node->text, node->text, node->text);
    }
    const char *names[COUNT_OF(families) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        names[i] = time_kind_name(families[i].kind);
    }
    int chosen = 0;
    TRY(field_choice(reader, node_find_any_case(node, "dist"), names, &chosen));
    TRY(field_keys(reader, node, families[chosen].keys));
    *law = (struct time_law){.kind = families[chosen].kind};
    TRY(families[chosen].read(reader, node, law));
    if (time_mean(law) > 0) {
        return STATUS_OK;
    }
    *law = (struct time_law){.kind = TIME_ZERO};
    return may_be_zero ? STATUS_OK : FIELD_FAIL(reader, node, "expected a positive mean, found 0");
}
