#include "cli/run/child.h"

#include <errno.h>
#include <fcntl.h>
#include <omp.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/run/process.h"

enum {
    OUTPUT,
    COMPLAINT,
    FAILURE, /* carries errno when the program cannot be started, and closes when it can */
    PIPES,
};

/* Between fork and exec, nothing may allocate or lock. */
static void become(char **words, int input, int output, int pipes[PIPES][2]) {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGXFSZ, SIG_DFL);
    if (dup2(input, STDIN_FILENO) >= 0 && dup2(output, STDOUT_FILENO) >= 0 &&
        dup2(pipes[COMPLAINT][1], STDERR_FILENO) >= 0) {
        execvp(words[0], words);
    }
    const int cause = errno;
    _exit(write(pipes[FAILURE][1], &cause, sizeof cause) > 0 ? 127 : 126);
}

static void close_end(int *end) {
    if (*end >= 0) {
        close(*end);
    }
    *end = -1;
}

/* A file in memory, so that a program which never reads its input cannot hold us up. */
static int open_input(const char *text) {
    int file = text ? memfd_create("input", MFD_CLOEXEC) : open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (text && file >= 0 && pwrite(file, text, strlen(text), 0) != (ssize_t)strlen(text)) {
        close_end(&file);
    }
    return file;
}

enum status child_start(struct child *child, struct error *error) {
    int pipes[PIPES][2] = {{-1, -1}, {-1, -1}, {-1, -1}};
    child->output = arena_array(&child->arena, PROCESS_MAX_OUTPUT + 1, 1);
    if (!child->output) {
        return FAIL_MEMORY(error);
    }
    int input = open_input(child->input);
    const bool piped = input >= 0 && pipe2(pipes[OUTPUT], O_CLOEXEC) == 0 &&
                       pipe2(pipes[COMPLAINT], O_CLOEXEC) == 0 &&
                       pipe2(pipes[FAILURE], O_CLOEXEC) == 0;
    const pid_t pid = piped ? fork() : -1;
    int cause = pid < 0 ? errno : 0;
    if (pid == 0) {
        become(child->words, input, child->spool ? fileno(child->spool) : pipes[OUTPUT][1], pipes);
    }
    close_end(&input);
    for (size_t i = 0; i < PIPES; i++) {
        close_end(&pipes[i][1]);
    }
    const bool refused = pid > 0 && read(pipes[FAILURE][0], &cause, sizeof cause) > 0;
    close_end(&pipes[FAILURE][0]);
    for (size_t i = OUTPUT; i <= COMPLAINT; i++) {
        child->pipes[i] = pipes[i][0];
        if (pid < 0 || fcntl(child->pipes[i], F_SETFL, O_NONBLOCK) != 0) {
            close_end(&child->pipes[i]);
        }
    }
    child->pid = pid > 0 ? pid : 0;
    child->started = omp_get_wtime();
    if (pid < 0 || refused) {
        return FAIL(error, refused ? STATUS_BAD_INPUT : STATUS_LIMIT, "cannot start '%.200s': %s%s",
                    child->words[0], strerror(cause),
                    cause == ENOENT && !strchr(child->words[0], '/')
                        ? "; a program in this folder needs ./ before its name"
                        : "");
    }
    return STATUS_OK;
}

static size_t read_some(int *end, char *bytes, size_t room) {
    const ssize_t size = *end >= 0 && room > 0 ? read(*end, bytes, room) : -1;
    if (size == 0) {
        close_end(end);
    }
    return size > 0 ? (size_t)size : 0;
}

/* One read takes all that a pipe holds, so a program that never stops writing cannot hold us. */
void child_read(struct child *child) {
    char text[CHILD_COMPLAINT_SIZE + (1 << 16) + 1];
    child->size += read_some(&child->pipes[OUTPUT], child->output + child->size,
                             PROCESS_MAX_OUTPUT + 1 - child->size);
    const size_t old = (size_t)(stpcpy(text, child->complaint) - text);
    const size_t size = old + read_some(&child->pipes[COMPLAINT], text + old, 1 << 16);
    const size_t kept = size < CHILD_COMPLAINT_SIZE ? size : CHILD_COMPLAINT_SIZE;
    for (size_t i = 0; i < kept; i++) {
        child->complaint[i] = (char)(text[size - kept + i] ? text[size - kept + i] : ' ');
    }
}

/* It stays a zombie, so that its number cannot go to another group before we kill this one. */
bool child_has_ended(const struct child *child) {
    siginfo_t ended = {0};
    return waitid(P_PID, (id_t)child->pid, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           ended.si_pid != 0;
}

int child_stop(struct child *child) {
    int status = 0;
    kill(-child->pid, SIGKILL);
    kill(child->pid, SIGKILL);
    waitpid(child->pid, &status, 0);
    while (waitpid(-child->pid, NULL, WNOHANG) > 0) {
    }
    child_read(child);
    close_end(&child->pipes[OUTPUT]);
    close_end(&child->pipes[COMPLAINT]);
    child->pid = 0;
    return status;
}

/* Quoted so that it can be pasted into a shell. */
static void append_word(char *text, size_t size, const char *word) {
    const bool plain = *word && !strpbrk(word, " \t\n'\"\\$`|&;<>()[]{}*?#~!");
    text_append(text, size, "%s%s", *text ? " " : "", plain ? "" : "'");
    for (const char *c = word; *c; c++) {
        text_append(text, size, *c == '\'' ? "'\\'%c" : "%c", *c);
    }
    text_append(text, size, "%s", plain ? "" : "'");
}

void child_blame(const struct child *child, struct error *error) {
    char command[320] = "";
    char complaint[sizeof child->complaint];
    for (char *const *word = child->words; *word; word++) {
        append_word(command, sizeof command, *word);
    }
    const char *said = text_trim(memcpy(complaint, child->complaint, sizeof complaint));
    error_format(error, "`%s`: %.700s%s%s", command, error->message,
                 *said ? ". Its standard error ends: " : "", said);
}

void child_free(struct child *child) {
    if (child->pid > 0) {
        child_stop(child);
    }
    if (child->spool) {
        fclose(child->spool);
    }
    arena_free(&child->arena);
    *child = (struct child){0};
}
