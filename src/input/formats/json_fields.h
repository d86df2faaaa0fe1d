/* What the keys of a JSON record stand for, in the dialects of the usual collections. */
#ifndef PDX_INPUT_FORMATS_JSON_FIELDS_H
#define PDX_INPUT_FORMATS_JSON_FIELDS_H

#include "input/formats/parser.h"

typedef struct pdx_json_role {
    unsigned id_rank;   /* 0 if it is no id. Of several ids, that of the lowest rank counts */
    unsigned text_rank; /* likewise; a document takes all its texts, and a query the best */
    bool is_title;      /* it may stand in for the id */
    bool is_content;    /* PISA's key, beside which the title is the id and no text */
    bool is_path;       /* an option names a key inside its value, as in meta.url */
} pdx_json_role;

pdx_json_role pdx_json_role_of(const pdx_parser_options *options, pdx_bytes key);
/* Whether the key is one that collections have and other files rarely do. */
bool pdx_json_is_document_key(const pdx_parser_options *options, pdx_bytes key);

#endif
