/* Student's limits around the claims' own error. */
#include <gsl/gsl_cdf.h>

#include "validate/check/limits/limits.h"

double limits_reread(const struct evidence *evidence, double df) {
    return evidence->tail > 0
               ? gsl_cdf_ugaussian_Qinv(evidence->tail) / gsl_cdf_tdist_Qinv(evidence->tail, df)
               : 1;
}

double limits_plain_student(const struct evidence *evidence, double df, double tail) {
    const double se = limits_most_se(evidence);
    if (evidence->runs > 0) {
        return se * limits_quantile(tail, fmax(df, evidence->df));
    }
    return se * limits_reread(evidence, df) * limits_quantile(tail, df * evidence->df);
}

/* A run that came out d nearer to a bound has an error that is too small by 1 - d / room, as for a
 * gamma distribution. So the limit solves d (1 - d / room) = Student's, or there is none. */
double limits_student(const struct weighing *weighing, enum side side, double df, double tail) {
    const double limit = limits_plain_student(weighing->evidence, df, tail);
    const double room = limits_room(weighing->expected, side);
    const double distance =
        4 * limit < room ? 2 * limit / (1 + sqrt(1 - 4 * limit / room)) : fmax(room, limit);
    return limits_with_our_error(weighing, side, distance, tail);
}

/* A mean that passes Student's limit t is about u = (1 / t^2 + 1 / df)^-1/2 true errors out. So a
 * bias of d errors makes one tail exp(u d) times as likely, and the other that much less. They keep
 * their sum if the first limit moves by d - log(2 - exp(-u d)) / u, or the larger d (1 - exp(-u
 * d)). */
double limits_bias_allowance(double bias, double se, double tail, double df) {
    const double u = 1 / sqrt(pow(limits_quantile(tail, df), -2) + 1 / df);
    return se > 0 ? -bias * expm1(-u * bias / se) : bias;
}
