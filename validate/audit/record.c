#include "validate/audit/record.h"

static const char *kept(struct audit *audit, const char *text) {
    audit->out_of_memory |= !text;
    return text ? text : "";
}

const char *record_text(struct audit *audit, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = kept(audit, arena_vprintf(&audit->arena, format, arguments));
    va_end(arguments);
    return text;
}

static void *grown(struct audit *audit, void *items, size_t count, size_t size) {
    items = audit->out_of_memory ? NULL : arena_grow(&audit->arena, items, count, size);
    audit->out_of_memory |= !items;
    return items;
}

void record_note(struct audit *audit, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = kept(audit, arena_vprintf(&audit->arena, format, arguments));
    va_end(arguments);
    const char **notes = grown(audit, audit->notes, audit->note_count, sizeof *notes);
    if (notes) {
        audit->notes = notes;
        notes[audit->note_count++] = text;
    }
}

void record_finding(struct audit *audit, struct audit_finding finding) {
    finding.subject = record_text(audit, "%s", finding.subject);
    finding.message = record_text(audit, "%s", finding.message);
    struct audit_finding *findings =
        grown(audit, audit->findings, audit->finding_count, sizeof finding);
    if (findings) {
        audit->findings = findings;
        findings[audit->finding_count++] = finding;
    }
}

void record_key(struct audit *audit, struct audit_key key) {
    key.path = record_text(audit, "%s", key.path);
    struct audit_key *keys = grown(audit, audit->keys, audit->key_count, sizeof key);
    if (keys) {
        audit->keys = keys;
        keys[audit->key_count++] = key;
    }
}
