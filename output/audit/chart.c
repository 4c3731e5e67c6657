#include "output/audit/chart.h"

void chart_audit_key(struct chart *chart, const struct audit_key *key) {
    char described[MESSAGE_SIZE];
    distribution_describe(&key->time, described, sizeof described);
    chart->title = chart_text(chart, "%s: %s", key->path, verdict_name(key->verdict));
    chart->x_label = "time";
    chart->y_label = "share of draws up to that time";
    chart->from_zero = true;
    chart_series(chart, CHART_LINE, 1,
                 chart_text(chart, "log: %zu draws, %zu censored", key->draws, key->censored));
    for (size_t i = 0; key->draws + key->censored > 0 && i <= AUDIT_CURVE_POINTS; i++) {
        chart_point(chart, (double)i * key->step, i > 0 ? key->curve[i - 1] : 0);
    }
    chart_series(chart, CHART_DASHES, 0, chart_text(chart, "model: %.60s", described));
    for (size_t i = 0; i <= AUDIT_CURVE_POINTS; i++) {
        const double time = (double)i * key->step;
        chart_point(chart, time, distribution_tails(&key->time, time).below);
    }
}
