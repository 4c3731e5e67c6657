#include "report/readings/readings.h"

#include <string.h>

#include "base/text.h"

enum status readings_add(struct readings *readings, struct reading reading, struct arena *arena,
                         struct error *error) {
    readings->items = arena_grow(arena, readings->items, readings->count, sizeof reading);
    if (!readings->items) {
        return FAIL_MEMORY(error);
    }
    readings->items[readings->count++] = reading;
    return STATUS_OK;
}

enum status text_set_add(struct text_set *set, const char *text, struct arena *arena, size_t *place,
                         struct error *error) {
    for (*place = 0; *place < set->count; ++*place) {
        if (strcmp(set->items[*place], text) == 0) {
            return STATUS_OK;
        }
    }
    set->items = arena_grow(arena, set->items, set->count, sizeof text);
    if (!set->items) {
        return FAIL_MEMORY(error);
    }
    set->items[set->count++] = text;
    return STATUS_OK;
}

const char *reading_setting(const struct reading *reading, const char *path) {
    const char *value = claims_setting(&reading->point, path);
    return value ? value : "";
}

static bool varies(const struct readings *readings, const char *path) {
    const char *first = reading_setting(readings->items, path);
    for (size_t i = 1; i < readings->count; i++) {
        if (strcmp(reading_setting(&readings->items[i], path), first) != 0) {
            return true;
        }
    }
    return false;
}

enum status readings_index(struct readings *readings, char *shared, struct arena *arena,
                           struct error *error) {
    struct text_set paths = {0};
    size_t place = 0;
    for (const struct reading *r = readings->items; r < readings->items + readings->count; r++) {
        TRY(text_set_add(&readings->metrics, r->metric, arena, &place, error));
        for (size_t i = 0; i < r->point.count; i++) {
            TRY(text_set_add(&paths, r->point.settings[i].path, arena, &place, error));
        }
    }
    for (size_t i = 0; i < paths.count; i++) {
        if (varies(readings, paths.items[i])) {
            TRY(text_set_add(&readings->paths, paths.items[i], arena, &place, error));
        } else {
            text_append(shared, MESSAGE_SIZE, "%s%s=%s", *shared ? ", " : " with ", paths.items[i],
                        reading_setting(readings->items, paths.items[i]));
        }
    }
    return STATUS_OK;
}
