/* The header fields that HTTP and WARC share, and the text of a stored HTTP response. */
#ifndef PDX_INPUT_FORMATS_MARKUP_HTTP_H
#define PDX_INPUT_FORMATS_MARKUP_HTTP_H

#include "input/formats/parser.h"
#include "input/stream/encodings/encoding.h"

/* Reads a field with its continuation lines; both parts are trimmed and lie in the window. False
 * after the empty line that ends a header, and at the end. */
bool pdx_take_header_field(pdx_window *in, pdx_bytes *name, pdx_bytes *value, pdx_error *err);

/* How a body is read: by its looks, as it is, without its tags, or not at all. */
typedef enum pdx_media {
    PDX_MEDIA_UNKNOWN,
    PDX_MEDIA_TEXT,
    PDX_MEDIA_MARKUP,
    PDX_MEDIA_BINARY
} pdx_media;

typedef struct pdx_content_type {
    pdx_media media;                 /* the kind of content */
    char charset[PDX_CHARSET_BYTES]; /* the declared encoding, or empty */
} pdx_content_type;

/* Reads the value of a Content-Type field, such as "text/html; charset=koi8-r". */
pdx_content_type pdx_content_type_of(pdx_bytes value);
/* Makes the record's text of the block in parser->aside: an HTTP response if `http` allows that
 * and it begins like one, and otherwise content of the given type. With `cut_short`, the crawler
 * kept only its beginning. */
pdx_parsed pdx_take_payload(pdx_parser *parser, bool http, bool cut_short, pdx_content_type type,
                            pdx_error *err);

#endif
