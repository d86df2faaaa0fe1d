/* What the keys of a JSON record stand for, in the dialects of the usual collections. */
#ifndef PDX_INPUT_FORMATS_JSON_JSON_FIELDS_H
#define PDX_INPUT_FORMATS_JSON_JSON_FIELDS_H

#include "input/formats/parser.h"

typedef struct pdx_json_role {
    unsigned id_rank;   /* 0 if the key holds no id; of several that do, the lowest rank counts */
    unsigned text_rank; /* likewise for text: a document takes all its texts, a query the best */
    bool is_title;      /* the key is "title", which is the id of a record that has no other */
    bool is_content;    /* the key is PISA's "content", beside which a title is only the id */
    bool is_path;       /* an option names a key inside its value, as in meta.url */
    bool is_stored;     /* it is no text, but its values are read to be stored */
    bool is_vector;     /* the key is "vector", and the options have `vectors` */
} pdx_json_role;

/* The role of a key, given with its path from the record, as in "meta.url". */
pdx_json_role pdx_json_role_of(const pdx_parser_options *options, pdx_bytes key);
/* Counts, up to `most`, the keys in a piece of JSON that collections have and other files rarely
 * do, at any depth. */
size_t pdx_json_count_document_keys(const pdx_parser_options *options, pdx_bytes text, size_t most);

/* Notes that a value of the key in parser->key is left out. If it is the longest so far, its size
 * goes to *longest_bytes and its key to parser->wording. */
void pdx_json_note_unused(pdx_parser *parser, uint64_t size_bytes, uint64_t *longest_bytes);
/* Warns if that value is longer than what was indexed. A title alone makes a sound record, so
 * nothing else would show that the real text has a key that is not known. */
void pdx_json_check_unused(pdx_parser *parser, uint64_t longest_bytes);

#endif
