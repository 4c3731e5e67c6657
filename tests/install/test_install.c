/* The installed copy, used as its documentation says. */
#include "tests/support/program.h"

#define MAKE "MAKEFLAGS= make -s BUILD=$(dirname ${TRIVET:-build/trivet}) "
#define INSTALLED                                                                                  \
    "set -e; top=$PWD; export PATH=$WORK/usr/bin:$PATH LD_LIBRARY_PATH=$WORK/usr/lib "             \
    "PKG_CONFIG_PATH=$WORK/usr/lib/pkgconfig; mkdir -p $WORK/empty; cd $WORK/empty\n"

static void expect(const char *line, const char *output) {
#ifdef __SANITIZE_ADDRESS__
    skip(); /* an instrumented library is not what gets installed */
#endif
    struct outcome outcome = program_run("%s", line);
    assert_exit(&outcome, 0);
    assert_contains(outcome.out, output);
    outcome_free(&outcome);
}

static void the_program_does_its_main_job_in_an_empty_folder(void **state) {
    (void)state;
    expect(MAKE "install PREFIX=$WORK/usr", "Installed");
    expect(INSTALLED "trivet example plant-a >plant-a.yaml; trivet validate plant-a.yaml",
           "Verdict: pass");
    expect(INSTALLED "data=$WORK/usr/share/trivet\n"
                     "trivet check $data/models/plant-b.yaml $data/tables/plant-b.counts.csv",
           "pass");
    expect("cat $WORK/usr/share/man/man1/trivet.1", ".B \\-\\-tolerance X");
}

static void the_documented_example_builds_as_c_and_cpp_shared_and_static(void **state) {
    (void)state;
    expect(INSTALLED
           "sed -n '/^```c$/,/^```$/p' $top/docs/reference/library.md | sed '1d;$d' >mine.c\n"
           "cmp mine.c $top/examples/library.c; strict='-Wall -Wextra -Wpedantic -Werror'\n"
           "cc -std=c99 $strict mine.c $(pkg-config --cflags --libs trivet) -o shared\n"
           "c++ $strict -x c++ mine.c $(pkg-config --cflags --libs trivet) -o cpp\n"
           "cc mine.c $(pkg-config --static --cflags --libs trivet | "
           "sed 's/-ltrivet/-l:libtrivet.a/') -o static\n"
           "cc -static mine.c $(pkg-config --static --cflags --libs trivet) -o whole\n"
           "./shared; ./cpp; LD_LIBRARY_PATH= ./static; ./whole",
           "exact 0.77825, mine 0.77830: pass\nexact 0.77825, mine 0.77830: pass\n"
           "exact 0.77825, mine 0.77830: pass\nexact 0.77825, mine 0.77830: pass\n");
}

static void the_libraries_export_only_the_header_and_neither_print_nor_exit(void **state) {
    (void)state;
    static const char names[] =
        "set -e; export LC_ALL=C; cd $WORK/usr\n"
        "grep -oE 'trivet_[a-z_]+\\(' include/trivet.h | tr -d '(' | sort >../declared\n"
        "nm -Dj --defined-only lib/libtrivet.so | diff - ../declared\n"
        "nm -gj --defined-only lib/libtrivet.a | diff - ../declared\n"
        "grep -cxE 'trivet_(free|judge|load|parse|set|solve)' ../declared";
    expect(names, "6\n");
    expect("echo [ $(nm -uj $WORK/usr/lib/libtrivet.a | "
           "grep -xE "
           "'exit|abort|__assert_fail|printf|puts|perror|stdout|stderr|rand|strtok|snprintf') ]",
           "[ snprintf ]");
}

static void completion_offers_commands_options_and_choices(void **state) {
    (void)state;
    program_write("complete.sh",
                  ". $WORK/usr/share/bash-completion/completions/trivet\n"
                  "try() { COMP_WORDS=(trivet \"$@\"); COMP_CWORD=$#\n"
                  "  _trivet trivet \"${COMP_WORDS[-1]}\" \"${COMP_WORDS[-2]}\"; echo "
                  "\"${COMPREPLY[*]}\"; }\n"
                  "try val; try validate --si; try validate --format j; try example wel\n");
    expect("bash $WORK/complete.sh", "validate\n--simplify\njson junit\nwelders\n");
}

static void uninstall_removes_only_what_was_installed(void **state) {
    (void)state;
    expect("touch $WORK/usr/share/trivet/models/mine.yaml; " MAKE "uninstall PREFIX=$WORK/usr; "
           "cd $WORK/usr; echo [ $(find . ! -type d) ]",
           "[ ./share/trivet/models/mine.yaml ]");
}

static void the_package_names_its_dependencies_and_runs(void **state) {
    (void)state;
    expect(
        MAKE
        "deb >&2; deb=$(ls $(dirname ${TRIVET:-build/trivet})/trivet_" TRIVET_VERSION "_*.deb)\n"
        "dpkg-deb -x $deb $WORK/deb && $WORK/deb/usr/bin/trivet example pool >$WORK/pool.yaml &&\n"
        "$WORK/deb/usr/bin/trivet solve $WORK/pool.yaml >&2 && dpkg-deb -f $deb Depends",
        "liblapacke");
    expect("cd $WORK; PYTHONPATH=deb/usr/lib/python3/dist-packages /usr/bin/python3 -c "
           "'import trivet; print(trivet.load(\"pool.yaml\").solve())'",
           "availability (%)");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_program_does_its_main_job_in_an_empty_folder),
        cmocka_unit_test(the_documented_example_builds_as_c_and_cpp_shared_and_static),
        cmocka_unit_test(the_libraries_export_only_the_header_and_neither_print_nor_exit),
        cmocka_unit_test(completion_offers_commands_options_and_choices),
        cmocka_unit_test(uninstall_removes_only_what_was_installed),
        cmocka_unit_test(the_package_names_its_dependencies_and_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
