#include "model/sweep.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"

struct axis_builder {
    struct arena *arena;
    const char *path;
    struct sweep_axis axis;
    struct error *error;
};

static enum status too_many(struct error *error) {
    return FAIL(error, STATUS_LIMIT,
                "the sweep has more than the limit of %d points; split it over several runs",
                SWEEP_MAX_POINTS);
}

static enum status add_value(struct axis_builder *builder, const char *value) {
    struct sweep_axis *axis = &builder->axis;
    if (axis->count == SWEEP_MAX_POINTS) {
        return too_many(builder->error);
    }
    struct setting *setting = arena_array(builder->arena, 1, sizeof *setting);
    axis->rows = arena_grow(builder->arena, axis->rows, axis->count, sizeof(struct point));
    if (!value || !setting || !axis->rows) {
        return FAIL_MEMORY(builder->error);
    }
    *setting = (struct setting){builder->path, value};
    axis->rows[axis->count++] = (struct point){1, setting};
    return STATUS_OK;
}

/* Each value is rounded to 15 digits, so that 0..1:0.1 holds 0.3 itself and
 * a point is the same in any sweep. */
static enum status add_range(struct axis_builder *builder, double from, double to, double step) {
    if (!(step > 0) || to < from) {
        return FAIL(builder->error, STATUS_BAD_INPUT,
                    "expected a range FROM..TO[:STEP] that runs upward, with a positive step");
    }
    const double steps = floor((to - from) / step + 1e-9);
    if (!(steps < SWEEP_MAX_POINTS)) {
        return too_many(builder->error);
    }
    for (size_t i = 0; i <= (size_t)steps; i++) {
        double value = from + (double)i * step;
        value = fabs(value) < 1e-14 * fabs(from) ? 0 : value;
        TRY(add_value(builder, arena_printf(builder->arena, "%.15g", value)));
    }
    return STATUS_OK;
}

static enum status add_item(struct axis_builder *builder, char *item) {
    char *dots = strstr(item, "..");
    if (!*item) {
        return FAIL(builder->error, STATUS_BAD_INPUT, "a value is empty");
    }
    if (!dots || !strchr("0123456789+-.", *item)) {
        return add_value(builder, item);
    }
    char *colon = strchr(dots, ':');
    double from = 0;
    double to = 0;
    double step = 1;
    *dots = '\0';
    if (colon) {
        *colon = '\0';
    }
    if (number_parse(text_trim(item), &from) != NUMBER_OK || dots[2] == '.' ||
        number_parse(text_trim(dots + 2), &to) != NUMBER_OK ||
        (colon && number_parse(text_trim(colon + 1), &step) != NUMBER_OK)) {
        return FAIL(builder->error, STATUS_BAD_INPUT, "expected a range like 1..13 or 0..1:0.25");
    }
    if (!colon && fabs(remainder(to - from, 1)) > 1e-9) {
        return FAIL(builder->error, STATUS_BAD_INPUT,
                    "steps of 1 miss the end of the range; give a step, as in 0.1..0.5:0.1");
    }
    return add_range(builder, from, to, step);
}

/* The end of the first item: a comma outside brackets and quotes. */
static char *item_end(char *text) {
    int depth = 0;
    char quote = 0;
    for (const char *start = text; *text && (*text != ',' || depth > 0 || quote); text++) {
        if (quote) {
            quote = (char)(*text == quote ? 0 : quote);
        } else if (strchr("\"'", *text) && (text == start || strchr("[{, ", text[-1]))) {
            quote = *text;
        } else {
            depth += (*text == '[' || *text == '{') - (*text == ']' || *text == '}');
        }
    }
    return text;
}

static enum status check_new_path(const struct sweep *sweep, const char *path,
                                  struct error *error) {
    for (size_t i = 0; i < sweep->axis_count; i++) {
        const struct point *row = &sweep->axes[i].rows[0];
        for (size_t j = 0; j < row->count; j++) {
            if (strcmp(row->settings[j].path, path) == 0) {
                return FAIL(error, STATUS_BAD_INPUT,
                            "'%s' is already set; list several values as a,b,c", path);
            }
        }
    }
    return STATUS_OK;
}

static enum status add_assignment(struct sweep *sweep, char *text, struct error *error) {
    char *equals = strchr(text, '=');
    if (!equals || equals == text) {
        return FAIL(error, STATUS_BAD_INPUT, "expected PATH=VALUE, such as machines=1..13");
    }
    *equals = '\0';
    struct axis_builder builder = {.arena = &sweep->arena, .path = text_trim(text), .error = error};
    TRY(check_new_path(sweep, builder.path, error));
    for (char *item = equals + 1; item;) {
        char *end = item_end(item);
        char *rest = *end ? end + 1 : NULL;
        *end = '\0';
        TRY(add_item(&builder, text_trim(item)));
        item = rest;
    }
    return sweep_add_axis(sweep, builder.axis, error);
}

enum status sweep_add(struct sweep *sweep, const char *assignment, struct error *error) {
    char *text = arena_text(&sweep->arena, assignment, strlen(assignment));
    if (!text) {
        return FAIL_MEMORY(error);
    }
    for (const char *at = text; *at; at += text_character_size(at)) {
        if (text_character_size(at) == 0) {
            return FAIL(error, STATUS_BAD_INPUT, "cannot set a text that is not UTF-8");
        }
    }
    const enum status status = add_assignment(sweep, text, error);
    if (status != STATUS_OK) {
        error_prefix(error, "cannot set %.200s: ", assignment);
    }
    return status;
}

enum status sweep_add_axis(struct sweep *sweep, struct sweep_axis axis, struct error *error) {
    if (axis.count == 0) {
        return STATUS_OK;
    }
    if (axis.count > SWEEP_MAX_POINTS / sweep_size(sweep)) {
        return too_many(error);
    }
    struct sweep_axis *axes =
        arena_grow(&sweep->arena, sweep->axes, sweep->axis_count, sizeof axis);
    if (!axes) {
        return FAIL_MEMORY(error);
    }
    sweep->axes = axes;
    axes[sweep->axis_count++] = axis;
    return STATUS_OK;
}

size_t sweep_size(const struct sweep *sweep) {
    size_t size = 1;
    for (size_t i = 0; i < sweep->axis_count; i++) {
        size *= sweep->axes[i].count;
    }
    return size;
}

enum status sweep_point(const struct sweep *sweep, size_t index, struct arena *arena,
                        struct point *point, struct error *error) {
    size_t stride = sweep_size(sweep);
    *point = (struct point){0};
    for (size_t i = 0; i < sweep->axis_count; i++) {
        const struct sweep_axis *axis = &sweep->axes[i];
        stride /= axis->count;
        const struct point *row = &axis->rows[index / stride % axis->count];
        for (size_t j = 0; j < row->count; j++) {
            point->settings =
                arena_grow(arena, point->settings, point->count, sizeof(struct setting));
            if (!point->settings) {
                return FAIL_MEMORY(error);
            }
            point->settings[point->count++] = row->settings[j];
        }
    }
    return STATUS_OK;
}

void sweep_free(struct sweep *sweep) {
    arena_free(&sweep->arena);
    *sweep = (struct sweep){0};
}

void point_describe(const struct point *point, char *text, size_t size) {
    text[0] = '\0';
    for (size_t i = 0; i < point->count; i++) {
        text_append(text, size, "%s%s=%s", i > 0 ? " " : "", point->settings[i].path,
                    point->settings[i].value);
    }
}
