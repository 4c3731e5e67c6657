#include "output/fit/json.h"

#include "fit/family_line.h"
#include "output/json.h"

static json_t *distribution_json(struct json_writer *writer, const struct distribution *dist) {
    const struct parameters keys = family_parameters(dist);
    json_t *json = json_object();
    json_put(writer, json, "dist", json_text(distribution_name(dist->kind)));
    for (const struct parameter *key = keys.items; key < keys.items + keys.count; key++) {
        json_t *list = key->list ? json_put(writer, json, key->name, json_array()) : NULL;
        for (size_t i = 0; list && i < key->length; i++) {
            json_push(writer, list, json_figure(key->list[i]));
        }
        if (!key->list) {
            json_put(writer, json, key->name, json_figure(key->value));
        }
    }
    if (dist->kind == DIST_ERLANG) {
        json_put(writer, json, "phases", json_integer((json_int_t)dist->phases));
    }
    return json;
}

static void put_test(struct json_writer *writer, json_t *json, const char *key, double statistic,
                     double p) {
    json_t *test = json_put(writer, json, key, json_object());
    json_put(writer, test, "statistic", json_figure(statistic));
    json_put(writer, test, "p", json_figure(p));
}

static json_t *candidate_json(struct json_writer *writer, const struct family_fit *candidate) {
    json_t *json = json_object();
    json_put(writer, json, "dist", json_text(distribution_name(candidate->family)));
    json_put(writer, json, "law",
             candidate->unfitted ? json_null() : distribution_json(writer, &candidate->dist));
    if (candidate->unfitted) {
        json_put(writer, json, "reason", json_text(candidate->unfitted));
        return json;
    }
    json_put(writer, json, "log_likelihood", json_figure(candidate->log_likelihood));
    json_put(writer, json, "score", json_figure(candidate->score));
    put_test(writer, json, "kolmogorov_smirnov", candidate->goodness.ks, candidate->goodness.ks_p);
    put_test(writer, json, "anderson_darling", candidate->goodness.ad, candidate->goodness.ad_p);
    return json;
}

static void put_ranking(struct json_writer *writer, json_t *json, const struct fitting *fitting) {
    const struct rate_interval interval = fit_rate(&fitting->sample, fitting->confidence);
    json_t *rate = json_put(writer, json, "exponential_rate", json_object());
    json_put(writer, rate, "value", json_figure(interval.rate));
    json_put(writer, rate, "low", json_figure(interval.low));
    json_put(writer, rate, "high", json_figure(interval.high));
    json_put(writer, rate, "confidence", json_figure(fitting->confidence));
    json_t *fits = json_put(writer, json, "fits", json_array());
    for (size_t i = 0; i < FIT_FAMILIES; i++) {
        json_push(writer, fits, candidate_json(writer, &fitting->ranking.candidates[i]));
    }
}

static void put_squares(struct json_writer *writer, json_t *json,
                        const struct least_squares *squares) {
    json_put(writer, json, "compared", json_text(criterion_names[squares->criterion]));
    json_put(writer, json, "bins", json_integer((json_int_t)squares->histogram.bins));
    json_put(writer, json, "rate", json_figure(squares->rate));
    json_put(writer, json, "criterion", json_figure(squares->sum));
}

enum status show_fit_json(const struct fitting *fitting, FILE *out, struct error *error) {
    const struct distribution best = fitting_best(fitting);
    const bool ranked = fitting->ranking.fitted > 0;
    struct json_writer writer;
    json_t *json = json_begin(&writer);
    json_put(&writer, json, "method", json_text(ranked ? "likelihood" : "least-squares"));
    json_put(&writer, json, "count", json_integer((json_int_t)fitting->sample.count));
    json_put(&writer, json, "zeros", json_integer((json_int_t)fitting->sample.zeros));
    json_put(&writer, json, "mean", json_figure(fitting->sample.mean));
    json_put(&writer, json, "sd", json_figure(fitting->sample.sd));
    if (fitting->sample.unit) {
        json_put(&writer, json, "unit", json_text(fitting->sample.unit));
    }
    json_put(&writer, json, "best", distribution_json(&writer, &best));
    if (ranked) {
        put_ranking(&writer, json, fitting);
    } else {
        put_squares(&writer, json, &fitting->squares);
    }
    return json_finish(&writer, out, error);
}
