/* Reads the first records of a JSON file ahead, to learn which key holds its ids, and whether it is
 * one object that only wraps the documents. */
#ifndef PDX_INPUT_FORMATS_JSON_SURVEY_H
#define PDX_INPUT_FORMATS_JSON_SURVEY_H

#include "input/formats/parser.h"

/* How the keys of one file give ids. All zero, every key counts by its rank (ids.h). */
typedef struct pdx_json_ids {
    unsigned best_rank;      /* the key of this rank goes before all others */
    uint32_t unusable_ranks; /* a bit for each rank whose key holds no ids in this file */
    bool title_unusable;     /* titles do not tell the records apart */
    bool numbered;           /* no key holds ids, so a record without one is given its number */
} pdx_json_ids;

/* Surveys the records that come next, without consuming them. It warns if the file seems to be many
 * documents in one object. It uses parser->id and parser->key. */
pdx_json_ids pdx_json_survey(pdx_parser *parser, pdx_error *err);
/* Removes from *rest all up to the next array of objects that is the value of a key, and returns
 * that key. *rest then begins with the array's bracket. `data` is NULL if there is none. */
pdx_bytes pdx_json_find_array(pdx_bytes *rest);

#endif
