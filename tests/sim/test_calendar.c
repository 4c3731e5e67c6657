#include "sim/calendar.h"
#include "sim/random/stream.h"
#include "tests/support/support.h"

enum {
    MOST_SLOTS = 70
};

struct plain_list {
    uint32_t count;
    double times[MOST_SLOTS];
    uint32_t tickets[MOST_SLOTS];
};

static uint32_t plain_first(const struct plain_list *list) {
    uint32_t first = 0;
    for (uint32_t i = 1; i < list->count; i++) {
        if (list->times[i] < list->times[first] ||
            (list->times[i] == list->times[first] && list->tickets[i] < list->tickets[first])) {
            first = i;
        }
    }
    return first;
}

/* Whole times and few tickets, so that there are ties of both. */
static void change_both(struct calendar *calendar, struct plain_list *list, struct stream *stream) {
    const uint32_t slot = stream_below(stream, list->count);
    const bool cancel = stream_below(stream, 4) == 0;
    list->times[slot] = cancel ? INFINITY : (double)stream_below(stream, 9);
    list->tickets[slot] = cancel ? 0 : stream_below(stream, 3);
    calendar_set(calendar, slot, list->times[slot], list->tickets[slot]);
    const double first = list->times[plain_first(list)];
    if (stream_below(stream, 8) == 0 && isfinite(first)) {
        calendar_shift(calendar, first);
        for (uint32_t i = 0; i < list->count; i++) {
            list->times[i] -= first;
        }
    }
}

static void first_event_is_that_of_a_plain_search(void **state) {
    (void)state;
    struct stream stream;
    stream_start(&stream, (struct stream_key){.seed = 1}, isa_best());
    for (uint32_t count = 1; count <= MOST_SLOTS; count++) {
        struct arena arena = {0};
        struct calendar calendar;
        struct plain_list list = {.count = count};
        assert_true(calendar_open(&calendar, count, &arena));
        for (uint32_t i = 0; i < count; i++) {
            list.times[i] = INFINITY;
        }
        for (int change = 0; change < 1000; change++) {
            change_both(&calendar, &list, &stream);
            assert_true(calendar_first_time(&calendar) == list.times[plain_first(&list)]);
            assert_int_equal(calendar_first_slot(&calendar), plain_first(&list));
        }
        arena_free(&arena);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(first_event_is_that_of_a_plain_search),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
