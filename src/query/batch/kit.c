/* Makes the parts of a kit when they are first needed, and frees them. */
#include "query/batch/kit.h"

#include "base/memory.h"
#include "index/store/text_reader.h"

bool pdx_worker_tools_read_text(pdx_worker_tools *tools, pdx_error *err)
{
    if (tools->text == NULL)
        tools->text = pdx_text_reader_create(&tools->fetch, false, err);
    return tools->text != NULL;
}

void pdx_worker_tools_free(pdx_worker_tools *tools)
{
    pdx_text_reader_free(tools->text);
    pdx_tokenizer_free(tools->tokenizer);
    pdx_arena_free(&tools->arena);
    pdx_fetch_close(&tools->fetch);
}

bool pdx_kit_open_ring(pdx_kit *kit, unsigned depth, int *refusal, pdx_error *err)
{
    if (kit->ring != NULL && kit->depth == depth && pdx_ring_failure(kit->ring) == 0)
        return true;
    pdx_ring_close(kit->ring);
    kit->ring = NULL;
    kit->depth = depth;
    return pdx_ring_open(depth, &kit->ring, refusal, err);
}

void pdx_kits_free(pdx_kit *kits)
{
    for (pdx_kit *next = NULL; kits != NULL; kits = next) {
        next = kits->next;
        pdx_standby_end(&kits->standby);
        pdx_ring_close(kits->ring);
        pdx_worker_tools_free(&kits->tools);
        pdx_free(kits);
    }
}
