/* Reads the first records of a JSON file ahead, to learn which key holds its ids, and whether it is
 * one object that only wraps the documents. */
#ifndef PDX_INPUT_FORMATS_JSON_JSON_SURVEY_H
#define PDX_INPUT_FORMATS_JSON_JSON_SURVEY_H

#include "input/formats/ids.h"
#include "input/formats/json/json_fields.h"

/* How the keys of one file give ids. All zero, every key counts by its rank (ids.h). */
typedef struct pdx_json_ids {
    unsigned best_rank;      /* the key of this rank goes before all others */
    uint32_t unusable_ranks; /* a bit for each rank whose key holds no ids in this file */
    bool title_unusable;     /* titles do not tell the records apart */
    bool numbered;           /* no key holds ids, so a record without one is given its number */
} pdx_json_ids;

/* What the keys that might hold ids have in the first records. Starts zeroed. */
typedef struct pdx_id_survey {
    size_t documents;                       /* how many records have a key for text */
    pdx_id_candidate by_rank[PDX_ID_RANKS]; /* the keys that are named like ids */
    pdx_id_candidate title;                 /* the key "title" */
    uint32_t
        met_ranks;    /* a bit for each of `by_rank` that some record has, and bit 0 for `title` */
    bool has_content; /* the text has PISA's key, so the title is the id by design */
} pdx_id_survey;

pdx_json_ids pdx_json_judge_ids(const pdx_id_survey *facts, const pdx_parser_options *options);
/* The role of a key in one file, where the survey may have overruled its name. */
pdx_json_role pdx_json_role_in(const pdx_json_ids *ids, const pdx_parser_options *options,
                               pdx_bytes key);

/* A key whose role has been looked up. */
typedef struct pdx_known_key {
    size_t size;
    uint8_t name[32];
    pdx_json_role role;
} pdx_known_key;

/* Records mostly repeat the keys of the one before, so their roles are remembered by place. Starts
 * zeroed, but perhaps for `ids`. */
typedef struct pdx_json_keys {
    pdx_json_ids ids;        /* which keys hold ids */
    pdx_known_key known[16]; /* the keys of the record before, in their order */
} pdx_json_keys;

/* The role of a record's key number `place`, from 0. It also notes the key's name. */
pdx_json_role pdx_json_role_at(pdx_parser *parser, pdx_json_keys *keys, size_t place,
                               pdx_bytes key);

/* Surveys the records that come next, without consuming them. It warns if the file seems to be many
 * documents in one object. It uses parser->id and parser->key. */
pdx_json_ids pdx_json_survey(pdx_parser *parser, pdx_error *err);
/* Removes from *rest all up to the next array of objects that is the value of a key, and returns
 * that key. *rest then begins with the array's bracket. `data` is NULL if there is none. */
pdx_bytes pdx_json_find_array(pdx_bytes *rest);

#endif
