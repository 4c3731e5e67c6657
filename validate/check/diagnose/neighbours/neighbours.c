#include "validate/check/diagnose/neighbours/neighbours.h"

#include <string.h>

void neighbour_begin(struct neighbours *list, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *words = arena_vprintf(&list->arena, format, arguments);
    va_end(arguments);
    struct neighbour *items = arena_grow(&list->arena, list->items, list->count, sizeof *items);
    list->out_of_memory |= !words || !items;
    if (!list->out_of_memory) {
        list->items = items;
        items[list->count++] = (struct neighbour){.words = words};
    }
}

void neighbour_change(struct neighbours *list, const char *format, ...) {
    if (list->out_of_memory) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vprintf(&list->arena, format, arguments);
    va_end(arguments);
    struct point *changes = &list->items[list->count - 1].changes;
    changes->settings =
        arena_grow(&list->arena, changes->settings, changes->count, sizeof(struct setting));
    list->out_of_memory = !text || !changes->settings;
    if (!list->out_of_memory) {
        char *equals = strrchr(text, '=');
        *equals = '\0';
        changes->settings[changes->count++] = (struct setting){text, equals + 1};
    }
}

void neighbours_off_by_one(struct neighbours *list, const char *path, const char *noun,
                           size_t count) {
    neighbour_begin(list, "one more %s", noun);
    neighbour_change(list, "%s=%zu", path, count + 1);
    if (count > 0) {
        neighbour_begin(list, "one fewer %s", noun);
        neighbour_change(list, "%s=%zu", path, count - 1);
    }
}
