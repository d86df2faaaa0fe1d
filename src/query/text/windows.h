/* Shows the indexed fields of a stored document of any size through a small window.
 *
 * A field that does not fit one window is shown in several, which overlap. Each owns a stretch of
 * the text, and has a margin of context on either side of that:
 *
 *     text        |-----------------------------------------|
 *     window 1    |============....|
 *     window 2            |....============....|
 *     window 3                        |....=================|
 *
 * So a window can be analyzed by itself, and what that gets wrong at its edges is not its own. */
#ifndef PDX_QUERY_TEXT_WINDOWS_H
#define PDX_QUERY_TEXT_WINDOWS_H

#include "query/query.h"

enum { PDX_TEXT_WINDOW_BYTES = 8192, PDX_TEXT_MARGIN_BYTES = 768 };

typedef struct pdx_text_window {
    uint32_t field;             /* the number of the indexed field */
    pdx_bytes text;             /* whole characters; PDX_VALUE_SEPARATOR stands between values */
    size_t own_from, own_until; /* the bytes that no other window owns */
} pdx_text_window;

/* Returns false to see no more of the document. */
typedef bool pdx_window_fn(void *context, const pdx_text_window *window);

/* `document` is its place in the index. `room` has PDX_TEXT_WINDOW_BYTES. It reads through
 * query->text, and returns false only on failure. */
bool pdx_document_windows(pdx_query *query, uint64_t document, uint8_t *room, pdx_window_fn *each,
                          void *context);

/* Gives the window's next token, after pdx_tokenizer_start on its text. It passes over stop words,
 * and tokens that the window's edges may have cut. False at the end, and on failure. */
bool pdx_window_token(pdx_query *query, const pdx_text_window *window, pdx_token *token);

/* Returns false to see no more of the document. It must not use the query's tokenizer. */
typedef bool pdx_token_fn(void *context, uint32_t field, const pdx_token *token);

/* Gives each indexed token of the document once, but for some that are longer than a margin. Their
 * offsets and positions mean nothing. It takes PDX_TEXT_WINDOW_BYTES of the arena. */
bool pdx_document_tokens(pdx_query *query, uint64_t document, pdx_token_fn *each, void *context);

#endif
