#include "base/memory.h"
#include "codec/cursor/cursor_state.h"

static bool load_model(pdx_lists *lists, pdx_extent extent, pdx_error *err)
{
    if (!pdx_codec_has_grammar(lists->settings.codec))
        return true;
    uint8_t *stored = pdx_block_file_load(lists->file, extent, err);
    bool ok = false;
    if (stored == NULL)
        return false;
    if (lists->settings.codec == PDX_CODEC_REPAIR_FIXED) {
        ok = pdx_forest_load(&lists->forest, stored, extent.size_bytes, lists->documents,
                             lists->settings.ordinals, err);
    } else {
        ok = pdx_entropy_tables_load(&lists->entropy, stored, extent.size_bytes, lists->documents,
                                     err);
        pdx_free(stored);
    }
    return ok || pdx_damaged(lists->file, extent.first_block, "the dictionary is malformed", err);
}

static bool load(pdx_lists *lists, const pdx_list_summary *summary, pdx_error *err)
{
    pdx_block_file *file = lists->file;
    const pdx_list_settings *settings = &lists->settings;
    bool valued = settings->sampling == PDX_SAMPLING_A || settings->sampling == PDX_SAMPLING_B;
    if (summary->first_block > file->blocks ||
        summary->list_blocks > file->blocks - summary->first_block ||
        summary->directory_bytes !=
            summary->list_blocks * lists->directory_step * sizeof(uint32_t) ||
        lists->documents > PDX_MAX_SEGMENT_DOCUMENTS || settings->codec > PDX_CODEC_RICE ||
        settings->sampling > PDX_SAMPLING_B || (valued && settings->sampling_value == 0))
        return pdx_damaged(file, summary->first_block, "the lists are described wrongly", err);
    pdx_extent model = {summary->first_block + summary->list_blocks, summary->model_bytes};
    pdx_extent directory = {model.first_block +
                                pdx_blocks_for(model.size_bytes, file->payload_bytes),
                            summary->directory_bytes};
    lists->walks = pdx_walks_for(settings->codec);
    if (load_model(lists, model, err))
        lists->directory = (void *)pdx_block_file_load(file, directory, err);
    return lists->directory != NULL;
}

pdx_lists *pdx_lists_open(struct pdx_block_file *file, const pdx_list_settings *settings,
                          uint32_t documents, const pdx_list_summary *summary, pdx_error *err)
{
    pdx_lists *lists = pdx_alloc(sizeof *lists, err);
    if (lists == NULL)
        return NULL;
    lists->file = file;
    lists->settings = *settings;
    lists->documents = documents;
    lists->first_block = summary->first_block;
    lists->blocks = summary->list_blocks;
    lists->directory_step = settings->ordinals ? 2 : 1;
    if (load(lists, summary, err))
        return lists;
    pdx_lists_close(lists);
    return NULL;
}

void pdx_lists_close(pdx_lists *lists)
{
    if (lists == NULL)
        return;
    pdx_entropy_tables_free(&lists->entropy);
    pdx_forest_free(&lists->forest);
    pdx_free(lists->directory);
    pdx_free(lists);
}

size_t pdx_lists_resident_bytes(const pdx_lists *lists)
{
    return sizeof *lists + lists->blocks * lists->directory_step * sizeof(uint32_t) +
           pdx_entropy_tables_bytes(&lists->entropy) + pdx_forest_bytes(&lists->forest);
}
