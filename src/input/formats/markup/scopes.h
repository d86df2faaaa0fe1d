/* Tells to which field the text inside each element of a record belongs, if values are recorded:
 *
 *     <DOC> a <HL>b</HL> <TEXT>c <P>d</P> <URL>e</URL></TEXT> </DOC>
 *
 *     no option           text: a    HL: b    TEXT: c, d, e
 *     --fields hl,url                hl: b                     url: e
 *
 * It is the innermost element that an option names, or else the child of the record, or else
 * `text`. End tags may be missing: one closes all that was opened after its start tag. */
#ifndef PDX_INPUT_FORMATS_MARKUP_SCOPES_H
#define PDX_INPUT_FORMATS_MARKUP_SCOPES_H

#include "input/formats/values.h"

enum { PDX_MOST_SCOPES = 16 }; /* an element that lies deeper in fields stays a part of them */

/* An open element that gives its text a field. */
typedef struct pdx_scope {
    const pdx_field *field; /* NULL if the text is left out */
    uint32_t name_hash;     /* of the element */
    bool chosen;            /* an option names it */
    size_t namesakes;       /* how many elements of its name are open inside it */
} pdx_scope;

/* A zeroed one does nothing. */
typedef struct pdx_scopes {
    pdx_text *text; /* the record's; NULL unless its values are recorded */
    /* --fields or --store-field is given. The parser then takes all text, and the scopes leave out
     * what is not wanted. Otherwise the parser chooses, as it does when no values are recorded. */
    bool selects;
    size_t depth;                        /* the place of the innermost scope in `open` */
    pdx_scope open[PDX_MOST_SCOPES + 1]; /* the first is the record itself */
} pdx_scopes;

/* Starts on the markup of a record whose text this is. */
void pdx_scopes_begin(pdx_scopes *scopes, pdx_text *text, pdx_error *err);
/* The elements that the parser is to take text from, given those of the options; NULL for all. */
static inline const char *pdx_scopes_filter(const pdx_scopes *scopes, const char *text_fields)
{
    return scopes->selects ? NULL : text_fields;
}

/* Whether --fields or --store-field asks for the text at this place, or --text-field beside them.
 */
static inline bool pdx_scopes_chosen(const pdx_scopes *scopes)
{
    return scopes->selects && scopes->open[scopes->depth].chosen;
}

/* The rest need scopes->text. */

/* Notes the name of an element or attribute. Returns its field if an option has it, with or without
 * its prefix, and otherwise NULL. */
const pdx_field *pdx_scopes_choice(const pdx_scopes *scopes, pdx_bytes name);
/* Follows a start tag. `is_field` says that the element does not stand in running text. */
void pdx_scopes_open(pdx_scopes *scopes, pdx_bytes name, bool is_field, pdx_error *err);
void pdx_scopes_close(pdx_scopes *scopes, pdx_bytes name, pdx_error *err);
/* Goes back to the field of the innermost scope, after a value of another. */
void pdx_scopes_resume(const pdx_scopes *scopes, pdx_error *err);

#endif
