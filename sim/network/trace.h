/* A network's path in words. Customers of a stage are alike, so they go by its name. */
#ifndef SIM_NETWORK_TRACE_H
#define SIM_NETWORK_TRACE_H

#include "sim/trace.h"

enum status network_trace(const struct model *model, const struct trace_request *request,
                          struct error *error) MUST_CHECK;

#endif
