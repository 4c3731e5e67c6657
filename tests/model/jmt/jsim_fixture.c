#include "tests/model/jmt/jsim_fixture.h"

#include "base/text.h"

struct jsim_fixture jsim_fixture(const char *const *parts, const char *after) {
    struct jsim_fixture fixture = {"<archive xsi:noNamespaceSchemaLocation='Archive.xsd'><sim>"};
    for (; *parts; parts++) {
        text_append(fixture.text, sizeof fixture.text, "%s\n", *parts);
    }
    text_append(fixture.text, sizeof fixture.text, "</sim>%s</archive>", after);
    return fixture;
}
