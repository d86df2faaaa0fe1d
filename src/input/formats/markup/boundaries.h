/* Decides what each tag of HTML, SGML or XML does to the text around it. Markup in running text
 * keeps a phrase whole, and a field, a cell or a paragraph ends it (| is a gap):
 *
 *     <hl>Black</hl><by>Cat Stevens</by>          Black | Cat Stevens
 *     <p>a <name>black</name> c<b>a</b>t</p>      a black cat */
#ifndef PDX_INPUT_FORMATS_MARKUP_BOUNDARIES_H
#define PDX_INPUT_FORMATS_MARKUP_BOUNDARIES_H

#include "input/stream/record_text.h"

typedef enum pdx_boundary {
    PDX_BOUNDARY_NONE,  /* the tag may stand inside a word */
    PDX_BOUNDARY_WORD,  /* it ends a word */
    PDX_BOUNDARY_VALUE, /* it ends a phrase too */
} pdx_boundary;

/* Where a reader of SGML or XML stands among the elements of a record. Starts zeroed. */
typedef struct pdx_outline {
    bool in_text;        /* the caller sets this when text has come; a field's tag clears it */
    size_t open_fields;  /* how many elements are open that began outside running text */
    size_t open_inlines; /* how many are open that began inside it */
    uint32_t field_hash; /* of the name of the field that began last */
} pdx_outline;

/* Whether an HTML element only styles running text, as <b> does, and so may stand inside a word. */
bool pdx_is_inline_tag(pdx_bytes name);
/* A hash that ignores the case of letters. */
uint32_t pdx_hash_tag_name(pdx_bytes name);
/* The boundary that an HTML tag makes. */
pdx_boundary pdx_html_boundary(pdx_bytes name);
/* The boundaries that tags of SGML and XML make. `empty` says that the start tag is a whole
 * element, and `next` is the byte after the end tag. */
pdx_boundary pdx_outline_open(pdx_outline *outline, pdx_bytes name, bool empty);
pdx_boundary pdx_outline_close(pdx_outline *outline, pdx_bytes name, int next);
/* Sets outline->in_text if `text` has gained more than white space since it had `size_before`. */
void pdx_outline_note_text(pdx_outline *outline, const pdx_text *text, uint64_t size_before);
void pdx_text_add_boundary(pdx_text *text, pdx_boundary boundary, pdx_error *err);

#endif
