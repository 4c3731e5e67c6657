/* The meanings are those of the samplers in JMT's package jmt.engine.random. */
#include "model/jmt/jsim/times.h"

#include <math.h>

#include "base/number.h"
#include "base/text.h"
#include "formats/yaml.h"
#include "model/jmt/jsim/parameter.h"
#include "model/jmt/tree.h"

enum range {
    POSITIVE = FIELD_POSITIVE,
    NOT_NEGATIVE = FIELD_NOT_NEGATIVE,
    SHARE = FIELD_SHARE,
    ANY,
};

static const struct family {
    const char *type;
    enum distribution_kind kind;
    struct {
        const char *name;
        enum range range;
    } parameters[4];
} families[] = {
    {"Exponential", DIST_EXPONENTIAL, {{"lambda", POSITIVE}}},
    {"DeterministicDistr", DIST_DETERMINISTIC, {{"t", NOT_NEGATIVE}}},
    {"Erlang", DIST_ERLANG, {{"alpha", POSITIVE}, {"r", POSITIVE}}}, /* a phase's rate; phases */
    {"GammaDistr", DIST_GAMMA, {{"alpha", POSITIVE}, {"beta", POSITIVE}}}, /* shape; scale */
    {"Weibull", DIST_WEIBULL, {{"alpha", POSITIVE}, {"r", POSITIVE}}},     /* scale; shape */
    {"Uniform", DIST_UNIFORM, {{"min", NOT_NEGATIVE}, {"max", NOT_NEGATIVE}}},
    {"Normal", DIST_NORMAL, {{"mean", NOT_NEGATIVE}, {"standardDeviation", POSITIVE}}},
    {"Lognormal", DIST_LOGNORMAL, {{"mu", ANY}, {"sigma", POSITIVE}}}, /* of the logarithm */
    {"HyperExp",
     DIST_HYPEREXPONENTIAL,
     {{"p", SHARE}, {"lambda1", POSITIVE}, {"lambda2", POSITIVE}}},
    /* phi0 is the chance to stop after the first phase. */
    {"CoxianDistr", DIST_COXIAN, {{"lambda0", POSITIVE}, {"lambda1", POSITIVE}, {"phi0", SHARE}}},
};

static enum status read_number(const struct reader *reader, const struct node *parameter,
                               enum range range, double *number) {
    const struct node *value = NULL;
    TRY(parameter_value(reader, parameter, &value));
    if (range != ANY) {
        return field_number(reader, value, (enum field_range)range, number);
    }
    return number_parse(value->text, number) == NUMBER_OK
               ? STATUS_OK
               : FIELD_FAIL(reader, value, "expected a number, found '%.80s'", value->text);
}

/* JSIM's editor goes by the names and its engine by the positions, so both must be right. */
static enum status read_parameters(const struct reader *reader, const struct node *list,
                                   const struct family *family, struct jsim_time *time) {
    *time = (struct jsim_time){.kind = family->kind};
    for (size_t i = 0;; i++) {
        const struct node *parameter = parameter_child(list, "subParameter", i);
        const char *name = family->parameters[i].name;
        if (!name) {
            return parameter ? PARAMETER_REFUSE(reader, parameter, "such parameter",
                                                tree_attribute(parameter, "name"))
                             : STATUS_OK;
        }
        if (!text_same(tree_attribute(parameter, "name"), name)) {
            return FIELD_FAIL(reader, list, "expected '%s' as parameter %zu of %s at '%.200s'",
                              name, i + 1, family->type, parameter_owner(list));
        }
        TRY(read_number(reader, parameter, family->parameters[i].range, &time->parameters[i]));
    }
}

enum status times_read(const struct reader *reader, const struct node *holder,
                       struct jsim_time *time) {
    const struct node *distribution = parameter_child(holder, "subParameter", 0);
    const struct node *list = parameter_child(holder, "subParameter", 1);
    if (!distribution || !list || parameter_child(holder, "subParameter", 2)) {
        return FIELD_FAIL(reader, holder, "expected a distribution and its parameters at '%.200s'",
                          parameter_owner(holder));
    }
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        if (text_same(parameter_type(distribution), families[i].type)) {
            return read_parameters(reader, list, &families[i], time);
        }
    }
    return PARAMETER_REFUSE(reader, distribution, "such distribution",
                            parameter_type(distribution));
}

enum status times_read_service(const struct reader *reader, const struct node *strategy,
                               struct jsim_time *time) {
    const char *type = parameter_type(strategy);
    if (text_same(type, "ZeroServiceTimeStrategy")) {
        *time = (struct jsim_time){.kind = DIST_ZERO};
        return STATUS_OK;
    }
    if (text_same(type, "LoadDependentStrategy")) {
        return PARAMETER_REFUSE(reader, strategy,
                                "load-dependent time that is fixed when service starts", type);
    }
    return text_same(type, "ServiceTimeStrategy")
               ? times_read(reader, strategy, time)
               : PARAMETER_REFUSE(reader, strategy, "such service for a class that comes", type);
}

