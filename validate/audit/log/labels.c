#include "validate/audit/log/labels.h"

#include <inttypes.h>
#include <string.h>

#include "base/text.h"

/* A code is the index of the first letters above the number plus 1, or a hash with the top bit. */
enum {
    NUMBER_BITS = 44,
    NUMBER_DIGITS = 13,
};
#define HASHED (UINT64_C(1) << 63)

static uint64_t hash(const char *text, size_t length) {
    uint64_t value = 0xCBF29CE484222325U;
    for (size_t i = 0; i < length; i++) {
        value = (value ^ (unsigned char)text[i]) * 0x100000001B3U;
    }
    return labels_scramble(value);
}

static uint32_t *slot_of(const struct labels *labels, const char *text, size_t length) {
    for (size_t at = hash(text, length);; at++) {
        uint32_t *slot = &labels->slots[at & (2 * labels->room - 1)];
        const char *held = *slot ? labels->texts[*slot - 1] : NULL;
        if (!held || (strncmp(held, text, length) == 0 && !held[length])) {
            return slot;
        }
    }
}

static enum status grow(struct labels *labels) {
    const size_t room = labels->room > 0 ? 4 * labels->room : 32;
    const char **texts = arena_array(&labels->arena, room, sizeof *texts);
    uint32_t *slots = arena_array(&labels->arena, 2 * room, sizeof *slots);
    if (!texts || !slots) {
        return STATUS_NO_MEMORY;
    }
    const char **old = labels->texts;
    labels->texts = texts;
    labels->slots = slots;
    labels->room = room;
    for (size_t i = 0; i < labels->count; i++) {
        texts[i] = old[i];
        *slot_of(labels, old[i], strlen(old[i])) = (uint32_t)i + 1;
    }
    return STATUS_OK;
}

static enum status intern(struct labels *labels, const char *text, size_t length, uint32_t *index) {
    if (labels->count == labels->room && labels->count < LABELS_MOST) {
        TRY(grow(labels));
    }
    uint32_t *slot = slot_of(labels, text, length);
    if (!*slot) {
        if (labels->count == LABELS_MOST) {
            return STATUS_LIMIT;
        }
        labels->texts[labels->count] = arena_text(&labels->arena, text, length);
        if (!labels->texts[labels->count]) {
            return STATUS_NO_MEMORY;
        }
        *slot = (uint32_t)++labels->count;
    }
    *index = *slot - 1;
    return STATUS_OK;
}

/* A data frame writes 17 as 17.0 in a column that has an empty cell. */
static size_t length_of(const char *text) {
    const size_t length = strlen(text);
    const bool whole = length > 2 && text[length - 2] == '.' && text[length - 1] == '0' &&
                       strspn(text, "0123456789") == length - 2;
    return whole ? length - 2 : length;
}

enum status labels_index(struct labels *labels, const char *text, uint32_t *index) {
    return intern(labels, text, length_of(text), index);
}

enum status labels_code(struct labels *labels, const char *text, uint64_t *code) {
    const size_t length = length_of(text);
    size_t letters = length;
    while (letters > 0 && length - letters < NUMBER_DIGITS && text[letters - 1] >= '0' &&
           text[letters - 1] <= '9') {
        letters--;
    }
    while (letters + 1 < length && text[letters] == '0') {
        letters++;
    }
    uint64_t number = 0;
    for (size_t i = letters; i < length; i++) {
        number = 10 * number + (uint64_t)(text[i] - '0');
    }
    uint32_t index = 0;
    const enum status status = intern(labels, text, letters, &index);
    *code = status == STATUS_OK ? (uint64_t)index << NUMBER_BITS | (number + (letters < length))
                                : HASHED | hash(text, length);
    return status == STATUS_LIMIT ? STATUS_OK : status;
}

bool labels_spell(const struct labels *labels, uint64_t code, char *text, size_t size) {
    if (code & HASHED) {
        return false;
    }
    const uint64_t number = code & ((UINT64_C(1) << NUMBER_BITS) - 1);
    text_append(text, size, "%.60s", labels->texts[code >> NUMBER_BITS]);
    if (number > 0) {
        text_append(text, size, "%" PRIu64, number - 1);
    }
    return true;
}
