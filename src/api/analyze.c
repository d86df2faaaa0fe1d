/* pairdex_analyze: the terms of a text, as a build or a query would find them. */
#include "api/handle.h"
#include "input/stream/encodings/utf8.h"

bool pairdex_analyze(const pairdex_index *index, pairdex_text text,
                     bool (*each)(void *context, const pairdex_token *token), void *context,
                     pairdex_error *error)
{
    pdx_error err = {0};
    pdx_bytes bytes = pdx_api_bytes(text);
    pdx_buffer valid = {0};
    bool repaired = false;
    pdx_tokenizer *tokenizer = pdx_tokenizer_create(index->index.manifest.analyzer, &err);
    bool ok = tokenizer != NULL && pdx_utf8_repair(&bytes, &valid, &repaired, &err);
    if (ok)
        pdx_tokenizer_start(tokenizer, bytes, true);
    for (pdx_token token; ok && pdx_tokenizer_next(tokenizer, &token, &err);) {
        pairdex_token given = {pdx_api_text(token.term), token.position};
        ok = token.term.data != NULL && (token.stop || each(context, &given) ||
                                         pdx_fail(&err, PDX_ERR_CANCELLED, "interrupted"));
    }
    pdx_tokenizer_free(tokenizer);
    pdx_buffer_free(&valid);
    return pdx_api_return(&err, error);
}
