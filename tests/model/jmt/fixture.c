#include "tests/model/jmt/fixture.h"

#include <stdio.h>

struct fixture fixture_model(const char *classes, const char *stations, const char *after) {
    struct fixture fixture;
    snprintf(fixture.text, sizeof fixture.text,
             "<model xsi:noNamespaceSchemaLocation='JMTmodel.xsd'><parameters><classes>%s</classes>"
             "<stations>%s%s</stations></parameters>%s</model>",
             classes, VISITED("delaystation", "delaystation", "floor", "5", "10", "2"), stations,
             after);
    return fixture;
}
