#include "analysis/scanner.h"

#include <utf8proc.h>

#include "base/compiler.h"

void pdx_scanner_reset(pdx_scanner *scanner)
{
    scanner->part_at = scanner->part_count = scanner->cluster_count = 0;
    scanner->spelling.size = 0;
    scanner->spelling.hashed = false;
}

void pdx_scanner_feed(pdx_scanner *scanner, pdx_bytes text, bool open_end)
{
    scanner->text = text;
    scanner->at = 0;
    scanner->open_end = open_end;
}

/* Advances *at. A byte that is not UTF-8 reads as a space. */
PDX_INLINE int32_t decode(pdx_bytes text, size_t *at)
{
    int32_t point = text.data[*at];
    utf8proc_ssize_t size = 1;
    if (point >= 0x80)
        size = utf8proc_iterate(text.data + *at, (utf8proc_ssize_t)(text.size - *at), &point);
    *at += size > 0 ? (size_t)size : 1;
    return size > 0 ? point : ' ';
}

PDX_INLINE bool next_char(pdx_scanner *scanner, pdx_char *found)
{
    if (scanner->part_at == scanner->part_count) {
        if (scanner->at == scanner->text.size)
            return false;
        scanner->char_from = scanner->at;
        *found = pdx_char_of(decode(scanner->text, &scanner->at));
        if (found->kind != PDX_CHAR_COMPOUND)
            return true;
        scanner->part_count = pdx_char_expand((int32_t)found->point, scanner->parts);
        scanner->part_at = 0;
    }
    *found = pdx_char_of(scanner->parts[scanner->part_at++]);
    return true;
}

PDX_INLINE void spell(pdx_spelling *spelling, int32_t point)
{
    uint8_t *end = pdx_spelling_end(spelling);
    *end = (uint8_t)point;
    pdx_spelling_advance(spelling, point < 0x80 ? 1 : (size_t)utf8proc_encode_char(point, end));
}

static void spell_normalized(pdx_scanner *scanner)
{
    int32_t points[PDX_MAX_NORMAL_CLUSTER];
    size_t count = pdx_cluster_normalize(scanner->cluster, scanner->cluster_count, points);
    for (size_t i = 0; i < count; i++)
        spell(&scanner->spelling, points[i]);
}

PDX_INLINE void end_cluster(pdx_scanner *scanner)
{
    if (scanner->cluster_normal)
        spell(&scanner->spelling, scanner->cluster[0]);
    else
        spell_normalized(scanner);
    scanner->cluster_count = 0;
}

static bool end_word(pdx_scanner *scanner, pdx_token *word)
{
    end_cluster(scanner);
    *word = scanner->word;
    word->term = pdx_spelling_finish(&scanner->spelling);
    return true;
}

PDX_INLINE void extend_cluster(pdx_scanner *scanner, pdx_char next)
{
    scanner->cluster_normal = next.normal;
    scanner->cluster[scanner->cluster_count++] = (int32_t)next.point;
    scanner->word.until = scanner->at;
}

/* A mark outside a word belongs to the symbol or space before it. */
PDX_INLINE void take_between_words(pdx_scanner *scanner, pdx_char next)
{
    if (next.kind == PDX_CHAR_SEPARATOR || next.kind == PDX_CHAR_MARK)
        return;
    scanner->word.from = scanner->char_from;
    scanner->word.ideograph = next.kind == PDX_CHAR_IDEOGRAPH;
    extend_cluster(scanner, next);
}

PDX_INLINE bool continues_word(const pdx_scanner *scanner, pdx_char next)
{
    return next.kind == PDX_CHAR_MARK ||
           (!scanner->word.ideograph &&
            (next.kind == PDX_CHAR_LETTER || next.kind == PDX_CHAR_JAMO));
}

bool pdx_scanner_next(pdx_scanner *scanner, pdx_token *word)
{
    for (pdx_char next; next_char(scanner, &next);) {
        if (next.kind == PDX_CHAR_IGNORED) {
            scanner->word.until = scanner->at;
        } else if (scanner->cluster_count == 0) {
            take_between_words(scanner, next);
        } else if (continues_word(scanner, next)) {
            if (next.kind == PDX_CHAR_LETTER || scanner->cluster_count == PDX_MAX_CLUSTER)
                end_cluster(scanner);
            extend_cluster(scanner, next);
        } else {
            end_word(scanner, word);
            take_between_words(scanner, next);
            return true;
        }
    }
    return !scanner->open_end && scanner->cluster_count > 0 && end_word(scanner, word);
}

/* Whether the character that starts here ends any word before it. */
static bool is_boundary(pdx_bytes text, size_t at)
{
    if ((text.data[at] & 0xC0) == 0x80)
        return false;
    pdx_char found = pdx_char_of(decode(text, &at));
    return found.kind == PDX_CHAR_SEPARATOR || found.kind == PDX_CHAR_IDEOGRAPH;
}

void pdx_scanner_skip(pdx_scanner *scanner, pdx_bytes text)
{
    size_t after = text.size;
    while (after > 0 && !is_boundary(text, after - 1))
        after--;
    pdx_scanner_feed(scanner, text, true);
    if (after > 0) {
        pdx_scanner_reset(scanner);
        scanner->at = after - 1;
    }
    for (pdx_token word; pdx_scanner_next(scanner, &word);)
        continue;
}
