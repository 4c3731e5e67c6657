/* The times that an audit rebuilt, against their distributions. */
#ifndef OUTPUT_AUDIT_CHART_H
#define OUTPUT_AUDIT_CHART_H

#include "output/chart/chart.h"
#include "validate/audit/audit.h"

/* For a key that has a curve. */
void chart_audit_key(struct chart *chart, const struct audit_key *key);

#endif
