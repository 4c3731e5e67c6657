#include <stdio.h>
#include <stdlib.h>

#include "fit/law.h"
#include "model/text.h"

struct law_keys law_keys(const struct time_law *law) {
    switch (law->kind) {
    case TIME_EXPONENTIAL:
        return (struct law_keys){1, {{"rate", 1, {1 / law->mean}}}};
    case TIME_ERLANG:
        return (struct law_keys){2,
                                 {{"mean", 1, {law->mean}}, {"phases", 1, {(double)law->phases}}}};
    case TIME_WEIBULL:
        return (struct law_keys){2, {{"shape", 1, {law->shape}}, {"scale", 1, {law->scale}}}};
    case TIME_HYPEREXPONENTIAL:
        return (struct law_keys){2,
                                 {{"probs", 2, {law->probs[0], law->probs[1]}},
                                  {"means", 2, {law->means[0], law->means[1]}}}};
    default:
        return (struct law_keys){2, {{"mean", 1, {law->mean}}, {"sd", 1, {law->sd}}}};
    }
}

static double rounded(double value) {
    char text[32];
    snprintf(text, sizeof text, "%.6g", value);
    return strtod(text, NULL);
}

/* Two probabilities must still sum to 1, so the larger follows from the smaller. */
static struct law_keys rounded_keys(const struct time_law *law) {
    struct law_keys keys = law_keys(law);
    for (struct law_key *key = keys.items; key < keys.items + keys.count; key++) {
        key->values[0] = rounded(key->values[0]);
        key->values[1] = rounded(key->values[1]);
    }
    if (law->kind == TIME_HYPEREXPONENTIAL) {
        double *probs = keys.items[0].values;
        const size_t larger = probs[1] > probs[0];
        probs[larger] = 1 - probs[1 - larger];
    }
    return keys;
}

struct law_line law_line(const struct time_law *law) {
    const struct law_keys keys = rounded_keys(law);
    struct law_line line = {""};
    text_append(line.text, sizeof line.text, "{dist: %s", time_kind_name(law->kind));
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
