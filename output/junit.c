#include "output/junit.h"

#include "base/text.h"
#include "output/markup.h"

static void attribute(const char *name, const char *value, FILE *out) {
    fprintf(out, " %s=\"", name);
    markup_text(FORMAT_JUNIT, value, out);
    fputc('"', out);
}

void junit_begin(const char *suite, const size_t *counts, FILE *out) {
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite", out);
    attribute("name", suite, out);
    fprintf(out, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\">\n",
            counts[VERDICT_PASS] + counts[VERDICT_FAIL] + counts[VERDICT_INCONCLUSIVE],
            counts[VERDICT_FAIL], counts[VERDICT_INCONCLUSIVE]);
}

void junit_case(const char *suite, const char *name, enum verdict verdict, const char *message,
                FILE *out) {
    fputs("    <testcase", out);
    attribute("classname", suite, out);
    attribute("name", name, out);
    if (verdict == VERDICT_PASS) {
        fputs("/>\n", out);
        return;
    }
    const char *element = verdict == VERDICT_FAIL ? "failure" : "error";
    const char *text = message && *message ? message : verdict_name(verdict);
    fprintf(out, ">\n      <%s", element);
    attribute("type", verdict_name(verdict), out);
    attribute("message", text, out);
    /* Some readers show the attribute. GitLab shows only the element's text. */
    fputc('>', out);
    markup_text(FORMAT_JUNIT, text, out);
    fprintf(out, "</%s>\n    </testcase>\n", element);
}

void junit_number_repeat(json_t *seen, char *name, size_t size) {
    const json_int_t count = json_integer_value(json_object_get(seen, name)) + 1;
    json_object_set_new_nocheck(seen, name, json_integer(count));
    if (count > 1) {
        text_append(name, size, " (%lld)", (long long)count);
    }
}

void junit_end(FILE *out) {
    fputs("  </testsuite>\n</testsuites>\n", out);
}
