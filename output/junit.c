#include "output/junit.h"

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
    fprintf(out, ">\n      <%s", verdict == VERDICT_FAIL ? "failure" : "error");
    attribute("type", verdict_name(verdict), out);
    attribute("message", message ? message : "", out);
    fputs("/>\n    </testcase>\n", out);
}

void junit_end(FILE *out) {
    fputs("  </testsuite>\n</testsuites>\n", out);
}
