#include "model/jmt/jsim/parameter.h"

#include <string.h>

#include "base/text.h"
#include "formats/xml.h"
#include "model/jmt/tree.h"

const struct node *parameter_child(const struct node *element, const char *tag, size_t position) {
    for (size_t i = 0; element && i < element->count; i++) {
        const struct node *child = element->children[i];
        if (child->kind == NODE_MAP && text_same(child->key, tag) && position-- == 0) {
            return child;
        }
    }
    return NULL;
}

const struct node *parameter_find(const struct node *section, const char *name) {
    for (size_t i = 0; section && i < section->count; i++) {
        if (text_same(tree_attribute(section->children[i], "name"), name)) {
            return section->children[i];
        }
    }
    return NULL;
}

enum status parameter_require(const struct reader *reader, const struct node *section,
                              const char *name, const struct node **found) {
    *found = parameter_find(section, name);
    return *found ? STATUS_OK
                  : FIELD_FAIL(reader, section, "expected the parameter '%s' at '%.200s'", name,
                               parameter_owner(section));
}

/* Several classes may stand before one entry. */
enum status parameter_of_class(const struct reader *reader, const struct node *array,
                               const char *class, const struct node **entry) {
    size_t named = 0;
    *entry = NULL;
    for (size_t i = 0; i < array->count; i++) {
        const struct node *child = array->children[i];
        named += text_same(child->key, "refClass") &&
                 strcmp(tree_attribute(child, XML_CONTENT), class) == 0;
        if (named > 0 && !*entry && text_same(child->key, "subParameter")) {
            *entry = child;
        }
    }
    return named == 1 && *entry
               ? STATUS_OK
               : FIELD_FAIL(reader, array, "expected one entry for class '%.200s' at '%.200s'",
                            class, parameter_owner(array));
}

const char *parameter_type(const struct node *parameter) {
    const char *path = tree_attribute(parameter, "classPath");
    const char *dot = strrchr(path, '.');
    return dot ? dot + 1 : path;
}

enum status parameter_value(const struct reader *reader, const struct node *parameter,
                            const struct node **value) {
    *value = node_find(node_find_any_case(parameter, "value"), XML_CONTENT);
    return *value ? STATUS_OK : FIELD_FAIL(reader, parameter, "expected a <value>");
}

const char *parameter_text(const struct node *parameter) {
    return tree_attribute(node_find_any_case(parameter, "value"), XML_CONTENT);
}

const char *parameter_owner(const struct node *element) {
    while (element && !(element->key && text_same(element->key, "node"))) {
        element = element->parent;
    }
    return tree_attribute(element, "name");
}

enum status parameter_known(const struct reader *reader, const struct node *element,
                            const char *const *known) {
    for (size_t i = 0; i < element->count; i++) {
        const struct node *child = element->children[i];
        const char *const *word = known;
        while (*word && !text_same(*word, child->key)) {
            word++;
        }
        if (!*word && strncmp(child->key, "xmlns", 5) != 0 && strncmp(child->key, "xsi:", 4) != 0) {
            return FIELD_FAIL(reader, child,
                              "Trivet does not know the %s '%.80s', which may change the model",
                              child->kind == NODE_MAP ? "element" : "attribute", child->key);
        }
    }
    return STATUS_OK;
}
