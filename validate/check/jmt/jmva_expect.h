/* What JMVA's measures come to in a model, exactly or as JMVA calculates them. */
#ifndef VALIDATE_CHECK_JMT_JMVA_EXPECT_H
#define VALIDATE_CHECK_JMT_JMVA_EXPECT_H

#include "model/jmt/jmva.h"
#include "model/read/source.h"

/* How JMVA changes a model before it solves it. Zeroed, it is the model itself. */
struct jmva_method {
    bool splits;  /* m servers with a time S become one with S/m, and a delay of S (m - 1)/m */
    double scale; /* demands are cut to whole multiples of 1/scale, unless this is 0 */
};

struct jmva_figure {
    double reported, unit;
    double
        expected;   /* NaN for one class's part of the time that a load-dependent station is busy */
    bool undefined; /* a ratio of two zeros */
};

/* Fills in the last two fields of each value's figure. Without exact values it is unsupported. */
enum status jmva_expect(const struct source *source, const struct point *point,
                        struct jmva_method method, const struct jmva_value *values, size_t count,
                        struct jmva_figure *figures, struct error *error) MUST_CHECK;

#endif
