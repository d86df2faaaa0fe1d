/* Separates the text of HTML and SGML from their tags, in one pass and in constant memory. */
#ifndef PDX_INPUT_FORMATS_MARKUP_MARKUP_H
#define PDX_INPUT_FORMATS_MARKUP_MARKUP_H

#include "input/formats/markup/boundaries.h"
#include "input/formats/markup/scopes.h"

enum { PDX_TAG_NAME_BYTES = 64 };

/* Starts zeroed but for the first four members. */
typedef struct pdx_markup {
    pdx_window *in; /* the marked-up text */
    /* Tags end as in a browser, scripts and styles are dropped, and inline tags do not split words.
     * Otherwise the text is SGML, where what does not look like a tag is text. */
    bool html;
    const char *fields;  /* if not NULL, only these elements, separated by commas, hold text */
    bool is_query;       /* so tags make no gaps */
    pdx_outline outline; /* tells the fields of SGML from its inline elements */
    size_t open_fields;  /* how many of the elements in `fields` are open */
    bool met_field;      /* one of them has been met */
    size_t doctypes;     /* how many have been met; each begins a page */
    pdx_scopes *scopes;  /* if not NULL, it is told of each tag */
    bool met_title;      /* a page has had its <title> */
    /* The tag last read. */
    bool closing;      /* it is an end tag, as </p> is */
    bool empty;        /* it is a whole element, as <br/> is */
    size_t name_bytes; /* the size of its name */
    uint8_t name[PDX_TAG_NAME_BYTES];
} pdx_markup;

/* Adds the text before the next tag to `to`, which may be NULL, and reads that tag. False at the
 * end. */
bool pdx_markup_next(pdx_markup *markup, pdx_text *to, pdx_error *err);

static inline pdx_bytes pdx_markup_name(const pdx_markup *markup)
{
    return (pdx_bytes){markup->name, markup->name_bytes};
}

/* Moves input to `to`, which may be NULL, as it is, up to the end tag of the element last opened.
 * False if there is none. */
bool pdx_markup_take_raw(pdx_markup *markup, pdx_text *to, pdx_error *err);
/* The name of a tag, given what follows its "<" or "</". Empty if that is no name, or if the
 * name is not followed by white space, ">" or "/>". */
pdx_bytes pdx_tag_name(pdx_bytes text);
/* The value of an attribute, in what follows a tag's name. `data` is NULL if there is none. */
pdx_bytes pdx_tag_attribute(pdx_bytes attributes, const char *name);

#endif
