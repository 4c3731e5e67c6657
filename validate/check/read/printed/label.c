#include "validate/check/read/printed/label.h"

#include <math.h>

struct input_number label_number(const struct label *label) {
    struct input_number number = {0};
    const struct input_marks marks = {.point = true};
    if (input_scan(label->entry->number, marks, &number) != INPUT_NUMBER) {
        number.value = NAN;
    }
    const double scale = label->terms.set & TERM(PERCENT) ? 100 : 1;
    const double value = number.value / scale;
    return (struct input_number){.value = label_is_complement(label) ? 1 - value : value,
                                 .unit = number.unit / scale};
}

bool labels_agree(const struct label *a, const struct label *b) {
    const struct input_number x = label_number(a);
    const struct input_number y = label_number(b);
    return fabs(x.value - y.value) <= 0.500001 * fmax(x.unit, y.unit);
}

bool label_is_kind(const struct label *label, enum sense_kind kind) {
    return !label->mapped && label->sense && label->sense->kind == kind;
}

const struct metric_definition *label_definition(const struct survey *survey,
                                                 const struct label *label) {
    struct metric metric;
    struct error ignored;
    return label->column && metric_parse(&survey->vocabulary->model, label->column, &metric,
                                         &ignored) == STATUS_OK
               ? metric_definition(metric.kind)
               : NULL;
}
