/* A fleet's path in words. "3.A" is a unit of module A on machine 3. */
#ifndef SIM_FLEET_TRACE_H
#define SIM_FLEET_TRACE_H

#include "sim/trace.h"

enum status fleet_trace(const struct fleet *fleet, const struct trace_request *request,
                        struct error *error) MUST_CHECK;

#endif
