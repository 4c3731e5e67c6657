/* XML to a tree of nodes. An element is a mapping under its name, which may repeat. Its attributes
 * are scalars in it, and so is its trimmed content, under XML_CONTENT, unless that is empty. */
#ifndef FORMATS_XML_H
#define FORMATS_XML_H

#include "formats/node.h"

#define XML_CONTENT "(content)"

/* Whether the text opens with a tag. */
bool xml_detect(const char *text);

/* `text` is UTF-8 whatever it declares. A document type declaration is refused, so no entity is
 * ever fetched or expanded. The limits are those of document.h. */
enum status xml_parse(const char *name, const char *text, struct arena *arena, struct node **root,
                      struct error *error) MUST_CHECK;

#endif
