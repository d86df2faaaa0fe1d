/* The names that ids and text go by, and the choice among several fields with such names.
 *
 * The most specific field wins. That is the one with the best name, unless a field that names a
 * part of a document tells more records apart:
 *
 *     docid  pid        docid  pid
 *     d7     p0         d7     0
 *     d7     p1         d7     1
 *     d8     p2         d8     0
 *     pid is the id     docid is, as pid starts again in each document */
#include "input/formats/ids.h"

#include <xxhash.h>

#include "base/ascii.h"

/* Three groups of names, and then those that may also belong to a user, a topic or the like. */
static const char document_ids[] = "id,_id,"
                                   "pid,passageid,chunkid,segmentid,paragraphid,paraid,"
                                   "docid,docno,documentid,"
                                   "qid,queryid,topicid,corduid,uid,uuid,identifier,pmid,guid";
enum { LAST_OWN_RANK = 2, LAST_PART_RANK = 8, LAST_DOCUMENT_RANK = 11 };

static const char query_ids[] = "qid,queryid,questionid,id,_id,topicid,number,num,topicnumber,"
                                "queryno,exampleid,claimid,docno,identifier,uid,uuid";

unsigned pdx_name_place(const char *list, pdx_bytes name)
{
    uint8_t bare[24];
    size_t size = 0;
    if (name.size > sizeof bare)
        return 0;
    for (size_t i = 0; i < name.size; i++)
        if (i == 0 || (name.data[i] != '_' && name.data[i] != '-' && name.data[i] != ' '))
            bare[size++] = name.data[i];
    return pdx_list_place(list, (pdx_bytes){bare, size});
}

unsigned pdx_id_rank(pdx_bytes name, bool queries)
{
    unsigned rank = pdx_name_place(queries ? query_ids : document_ids, name);
    PDX_ASSERT(rank < PDX_ID_RANKS);
    return rank;
}

bool pdx_is_text_name(pdx_bytes name)
{
    return pdx_name_place("text,contents,content,body,title,abstract,passage,document,description,"
                          "summary,headline,query,question,review,comment,message,sentence,tweet,"
                          "paragraph,querytext,questiontext",
                          name) != 0;
}

void pdx_candidate_add(pdx_id_candidate *candidate, size_t record, pdx_bytes value)
{
    PDX_ASSERT(record < PDX_SAMPLED_RECORDS);
    value = pdx_trim(value);
    if (value.size == 0 || candidate->hashes[record] != 0)
        return;
    uint32_t hash = (uint32_t)XXH3_64bits(value.data, value.size) | 1;
    bool is_new = true;
    for (size_t i = 0; i < record; i++)
        is_new &= candidate->hashes[i] != hash;
    candidate->hashes[record] = hash;
    candidate->values++;
    candidate->distinct += is_new;
}

/* Real ids repeat now and then, so up to a tenth of the values may. */
bool pdx_candidate_identifies(const pdx_id_candidate *candidate, size_t records,
                              const pdx_parser_options *options)
{
    return candidate->values > records / 2 &&
           (options->ids_may_repeat || 10 * candidate->distinct >= 9 * candidate->values);
}

static bool names_part(unsigned rank)
{
    return rank > LAST_OWN_RANK && rank <= LAST_PART_RANK;
}

/* A name that can only mean the document or the query is believed however its values repeat: that
 * is a fault of the file, which is reported elsewhere. */
bool pdx_candidate_is_usable(const pdx_id_candidate *candidate, unsigned rank,
                             const pdx_parser_options *options)
{
    bool believed = options->queries || options->ids_may_repeat ||
                    (rank <= LAST_DOCUMENT_RANK && !names_part(rank));
    bool mostly_repeats = candidate->values > 2 && 2 * candidate->distinct <= candidate->values;
    return candidate->values > 0 && (believed || !mostly_repeats);
}

/* Whether a value of `part` occurs with two values of `whole`, as a paragraph's number does. */
static bool starts_again(const pdx_id_candidate *part, const pdx_id_candidate *whole)
{
    for (size_t i = 0; i < PDX_SAMPLED_RECORDS; i++)
        for (size_t k = 0; k < i && part->hashes[i] != 0; k++)
            if (part->hashes[k] == part->hashes[i] && whole->hashes[k] != whole->hashes[i])
                return true;
    return false;
}

unsigned pdx_choose_id(const pdx_id_candidate by_rank[PDX_ID_RANKS],
                       const pdx_parser_options *options)
{
    unsigned whole = 0;
    for (unsigned rank = PDX_ID_RANKS - 1; rank > 0; rank--)
        if ((options->queries || !names_part(rank)) &&
            pdx_candidate_is_usable(&by_rank[rank], rank, options))
            whole = rank;
    unsigned best = whole;
    for (unsigned rank = LAST_OWN_RANK + 1; names_part(rank) && !options->queries; rank++) {
        const pdx_id_candidate *part = &by_rank[rank];
        if (!pdx_candidate_is_usable(part, rank, options) ||
            (whole != 0 && starts_again(part, &by_rank[whole])))
            continue;
        if (best == 0 || part->distinct > by_rank[best].distinct ||
            (part->distinct == by_rank[best].distinct && rank < best))
            best = rank;
    }
    return best;
}
