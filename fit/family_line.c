#include "fit/family_line.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/text.h"

struct parameters family_parameters(const struct distribution *dist) {
    return dist->kind == DIST_EXPONENTIAL
               ? (struct parameters){1, {{.name = "rate", .value = 1 / dist->mean}}}
               : distribution_parameters(dist);
}

static double rounded(double value) {
    char text[32];
    snprintf(text, sizeof text, "%.6g", value);
    return strtod(text, NULL);
}

/* Probabilities must still sum to 1 after rounding, so the largest follows from the others. */
static void append_list(const struct parameter *parameter, bool probabilities,
                        struct family_line *line) {
    double values[DIST_MAX_TERMS] = {0};
    size_t largest = 0;
    for (size_t i = 0; i < parameter->length; i++) {
        values[i] = rounded(parameter->list[i]);
        largest = values[i] > values[largest] ? i : largest;
    }
    if (probabilities) {
        values[largest] = 1;
        for (size_t i = 0; i < parameter->length; i++) {
            values[largest] -= i == largest ? 0 : values[i];
        }
    }
    for (size_t i = 0; i < parameter->length; i++) {
        text_append(line->text, sizeof line->text, "%s%.12g", i ? ", " : "[", values[i]);
    }
    text_append(line->text, sizeof line->text, "]");
}

struct family_line family_line(const struct distribution *dist) {
    const struct parameters parameters = family_parameters(dist);
    struct family_line line = {""};
    text_append(line.text, sizeof line.text, "{dist: %s", distribution_name(dist->kind));
    for (size_t i = 0; i < parameters.count; i++) {
        const struct parameter *parameter = &parameters.items[i];
        text_append(line.text, sizeof line.text, ", %s: ", parameter->name);
        if (parameter->list) {
            append_list(parameter, parameter->list == dist->probs, &line);
        } else {
            text_append(line.text, sizeof line.text, "%.12g", rounded(parameter->value));
        }
    }
    text_append(line.text, sizeof line.text, "}");
    return line;
}
