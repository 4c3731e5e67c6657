#include <stdio.h>
#include <stdlib.h>

#include "base/text.h"
#include "fit/family.h"

struct law_keys law_keys(const struct distribution *dist) {
    switch (dist->kind) {
    case DIST_EXPONENTIAL:
        return (struct law_keys){1, {{"rate", 1, {1 / dist->mean}}}};
    case DIST_ERLANG:
        return (struct law_keys){
            2, {{"mean", 1, {dist->mean}}, {"phases", 1, {(double)dist->phases}}}};
    case DIST_WEIBULL:
        return (struct law_keys){2, {{"shape", 1, {dist->shape}}, {"scale", 1, {dist->scale}}}};
    case DIST_HYPEREXPONENTIAL:
        return (struct law_keys){2,
                                 {{"probs", 2, {dist->probs[0], dist->probs[1]}},
                                  {"means", 2, {dist->means[0], dist->means[1]}}}};
    default:
        return (struct law_keys){2, {{"mean", 1, {dist->mean}}, {"sd", 1, {dist->sd}}}};
    }
}

static double rounded(double value) {
    char text[32];
    snprintf(text, sizeof text, "%.6g", value);
    return strtod(text, NULL);
}

/* Two probabilities must still sum to 1, so the larger follows from the smaller. */
static struct law_keys rounded_keys(const struct distribution *dist) {
    struct law_keys keys = law_keys(dist);
    for (struct law_key *key = keys.items; key < keys.items + keys.count; key++) {
        key->values[0] = rounded(key->values[0]);
        key->values[1] = rounded(key->values[1]);
    }
    if (dist->kind == DIST_HYPEREXPONENTIAL) {
        double *probs = keys.items[0].values;
        const size_t larger = probs[1] > probs[0];
        probs[larger] = 1 - probs[1 - larger];
    }
    return keys;
}

struct law_line law_line(const struct distribution *dist) {
    const struct law_keys keys = rounded_keys(dist);
    struct law_line line = {""};
    text_append(line.text, sizeof line.text, "{dist: %s", distribution_name(dist->kind));
    for (const struct law_key *key = keys.items; key < keys.items + keys.count; key++) {
        if (key->count == 1) {
            text_append(line.text, sizeof line.text, ", %s: %.12g", key->name, key->values[0]);
        } else {
            text_append(line.text, sizeof line.text, ", %s: [%.12g, %.12g]", key->name,
                        key->values[0], key->values[1]);
        }
    }
    text_append(line.text, sizeof line.text, "}");
    return line;
}
