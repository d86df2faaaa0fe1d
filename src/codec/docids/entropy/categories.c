/* Lists the categories. The writer and the reader both derive them from the number of rules of
 * each magnitude. */
#include "codec/docids/entropy/categories.h"

#include "base/assert.h"

static void add_category(pdx_categories *categories, uint32_t base, unsigned raw_bits,
                         unsigned magnitude)
{
    PDX_ASSERT(categories->count + 1 < PDX_MAX_CATEGORIES);
    static const uint8_t contexts[] = {0, 1, 2, 3, 3, 4, 4, 5, 5, 5};
    categories->bases[categories->count] = base;
    categories->raw_bits[categories->count] = (uint8_t)raw_bits;
    categories->contexts[categories->count++] =
        magnitude < sizeof contexts ? contexts[magnitude] : PDX_AFTER_CONTEXTS - 1;
}

void pdx_categories_define(pdx_categories *categories)
{
    categories->count = 0;
    add_category(categories, 1, 0, 0);
    for (unsigned magnitude = 1; magnitude < PDX_MAGNITUDES; magnitude++) {
        add_category(categories, 2U << (magnitude - 1), magnitude - 1, magnitude);
        add_category(categories, 3U << (magnitude - 1), magnitude - 1, magnitude);
    }
    uint32_t first_symbol = PDX_RULE;
    for (unsigned magnitude = 0; magnitude < PDX_MAGNITUDES; magnitude++) {
        uint32_t size = categories->group_sizes[magnitude];
        categories->first_categories[magnitude] = categories->count;
        /* The ranks 0, 1-2, 3-6 and so on each share a category. The last may have fewer. */
        for (uint32_t rank = 0; rank < size; rank = 2 * rank + 1) {
            uint32_t last = 2 * rank < size ? 2 * rank : size - 1;
            add_category(categories, first_symbol + rank, pdx_bit_width(last - rank), magnitude);
        }
        first_symbol += size;
    }
}
