/* Opens a term dictionary: loads its codes and keys, and on request all its blocks. */
#include "index/termdict/termdict.h"

#include "base/memory.h"

static bool index_keys(pdx_termdict *termdict, pdx_extent extent, pdx_error *err)
{
    pdx_scan scan = pdx_scan_of(termdict->key_bytes, extent.size_bytes);
    termdict->keys = pdx_alloc_array(termdict->block_count, sizeof *termdict->keys, err);
    termdict->key_heads = pdx_alloc_array(termdict->block_count, sizeof *termdict->key_heads, err);
    if (termdict->keys == NULL || termdict->key_heads == NULL)
        return false;
    for (size_t i = 0; i < termdict->block_count; i++) {
        termdict->keys[i] = scan.at;
        const uint8_t *key = pdx_scan_bytes(&scan, 1U + *scan.at);
        if (key != NULL)
            termdict->key_heads[i] = pdx_term_head((pdx_bytes){key + 1, key[0]});
    }
    termdict->resident_bytes +=
        extent.size_bytes +
        termdict->block_count * (sizeof *termdict->keys + sizeof *termdict->key_heads);
    return (!scan.bad && scan.at == scan.end) ||
           pdx_damaged(termdict->file, extent.first_block,
                       "the term dictionary's keys are malformed", err);
}

/* Inverts the decoding tables of text, so that a search can encode the term that it looks for. An
 * entry's index is its code only if no bits are left over. */
static bool invert_tables(pdx_termdict *termdict, pdx_error *err)
{
    size_t size_bytes = (size_t)PDX_BYTE_CLASSES * PDX_SYMBOLS * sizeof *termdict->follow_codes;
    termdict->follow_codes = pdx_alloc(size_bytes, err);
    termdict->resident_bytes += size_bytes;
    for (size_t class = 0; termdict->follow_codes != NULL && class < PDX_BYTE_CLASSES; class ++)
        for (uint32_t code = 0; code < 1 << PDX_SYMBOL_BITS; code++) {
            uint32_t entry = pdx_symbol_entry(termdict->tables, PDX_TERM_FOLLOW + class, code);
            if (entry != 0 && code >> (entry & 15) == 0)
                termdict->follow_codes[class * PDX_SYMBOLS + (entry >> 4)] =
                    (uint16_t)(code << 4 | (entry & 15));
        }
    return termdict->follow_codes != NULL;
}

bool pdx_termdict_open(pdx_termdict *termdict, pdx_block_file *file,
                       pdx_index_options index_options, const pdx_termdict_summary *summary,
                       pdx_error *err)
{
    *termdict = (pdx_termdict){file, summary->blocks, index_options,
                               .block_count = summary->blocks.size_bytes / file->payload_bytes};
    if (!pdx_block_file_holds(file, summary->blocks) ||
        summary->blocks.size_bytes % file->payload_bytes != 0)
        return pdx_damaged(file, summary->blocks.first_block,
                           "the term dictionary is described wrongly", err);
    termdict->tables =
        pdx_symbols_load(file, summary->codes, PDX_TERM_CONTEXTS, &termdict->resident_bytes, err);
    if (termdict->tables != NULL && invert_tables(termdict, err))
        termdict->key_bytes = pdx_block_file_load(file, summary->keys, err);
    return termdict->key_bytes != NULL && index_keys(termdict, summary->keys, err);
}

bool pdx_termdict_load(pdx_termdict *termdict, pdx_error *err)
{
    PDX_ASSERT(termdict->blocks == NULL);
    termdict->blocks = pdx_block_file_load_blocks(termdict->file, termdict->extent.first_block,
                                                  termdict->block_count, err);
    termdict->resident_bytes += pdx_termdict_load_bytes(termdict);
    return termdict->blocks != NULL;
}

void pdx_termdict_close(pdx_termdict *termdict)
{
    pdx_free(termdict->tables);
    pdx_free(termdict->follow_codes);
    pdx_free(termdict->key_heads);
    pdx_free(termdict->key_bytes);
    pdx_free((void *)termdict->keys);
    pdx_free(termdict->blocks);
    *termdict = (pdx_termdict){0};
}

bool pdx_termdict_find(const pdx_termdict *termdict, pdx_fetch *fetch, pdx_bytes term,
                       pdx_term_info *info, pdx_error *err)
{
    pdx_term_iterator iterator;
    bool found = false;
    pdx_term_iterator_open(&iterator, termdict, fetch, false);
    bool ok = pdx_term_iterator_find(&iterator, term, &found, err);
    if (found)
        *info = *pdx_term_iterator_info(&iterator);
    else
        info->list.length = 0;
    pdx_term_iterator_close(&iterator);
    return ok;
}
