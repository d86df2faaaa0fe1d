/* The part of scanning that all kinds of analyzer share: starting a document, going on to its next
 * text, and passing over a text to reach the state at its end. The kinds find the tokens. */
#include "analysis/scanner.h"

#include "base/assert.h"

void pdx_scanner_reset(pdx_scanner *scanner, const pdx_analyzer_kind *kind)
{
    scanner->kind = kind;
    scanner->position = 0;
    scanner->pending = false;
    scanner->spelling.size = 0;
    scanner->spelling.hashed = false;
    memset(scanner->state, 0, sizeof scanner->state);
}

void pdx_scanner_feed(pdx_scanner *scanner, pdx_bytes text, bool open_end)
{
    PDX_ASSERT(scanner->kind != NULL);
    scanner->text = text;
    scanner->at = 0;
    scanner->open_end = open_end;
}

void pdx_scanner_skip(pdx_scanner *scanner, pdx_bytes text)
{
    pdx_scanner_feed(scanner, text, true);
    size_t boundary = scanner->kind->last_boundary(scanner);
    PDX_ASSERT(boundary <= text.size);
    if (boundary > 0) {
        pdx_scanner_reset(scanner, scanner->kind);
        scanner->at = boundary;
    }
    for (pdx_token token; pdx_scanner_next(scanner, &token);)
        continue;
}
