/* The keys that hold ids and text in the usual collections and query files, best first. A key
 * that an option names takes their place. */
#include "input/formats/json_fields.h"

#include "base/ascii.h"

static const char document_ids[] = "id,_id,docid,doc_id,docno,pid,document_id,passage_id";
static const char document_texts[] = "contents,text,content,body,passage,abstract,segment,title";
static const char query_ids[] = "qid,query_id,id,_id,topic_id,number";
static const char query_texts[] = "query,text,question,title,contents,content";

/* Whether a name in the list continues `key` with a period, as "meta.url" does "meta". */
static bool leads_into(const char *list, pdx_bytes key)
{
    for (pdx_bytes rest = pdx_string(list != NULL ? list : ""); rest.size > 0;) {
        pdx_bytes name = pdx_trim(pdx_cut(&rest, ','));
        if (name.size > key.size && name.data[key.size] == '.' &&
            pdx_same((pdx_bytes){name.data, key.size}, key))
            return true;
    }
    return false;
}

pdx_json_role pdx_json_role_of(const pdx_parser_options *options, pdx_bytes key)
{
    const char *ids = options->queries ? query_ids : document_ids;
    const char *texts = options->queries ? query_texts : document_texts;
    bool plain = !options->queries && options->id_field == NULL;
    pdx_json_role role = {
        .id_rank = pdx_list_place(options->id_field != NULL ? options->id_field : ids, key),
        .text_rank =
            pdx_list_place(options->text_fields != NULL ? options->text_fields : texts, key),
        .is_title = plain && pdx_is(key, "title"),
        .is_content = plain && pdx_is(key, "content"),
        .is_path = leads_into(options->id_field, key) || leads_into(options->text_fields, key),
    };
    if (options->text_fields != NULL)
        role.text_rank = role.text_rank != 0;
    else if (role.id_rank != 0)
        role.text_rank = 0;
    return role;
}

bool pdx_json_is_document_key(const pdx_parser_options *options, pdx_bytes key)
{
    pdx_json_role role = pdx_json_role_of(options, key);
    return role.is_path || (role.text_rank != 0 && !pdx_is(key, "title")) ||
           (role.id_rank != 0 && !pdx_is(key, "id"));
}
