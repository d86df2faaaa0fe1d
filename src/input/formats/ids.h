/* Decides which key, column or element of a file holds its ids, if no option names one.
 *
 * A name alone is not enough. "docid" is no id in a file of passages that have their own "pid", and
 * "pid" is none in a log where it numbers processes. So each field that might be the id is a
 * candidate, and is judged by the values that it has in the file's first records. */
#ifndef PDX_INPUT_FORMATS_IDS_H
#define PDX_INPUT_FORMATS_IDS_H

#include "input/formats/parser.h"

enum {
    PDX_SAMPLED_RECORDS = 100,
    PDX_ID_RANKS = 32, /* more than any rank */
};

/* What a field holds in the first records. Starts zeroed. */
typedef struct pdx_id_candidate {
    size_t values;                        /* how many records have a value that could be an id */
    size_t distinct;                      /* how many different ones there are */
    uint32_t hashes[PDX_SAMPLED_RECORDS]; /* of each record's value, or 0 if it has none */
} pdx_id_candidate;

/* Like pdx_list_place, for a list in small letters whose names have no separators: "docid" is
 * also found as "doc_id", "Doc ID" and "docId". */
unsigned pdx_name_place(const char *list, pdx_bytes name);
/* 0 if the name is none for the ids of documents, or of queries. Otherwise 1 for the best. */
unsigned pdx_id_rank(pdx_bytes name, bool queries);
/* Whether it is a name for the text of a document or of a query, in a table or in XML. */
bool pdx_is_text_name(pdx_bytes name);

/* Notes the value that a field has in a record, counted from 0. A blank one is none. */
void pdx_candidate_add(pdx_id_candidate *candidate, size_t record, pdx_bytes value);
/* Whether a field that is not named like an id, such as a first column, tells the records apart. */
bool pdx_candidate_identifies(const pdx_id_candidate *candidate, size_t records,
                              const pdx_parser_options *options);
/* Whether a field whose name has this rank holds what could be ids. */
bool pdx_candidate_is_usable(const pdx_id_candidate *candidate, unsigned rank,
                             const pdx_parser_options *options);
/* The rank of the field that holds the ids, given a candidate for each rank. 0 if none does. */
unsigned pdx_choose_id(const pdx_id_candidate by_rank[PDX_ID_RANKS],
                       const pdx_parser_options *options);

#endif
