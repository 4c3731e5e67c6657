#include <expat.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "output/chart/axis.h"
#include "output/chart/svg.h"
#include "tests/support/support.h"

static void assert_readable(const struct axis *axis, double low, double high) {
    assert_in_range(axis->tick_count, 1, AXIS_MOST_TICKS - 1);
    assert_true(axis_share(axis, low) >= 0 && axis_share(axis, high) <= 1);
    for (size_t i = 0; i < axis->tick_count; i++) {
        const struct tick *tick = &axis->ticks[i];
        assert_close(strtod(tick->label, NULL), tick->value, 1e-12);
        assert_true(i == 0 || tick->value > tick[-1].value);
    }
}

static void ticks_say_their_values_at_any_scale(void **state) {
    (void)state;
    static const double ranges[][2] = {{0, 1},       {1, 13},  {0.84, 0.86},       {-3, 7.5},
                                       {5, 5},       {0, 0},   {1e-14, 3e-14},     {2e9, 7e11},
                                       {-1e-7, 0.0}, {1, 1.5}, {99.9991, 99.9998}, {1e-30, 1e30}};
    for (size_t i = 0; i < 2 * COUNT_OF(ranges); i++) {
        const double *range = ranges[i / 2];
        struct chart chart = {.log_x = i % 2 && range[0] > 0};
        struct axis x;
        struct axis y;
        chart_series(&chart, CHART_DOTS, 0, NULL);
        chart_point(&chart, range[0], range[0]);
        chart_point(&chart, range[1], range[1]);
        chart_axes(&chart, &x, &y);
        assert_readable(&x, range[0], range[1]);
        assert_readable(&y, range[0], range[1]);
        chart_free(&chart);
    }
}

static enum status draw_everything(FILE *out, struct error *error) {
    struct chart charts[2] = {
        {.title = "</svg><script>&\xFF\x01",
         .x_label = "ééééééééééééééééééééééééééééééééééééééééééééééééééééééé"}};
    for (int style = CHART_LINE; style <= CHART_CROSSES; style++) {
        chart_series(charts, (enum chart_style)style, style, "\"<a>\"");
        chart_add(charts, (struct chart_point){1, 2, 1, 3});
        chart_point(charts, 2, NAN);
        chart_point(charts, INFINITY, 1);
    }
    const enum status status = chart_write(charts, 2, out, error);
    chart_free(charts);
    return status;
}

static void the_picture_is_well_formed_whatever_it_is_given(void **state) {
    (void)state;
    char *text = NULL;
    size_t size = 0;
    struct error error;
    FILE *out = open_memstream(&text, &size);
    assert_ok(draw_everything(out, &error), &error);
    fclose(out);
    XML_Parser parser = XML_ParserCreate("UTF-8");
    assert_int_equal(XML_Parse(parser, text, (int)size, 1), XML_STATUS_OK);
    assert_true(!strstr(text, "<script") && !strstr(text, "nan") && !strstr(text, "inf"));
    assert_contains(text, "é…</text>");
    XML_ParserFree(parser);
    free(text);
}

static enum status attempt(void *out) {
    struct error error;
    return draw_everything(out, &error);
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    FILE *out = tmpfile();
    fail_each_allocation(attempt, out);
    fclose(out);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ticks_say_their_values_at_any_scale),
        cmocka_unit_test(the_picture_is_well_formed_whatever_it_is_given),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
