/* Reads XML from a window as a stream of text, tags and attributes, in constant memory:
 *
 *     while (pdx_xml_next(xml, text))          // the text before a tag, and the tag's name
 *         while (pdx_xml_attribute(xml))       // optional
 *             pdx_xml_value(xml, value);
 *
 * It does not check that tags match, and it never opens a DTD or another file. */
#ifndef PDX_INPUT_FORMATS_MARKUP_XML_SCANNER_H
#define PDX_INPUT_FORMATS_MARKUP_XML_SCANNER_H

#include "input/stream/record_text.h"

/* The name of an element or attribute. A longer one is cut. */
typedef struct pdx_xml_name {
    size_t size;
    uint8_t bytes[96];
} pdx_xml_name;

/* Starts zeroed but for the first three members. */
typedef struct pdx_xml {
    pdx_window *in;
    pdx_error *err;     /* for failures of reading and of memory, not for bad XML */
    pdx_text *entities; /* keeps those that the file declares; may be NULL */
    pdx_xml_name name;  /* of the tag last met */
    pdx_xml_name key;   /* of the attribute last met */
    bool closing;       /* the tag is an end tag */
    bool in_tag;        /* its attributes have not all been read */
    bool empty;         /* once they have: it is a whole element, as <br/> is */
    bool broken;        /* some tag was not closed; the caller clears this */
} pdx_xml;

/* Adds the text before the next tag to `to`, which may be NULL, and reads the tag's name. False at
 * the end. */
bool pdx_xml_next(pdx_xml *xml, pdx_text *to);
/* Reads the name of the tag's next attribute. False at the end of the tag. */
bool pdx_xml_attribute(pdx_xml *xml);
/* Must follow each attribute. Adds its value to `to`, which may be NULL. */
void pdx_xml_value(pdx_xml *xml, pdx_text *to);
/* Passes the attributes that are left. */
void pdx_xml_end_tag(pdx_xml *xml);

static inline pdx_bytes pdx_xml_bytes(const pdx_xml_name *name)
{
    return (pdx_bytes){name->bytes, name->size};
}

/* The name without the prefix of its namespace. */
pdx_bytes pdx_xml_local(const pdx_xml_name *name);
/* Whether a list, which commas separate and which may be NULL, has the name with or without its
 * prefix. An entry may begin with @, as attributes are often written. */
bool pdx_xml_is(const pdx_xml_name *name, const char *list);
/* Finds the outermost element that repeats and makes up a good part of `head`, the beginning of a
 * file. False if there is none, or if it is one of running text, such as <p>. */
bool pdx_xml_find_records(pdx_bytes head, pdx_xml_name *name);

#endif
