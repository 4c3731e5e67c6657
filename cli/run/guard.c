#include "cli/run/guard.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static const int signals[GUARD_SIGNALS] = {SIGCHLD, SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE};

/* A handler can reach nothing else, and may run on any thread. */
static atomic_int wake_end = -1;
static atomic_int ending_signal;

static void note_signal(int number) {
    const int saved = errno;
    if (number != SIGCHLD) {
        ending_signal = number;
    }
    const ssize_t written = write(wake_end, "", 1); /* a full pipe wakes the reader as well */
    (void)written;
    errno = saved;
}

/* In /proc/PID/stat the parent follows the name, which is in parentheses, and the state. */
static bool is_our_child(pid_t pid) {
    char text[512];
    snprintf(text, sizeof text, "/proc/%d/stat", pid);
    const int file = open(text, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return false;
    }
    const ssize_t size = read(file, text, sizeof text - 1);
    close(file);
    text[size > 0 ? size : 0] = '\0';
    const char *rest = strrchr(text, ')');
    return rest && strlen(rest) > 4 && strtol(rest + 4, NULL, 10) == getpid();
}

static bool is_inherited(const struct guard *guard, pid_t pid) {
    for (size_t i = 0; i < guard->inherited_count; i++) {
        if (guard->inherited[i] == pid) {
            return true;
        }
    }
    return false;
}

static size_t list_children(const struct guard *guard, pid_t *children) {
    siginfo_t any;
    size_t count = 0;
    DIR *all = waitid(P_ALL, 0, &any, WEXITED | WNOHANG | WNOWAIT) == 0 ? opendir("/proc") : NULL;
    for (const struct dirent *entry = NULL;
         all && count < GUARD_MOST_CHILDREN && (entry = readdir(all));) {
        const pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);
        if (pid > 0 && !is_inherited(guard, pid) && is_our_child(pid)) {
            children[count++] = pid;
        }
    }
    if (all) {
        closedir(all);
    }
    return count;
}

enum status guard_begin(struct guard *guard, struct error *error) {
    *guard = (struct guard){0};
    if (pipe2(guard->wake, O_CLOEXEC | O_NONBLOCK) != 0) {
        return FAIL(error, STATUS_LIMIT, "cannot make a pipe: %s", strerror(errno));
    }
    guard->inherited_count = list_children(guard, guard->inherited);
    wake_end = guard->wake[1];
    ending_signal = 0;
    prctl(PR_SET_CHILD_SUBREAPER, 1); /* without it, process groups still cover the usual case */
    const struct sigaction ours = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < GUARD_SIGNALS; i++) {
        sigaction(signals[i], NULL, &guard->previous[i]);
        if (signals[i] == SIGCHLD || guard->previous[i].sa_handler != SIG_IGN) {
            sigaction(signals[i], &ours, NULL);
        }
    }
    return STATUS_OK;
}

int guard_signal(const struct guard *guard) {
    char bytes[256];
    while (read(guard->wake[0], bytes, sizeof bytes) > 0) {
    }
    return ending_signal;
}

/* The children of each one that dies become ours, so this goes on until a round ends nobody. */
static void end_orphans(const struct guard *guard) {
    for (bool ended = true; ended;) {
        pid_t children[GUARD_MOST_CHILDREN];
        ended = false;
        for (size_t i = list_children(guard, children); i-- > 0;) {
            if (kill(children[i], SIGKILL) == 0 && waitpid(children[i], NULL, 0) > 0) {
                ended = true;
            }
        }
    }
}

void guard_end(struct guard *guard) {
    end_orphans(guard);
    prctl(PR_SET_CHILD_SUBREAPER, 0);
    for (size_t i = 0; i < GUARD_SIGNALS; i++) {
        sigaction(signals[i], &guard->previous[i], NULL);
    }
    wake_end = -1;
    close(guard->wake[0]);
    close(guard->wake[1]);
    if (ending_signal) {
        raise(ending_signal);
    }
}
