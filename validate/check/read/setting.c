#include "validate/check/read/setting.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"

enum status results_begin_point(const struct results_options *options, size_t more,
                                struct arena *arena, struct point *point, struct error *error) {
    point->settings = arena_array(arena, options->shared.count + more, sizeof *point->settings);
    if (!point->settings) {
        return FAIL_MEMORY(error);
    }
    for (point->count = 0; point->count < options->shared.count; point->count++) {
        point->settings[point->count] = options->shared.settings[point->count];
    }
    return STATUS_OK;
}

static bool same_value(const char *a, const char *b) {
    double first = 0;
    double second = 0;
    return text_same(a, b) || (number_parse(a, &first) == NUMBER_OK &&
                               number_parse(b, &second) == NUMBER_OK && first == second);
}

enum status results_add_setting(struct arena *arena, const char *path, const char *value,
                                struct point *point, struct error *error) {
    const char *shared = claims_setting(point, path);
    if (shared) {
        return same_value(shared, value)
                   ? STATUS_OK
                   : FAIL(error, STATUS_BAD_INPUT,
                          "%.200s is %.200s here but %.200s in --set; leave one of them out", path,
                          value, shared);
    }
    const struct setting setting = {arena_text(arena, path, strlen(path)),
                                    arena_text(arena, value, strlen(value))};
    point->settings[point->count++] = setting;
    return setting.path && setting.value ? STATUS_OK : FAIL_MEMORY(error);
}