double times_mean(const struct jsim_time *time) {
    const double *p = time->parameters;
    switch (time->kind) {
    case DIST_ZERO:
    case DIST_DETERMINISTIC:
    case DIST_NORMAL:
        return p[0];
    case DIST_EXPONENTIAL:
        return 1 / p[0];
    case DIST_ERLANG:
        return p[1] / p[0];
    case DIST_GAMMA:
        return p[0] * p[1];
    case DIST_WEIBULL:
        return p[0] * tgamma(1 + 1 / p[1]);
    case DIST_UNIFORM:
        return (p[0] + p[1]) / 2;
    case DIST_LOGNORMAL:
        return exp(p[0] + p[1] * p[1] / 2);
    case DIST_HYPEREXPONENTIAL:
        return p[0] / p[1] + (1 - p[0]) / p[2];
    case DIST_COXIAN:
        return 1 / p[0] + (1 - p[2]) / p[1];
    case DIST_TRIANGULAR:
        break;
    }
    UNREACHABLE();
}

/* The two branches get equal parts of the mean, and the coefficient of variation is kept. */
static void balance_branches(double *p, double old_mean, double mean) {
    const double second_moment = 2 * (p[0] / (p[1] * p[1]) + (1 - p[0]) / (p[2] * p[2]));
    const double scv = fmax(1, second_moment / (old_mean * old_mean) - 1);
    p[0] = (1 - sqrt((scv - 1) / (scv + 1))) / 2;
    p[1] = 2 * p[0] / mean;
    p[2] = 2 * (1 - p[0]) / mean;
}

bool times_set_mean(struct jsim_time *time, double mean) {
    double *p = time->parameters;
    const double factor = mean / times_mean(time);
    switch (time->kind) {
    case DIST_EXPONENTIAL:
    case DIST_ERLANG:
        p[0] /= factor;
        return true;
    case DIST_DETERMINISTIC:
    case DIST_UNIFORM:
    case DIST_NORMAL:
        p[0] *= factor;
        p[1] *= factor;
        return true;
    case DIST_GAMMA:
        p[1] *= factor;
        return true;
    case DIST_LOGNORMAL:
        p[0] += log(factor);
        return true;
    case DIST_HYPEREXPONENTIAL:
        balance_branches(p, times_mean(time), mean);
        return true;
    case DIST_ZERO:
    case DIST_WEIBULL:
    case DIST_COXIAN:
    case DIST_TRIANGULAR:
        return false;
    }
    UNREACHABLE();
}

/* Each # in the pattern stands for the next number. */
static struct time_text fill(const char *pattern, const double *numbers) {
    struct time_text filled = {""};
    for (; *pattern; pattern++) {
        if (*pattern == '#') {
            text_append(filled.text, sizeof filled.text, "%s", number_exact(*numbers++).text);
        } else {
            text_append(filled.text, sizeof filled.text, "%c", *pattern);
        }
    }
    return filled;
}

struct time_text times_text(const struct jsim_time *time) {
    const double *p = time->parameters;
    const double mean = times_mean(time);
    switch (time->kind) {
    case DIST_ZERO:
        return (struct time_text){"{mean: 0}"};
    case DIST_EXPONENTIAL:
        return fill("{rate: #}", p);
    case DIST_DETERMINISTIC:
        return fill("{dist: deterministic, mean: #}", p);
    case DIST_ERLANG:
        return fill("{dist: erlang, mean: #, phases: #}", (double[]){mean, p[1]});
    case DIST_GAMMA:
        return fill("{dist: gamma, mean: #, sd: #}", (double[]){mean, sqrt(p[0]) * p[1]});
    case DIST_WEIBULL:
        return fill("{dist: weibull, scale: #, shape: #}", p);
    case DIST_UNIFORM:
        return fill("{dist: uniform, min: #, max: #}", p);
    case DIST_NORMAL:
        return fill("{dist: normal, mean: #, sd: #}", p);
    case DIST_LOGNORMAL:
        return fill("{dist: lognormal, mean: #, sd: #}",
                    (double[]){mean, mean * sqrt(expm1(p[1] * p[1]))});
    case DIST_HYPEREXPONENTIAL:
        return fill("{dist: hyperexponential, probs: [#, #], means: [#, #]}",
                    (double[]){p[0], 1 - p[0], 1 / p[1], 1 / p[2]});
    case DIST_COXIAN:
        return fill("{dist: coxian, means: [#, #], probs: [#]}",
                    (double[]){1 / p[0], 1 / p[1], 1 - p[2]});
    case DIST_TRIANGULAR:
        break;
    }
    UNREACHABLE();
}

enum status times_add(const struct reader *reader, const struct jsim_time *time,
                      struct node *parent, const char *key) {
    struct node *parsed = NULL;
    TRY(document_parse(NULL, times_text(time).text, reader->arena, &parsed, reader->error));
    struct node *entry = node_add(reader->arena, parent, key, NODE_MAP);
    return entry && node_assign(reader->arena, entry, parsed) ? STATUS_OK
                                                              : FAIL_MEMORY(reader->error);
}
