#include <string.h>

#include "formats/clock.h"
#include "tests/support/support.h"

/* POSIX time reached 1,000,000,000 at 01:46:40 UTC on Sunday, 9 September 2001. */
static void spellings_of_one_moment_agree(void **state) {
    (void)state;
    static const char *const texts[] = {
        "2001-09-09T01:46:40Z",      "2001-09-09 07:16:40+05:30",   "2001/09/08 21:46:40 EDT",
        "9.9.2001 03:46:40 CEST",    "08/09/01 8:46:40 PM -0500",   "Sun, 09 Sep 2001 01:46:40 GMT",
        "Sep 9, 2001 2:46:40 UTC+1", "09-Sep-2001 01:46:40.000+00",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct stamp stamp;
        assert_int_equal(stamp_scan(texts[i], DATE_DAY_FIRST, &stamp), strlen(texts[i]));
        assert_int_equal(stamp.seconds, 1000000000);
        assert_true(stamp.has_offset);
    }
}

static void spellings_of_one_duration_agree(void **state) {
    (void)state;
    static const char *const texts[] = {"28:17",          "28:17:00",    "1 days 04:17:00",
                                        "1 day, 4:17:00", "1d 4h 17min", "P1DT4H17M",
                                        "1697:00.0",      "101820 s"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct duration duration;
        assert_int_equal(duration_scan(texts[i], &duration), strlen(texts[i]));
        assert_close(duration.seconds, 28 * 3600 + 17 * 60, 1e-15);
    }
}

static void what_is_neither_is_not_read_whole(void **state) {
    (void)state;
    static const char *const texts[] = {"4:60",       "4:7", "2023-02-29", "2024-03-01 25:00",
                                        "13/13/2024", "P1M", "PT",         "5 ms",
                                        "3 months",   "4.5", "17min 4h",   "-1 days +23:00:00"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_true(clock_length(texts[i]) < strlen(texts[i]));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spellings_of_one_moment_agree),
        cmocka_unit_test(spellings_of_one_duration_agree),
        cmocka_unit_test(what_is_neither_is_not_read_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
