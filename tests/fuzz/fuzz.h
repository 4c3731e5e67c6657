/* What the fuzzers share. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/status.h"

/* Reads the file as the program would. */
static enum status fuzz_read(const char *path, struct error *error);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Beyond what the sanitizers see, every refusal must have a message. */
int LLVMFuzzerTestOneInput(
    const uint8_t *bytes,
    size_t size) { // NOLINT(misc-definitions-in-headers): one fuzzer a program
    const int file = memfd_create("input", 0);
    char path[64];
    struct error error = {""};
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    if (write(file, bytes, size) != (ssize_t)size ||
        (fuzz_read(path, &error) != STATUS_OK && !error.message[0])) {
        abort();
    }
    close(file);
    return 0;
}

#endif
