/* The one way to move over a list, under every codec.
 *
 * A cursor only goes forward and fetches a block only when it must. It may be driven by single
 * documents (next, next_geq, decode, scan) or by sets (read, keep, drop), but not by both. On
 * failure it records the cause in the pdx_error given at opening and acts as if the list had ended,
 * so callers test that error once, when they finish. */
#ifndef PDX_CODEC_CURSOR_CURSOR_H
#define PDX_CODEC_CURSOR_CURSOR_H

#include "codec/cursor/docset.h"
#include "codec/cursor/lists.h"
#include "codec/docids/sink.h"

struct pdx_fetch;

typedef struct pdx_cursor pdx_cursor;

enum { PDX_CURSOR_MAX_BLOCKS = 32, PDX_SELECT_RANGE = 128 };

/* A walk may set bits in the word on either side of its range, which must not wrap into the range.
 */
enum { PDX_PAINTED_WORDS = PDX_RING_WORDS - 4 };

/* How a cursor searches a page's samples for the skip block of a document. */
typedef enum pdx_search {
    PDX_SEARCH_AUTO,
    PDX_SEARCH_NONE, /* ignores samples, and skips by the sums of symbols alone */
    PDX_SEARCH_SEQUENTIAL,
    PDX_SEARCH_BINARY,
    PDX_SEARCH_EXPONENTIAL,
    PDX_SEARCH_LOOKUP, /* direct access; needs (b)-sampling */
    PDX_SEARCH_MEDIAN, /* Baeza-Yates's: pdx_cursor_probe searches for the median target first */
} pdx_search;

typedef struct pdx_cursor_options {
    unsigned max_blocks; /* the most blocks held at once: 1 to PDX_CURSOR_MAX_BLOCKS */
    bool whole;          /* the caller will visit every block, so fetch ahead */
    pdx_search search;
} pdx_cursor_options;

/* Cursors live in the caller's memory: this many bytes, aligned to 16. */
size_t pdx_cursor_bytes(void);
/* Does no I/O and allocates nothing. `ref` is copied; the cursor stands before its first
 * document. */
void pdx_cursor_open(pdx_cursor *cursor, const pdx_lists *lists, const pdx_list_ref *ref,
                     struct pdx_fetch *fetch, const pdx_cursor_options *options, pdx_error *err);
/* Goes back to before the first document. It keeps the blocks that it holds. */
void pdx_cursor_rewind(pdx_cursor *cursor);
/* Releases the blocks it holds. */
void pdx_cursor_close(pdx_cursor *cursor);

/* Moves to the first document that is at least `target`, and so stays where it is if the current
 * one is. Returns that document, or PDX_DOC_END. */
uint32_t pdx_cursor_next_geq(pdx_cursor *cursor, uint32_t target);
/* The *ordinal* of the current document: the number of the list's postings before it. Needs
 * pdx_list_settings.ordinals. */
uint32_t pdx_cursor_ordinal(const pdx_cursor *cursor);
/* The ordinals of increasing documents, with PDX_DOC_END for those that the list lacks. It fetches
 * only the blocks that they fall in, together. Afterwards the caller must not ask for an earlier
 * document. */
void pdx_cursor_locate_all(pdx_cursor *cursor, const uint32_t *docs, size_t count,
                           uint32_t *ordinals);
/* The reverse: gives the docids of the postings with these increasing ordinals. They lie in [from,
 * until), where the list has at most PDX_SELECT_RANGE postings. False on failure. */
bool pdx_cursor_select(pdx_cursor *cursor, uint32_t from, uint32_t until, const uint32_t *ordinals,
                       size_t count, uint32_t *docs);
/* Writes the documents in [from, until), starting with the one that next_geq(from) would give,
 * and returns their number; fewer than `capacity` means that there are no more. With ordinals,
 * *ordinal is that of docs[0]. It fetches no block that starts at or after `until`. */
size_t pdx_cursor_decode(pdx_cursor *cursor, uint32_t from, uint32_t until, uint32_t *docs,
                         size_t capacity, uint32_t *ordinal);
/* The same for long ranges, without a copy: it writes about `wanted` documents, to an array with
 * PDX_SINK_SLACK more room, and moves *from past them. Only this call and pdx_cursor_locate_all may
 * have moved the cursor. Returns 0 when the range has no more. */
size_t pdx_cursor_scan(pdx_cursor *cursor, uint32_t *from, uint32_t until, uint32_t *docs,
                       size_t wanted, uint32_t *ordinal);

/* Replaces `set` by the list's documents in words [from_word, until_word), or by as many whole
 * words as fit. Returns the word to go on from: no document lies between the last one given and
 * that word. It may exceed until_word, and is PDX_DOC_END after the last document. */
uint32_t pdx_cursor_read(pdx_cursor *cursor, uint32_t from_word, uint32_t until_word,
                         pdx_docset *set);
/* Sets the bits of the list's documents in up to PDX_PAINTED_WORDS words, [from_word, until_word).
 * Word w is ring[w % PDX_RING_WORDS], and the rest of the ring is left undefined. Returns the word
 * to go on from, as pdx_cursor_read does. */
uint32_t pdx_cursor_paint(pdx_cursor *cursor, uint32_t from_word, uint32_t until_word,
                          uint64_t *ring);
/* Leaves in `set` the documents that the list holds (keep) or lacks (drop). Only blocks that a
 * document of the set can fall in are fetched, neighbours in one read. A set's documents come after
 * those of the set before. */
void pdx_cursor_keep(pdx_cursor *cursor, pdx_docset *set);
void pdx_cursor_drop(pdx_cursor *cursor, pdx_docset *set);

/* For callers of next_geq: fetches together the blocks that these increasing targets fall in, as
 * far as max_blocks allows. Returns how many of the targets are covered. */
size_t pdx_cursor_prefetch(pdx_cursor *cursor, const uint32_t *targets, size_t count);

/* Sets held[i] to whether the list has targets[i]. The targets increase, also from call to call.
 * Only the blocks that they fall in are fetched, neighbours in one read. */
void pdx_cursor_probe(pdx_cursor *cursor, const uint32_t *targets, size_t count, bool *held);

/* From the resident directory, without I/O. A page is a list's share of one block; an inline
 * list has one page. Page p holds documents in [page_start(p), page_start(p + 1)); past the last
 * page, page_start is the segment's document count and page_ordinal the list's length. */

uint32_t pdx_cursor_page_start(const pdx_cursor *cursor, uint32_t page);
uint32_t pdx_cursor_page_ordinal(const pdx_cursor *cursor, uint32_t page);
/* The pages fetched so far. */
uint32_t pdx_cursor_pages_fetched(const pdx_cursor *cursor);

#endif
