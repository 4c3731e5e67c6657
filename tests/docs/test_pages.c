/* Holds the manual to the program. Each page's `sh` blocks run in order in a fresh folder, a line
 * that ends with "# exit N" must exit so, and each line of a `text` block that follows must be in
 * their output, apart from "...". A `yaml` block with a `kind` must load. Links must lead
 * to a file and a heading that exist, and the README must link to every page. */
#include "tests/support/program.h"

#include <ctype.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "tests/support/load.h"

struct page {
    const char *path;
    const char *output; /* of the last `sh` block, until a `text` block has used it */
    struct arena arena;
};

static const char *as_script(struct page *page, char *block) {
    const char *script = "set -e; cd $WORK/page; exec 2>&1\n";
    while (block) {
        char *line = strsep(&block, "\n");
        char *mark = strstr(line, "# exit ");
        if (mark) {
            *mark = '\0';
            line = arena_printf(&page->arena, "%s && code=0 || code=$?; test $code = %ld", line,
                                strtol(mark + strlen("# exit "), NULL, 10));
        }
        script = arena_printf(&page->arena, "%s%s\n", script, line);
    }
    return script;
}

static void run_block(struct page *page, char *block) {
    const char *script = as_script(page, block);
    program_write("block.sh", script);
    struct outcome outcome = program_run("HOME=$WORK bash $WORK/block.sh");
    if (outcome.status != 0) {
        fprintf(stderr, "%s:\n%s", page->path, script);
    }
    assert_exit(&outcome, 0);
    page->output = arena_printf(&page->arena, "%s", outcome.out);
    outcome_free(&outcome);
}

static void compare_output(struct page *page, char *block) {
    while (page->output && block) {
        const char *line = text_trim(strsep(&block, "\n"));
        if (strcmp(line, "...") != 0 && !strstr(page->output, line)) {
            fprintf(stderr, "%s shows\n%s\nbut the output is\n%s", page->path, line, page->output);
            fail();
        }
    }
    page->output = NULL;
}

static void load_block(const char *block) {
    if (strncmp(block, "kind:", 5) == 0) {
        struct model model;
        struct error error;
        assert_ok(load_model(block, NULL, &model, &error), &error);
        model_free(&model);
    }
}

/* A heading's anchor is its text in lower case, with hyphens for spaces and no punctuation. */
static bool is_anchor_of(const char *heading, const char *anchor) {
    for (const char *at = heading + strspn(heading, "# "); *at && *at != '\n'; at++) {
        const int letter = *at == ' ' ? '-' : tolower((unsigned char)*at);
        if ((isalnum(letter) || letter == '-' || letter == '_') && letter != *anchor++) {
            return false;
        }
    }
    return *anchor == '\0';
}

static char *read_page(const char *path, struct arena *arena) {
    struct error error;
    char *text = NULL;
    assert_ok(text_read(path, arena, &text, &error), &error);
    return text;
}

static bool has_anchor(char *text, const char *anchor) {
    bool in_block = false;
    while (text) {
        const char *line = strsep(&text, "\n");
        in_block = in_block != (strncmp(line, "```", 3) == 0);
        if (!in_block && line[0] == '#' && is_anchor_of(line, anchor)) {
            return true;
        }
    }
    return false;
}

static bool leads_somewhere(struct page *page, const char *link) {
    const char *slash = strrchr(page->path, '/');
    const int folder = slash ? (int)(slash + 1 - page->path) : 0;
    const int file = (int)strcspn(link, "#");
    const char *target =
        file > 0 ? arena_printf(&page->arena, "%.*s%.*s", folder, page->path, file, link)
                 : page->path;
    return access(target, R_OK) == 0 &&
           (link[file] != '#' || has_anchor(read_page(target, &page->arena), link + file + 1));
}

static void check_links(struct page *page, const char *text) {
    for (const char *at = strstr(text, "]("); at; at = strstr(at + 2, "](")) {
        const char *link = arena_printf(&page->arena, "%.*s", (int)strcspn(at + 2, ")"), at + 2);
        if (!strstr(link, "://") && !leads_somewhere(page, link)) {
            fail_msg("%s links to %s", page->path, link);
        }
    }
}

static size_t check_page(const char *path) {
    struct page page = {.path = path};
    char *text = read_page(path, &page.arena);
    size_t blocks = 0;
    check_links(&page, text);
    struct outcome fresh = program_run(
        "rm -rf $WORK/page && mkdir -p $WORK/page/build && cp -r data examples $WORK/page && "
        "ln -s $(command -v trivet) $WORK/page/build/trivet");
    assert_exit(&fresh, 0);
    outcome_free(&fresh);
    for (char *fence = strstr(text, "\n```"); fence; fence = strstr(text, "\n```")) {
        const char *language = fence + 4;
        char *end = strstr(language, "\n```");
        assert_non_null(end);
        char *block = strchr(language, '\n');
        *block++ = '\0';
        *end = '\0';
        text = end + 4;
        if (strcmp(language, "sh") == 0) {
            run_block(&page, block);
            blocks++;
        } else if (strcmp(language, "text") == 0) {
            compare_output(&page, block);
        } else if (strcmp(language, "yaml") == 0) {
            load_block(block);
        }
    }
    arena_free(&page.arena);
    return blocks;
}

static void every_page_shows_what_the_program_does(void **state) {
    (void)state;
    glob_t pages;
    assert_int_equal(glob("docs/{,*/}*.md", GLOB_BRACE, NULL, &pages), 0);
    struct arena arena = {0};
    const char *readme = read_page("README.md", &arena);
    size_t blocks = check_page("README.md") + check_page("data/README.md");
    for (size_t i = 0; i < pages.gl_pathc; i++) {
        if (!strstr(readme, pages.gl_pathv[i])) {
            fail_msg("README.md does not link to %s", pages.gl_pathv[i]);
        }
        blocks += check_page(pages.gl_pathv[i]);
    }
    arena_free(&arena);
    globfree(&pages);
    assert_true(blocks >= 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_page_shows_what_the_program_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
