/* The shares of each phase fit the usable memory, under any cap. */
#include "base/budget.h"
#include "support/scratch.h"

Test(budget, the_shares_of_a_build_fit_together)
{
    for (size_t cap = PDX_LEAST_MEMORY; cap < (size_t)1 << 40; cap += cap / 7) {
        size_t usable = pdx_budget_usable(cap), writer = PDX_BUDGET_WRITER_BYTES;
        pdx_segment_budget plan = pdx_budget_segment(usable);
        pdx_parse_budget parse = pdx_budget_parse(plan.parse_bytes);
        pdx_encode_budget encode = pdx_budget_encode(plan.encode_bytes);
        cr_assert_leq(writer + parse.reader_bytes + parse.rest_bytes, usable);
        cr_assert_leq(writer + plan.import_reader_bytes + plan.import_sorter_bytes, usable);
        cr_assert_geq(plan.import_sorter_bytes, PDX_MIB);
        cr_assert_leq(2 * writer + plan.lengths_bytes + plan.run_merge_bytes, usable);
        cr_assert_leq(2 * writer + plan.lengths_bytes + pdx_share_bytes(plan.merge_sources),
                      usable);
        cr_assert_leq(writer + encode.pair_table_bytes + encode.choice_bytes + encode.rules_bytes +
                          encode.chunks_bytes,
                      usable);
    }
}

Test(budget, a_refusal_names_a_cap_that_is_enough)
{
    for (uint64_t size = 20 * PDX_MIB; size < (uint64_t)1 << 40; size += size / 5) {
        pdx_share share = pdx_budget_read(pdx_budget_usable(PDX_LEAST_MEMORY)).exported_index;
        size_t cap = pdx_share_cap_mib(share, size) * PDX_MIB;
        cr_assert_not(pdx_share_holds(share, size));
        cr_assert(pdx_share_holds(pdx_budget_read(pdx_budget_usable(cap)).exported_index, size));
        share = pdx_budget_read(pdx_budget_usable(cap - 2 * PDX_MIB)).exported_index;
        cr_assert_not(pdx_share_holds(share, size));
    }
}
