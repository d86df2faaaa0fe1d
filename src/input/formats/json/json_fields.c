/* The keys that hold text in the usual collections and query files, best first; those of ids are
 * in ids.c. A key that an option names takes their place. */
#include "input/formats/json/json_fields.h"

#include <stdio.h>

#include "base/ascii.h"
#include "input/formats/ids.h"

static const char document_texts[] = "contents,text,content,body,passage,abstract,segment,title";
static const char query_texts[] = "query,question,querytext,questiontext,text,title,contents,"
                                  "content,claim,topictitle,topic";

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
    const char *texts = options->queries ? query_texts : document_texts;
    bool plain = !options->queries && options->id_field == NULL;
    pdx_json_role role = {
        .id_rank = options->id_field != NULL ? pdx_list_place(options->id_field, key)
                                             : pdx_id_rank(key, options->queries),
        .text_rank = options->text_fields != NULL ? pdx_list_place(options->text_fields, key)
                                                  : pdx_name_place(texts, key),
        .is_title = plain && pdx_is(key, "title"),
        .is_content = plain && pdx_is(key, "content"),
        .is_path = leads_into(options->id_field, key) || leads_into(options->text_fields, key) ||
                   leads_into(options->stored_fields, key),
        .is_vector = options->vectors && pdx_is(key, "vector"),
    };
    if (options->text_fields != NULL)
        role.text_rank = role.text_rank != 0;
    else if (role.id_rank != 0)
        role.text_rank = 0;
    role.is_stored = pdx_list_place(options->stored_fields, key) != 0 &&
                     (options->text_fields == NULL || role.text_rank == 0);
    if (role.is_stored || role.is_vector ||
        (options->vectors && !options->queries && !options->keeps_text))
        role.text_rank = 0;
    return role;
}

static bool is_document_key(const pdx_parser_options *options, pdx_bytes key)
{
    pdx_json_role role = pdx_json_role_of(options, key);
    const char *ids = options->id_field != NULL
                          ? options->id_field
                          : "_id,docid,doc_id,docno,pid,document_id,passage_id";
    return role.is_path || role.is_vector || (role.text_rank != 0 && !pdx_is(key, "title")) ||
           (pdx_list_place(ids, key) != 0 && !pdx_is(key, "id"));
}

size_t pdx_json_count_document_keys(const pdx_parser_options *options, pdx_bytes text, size_t most)
{
    size_t count = 0;
    while (text.size > 0 && count < most) {
        pdx_bytes key = pdx_cut(&text, '"');
        count += pdx_starts_with(pdx_trim(text), ":") && is_document_key(options, key);
    }
    return count;
}

void pdx_json_note_unused(pdx_parser *parser, uint64_t size_bytes, uint64_t *longest_bytes)
{
    if (size_bytes <= *longest_bytes)
        return;
    pdx_bytes key = pdx_text_held(&parser->key);
    *longest_bytes = size_bytes;
    (void)snprintf(parser->wording, sizeof parser->wording, "%.*s", (int)key.size,
                   (const char *)key.data);
}

void pdx_json_check_unused(pdx_parser *parser, uint64_t longest_bytes)
{
    enum { LEAST_TEXT_BYTES = 64 };
    const pdx_parser_options *options = &parser->options;
    if (longest_bytes < LEAST_TEXT_BYTES || options->text_fields != NULL || options->queries ||
        options->vectors || longest_bytes <= pdx_text_size(&parser->text))
        return;
    char message[sizeof parser->wording + 128];
    (void)snprintf(message, sizeof message,
                   "the key '%s' is not indexed, though it holds more than those that are; "
                   "--text-field names the keys",
                   parser->wording);
    pdx_parser_tell_once(parser, &parser->told_shape, message);
}
