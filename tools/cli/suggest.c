/* Picks the known name to suggest for a mistyped one. A name qualifies if at most about a third of
 * it must be edited (the optimal string alignment distance), or if one of the two begins with the
 * other. The smallest distance wins. */
#include "suggest.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 32 };

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours cost 1 each; case costs nothing. */
static size_t edit_distance(pairdex_text a, pairdex_text b)
{
    size_t cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= LONGEST; i++)
        cost[i][0] = cost[0][i] = i;
    for (size_t i = 1; i <= a.size; i++)
        for (size_t j = 1; j <= b.size; j++) {
            size_t change = tolower((unsigned char)a.data[i - 1]) != b.data[j - 1];
            size_t best =
                least(cost[i - 1][j - 1] + change, least(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a.data[i - 1] == b.data[j - 2] && a.data[i - 2] == b.data[j - 1])
                best = least(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    return cost[a.size][b.size];
}

void cli_suggest_offer(cli_suggestion *suggestion, const char *name, size_t size_bytes)
{
    pairdex_text typed = suggestion->typed, known = {name, size_bytes};
    if (typed.size > LONGEST || known.size > LONGEST)
        return;
    size_t distance = edit_distance(typed, known), common = least(typed.size, known.size);
    bool near = distance <= (known.size + 1) / 3;
    bool abbreviated = common >= 3 && memcmp(typed.data, name, common) == 0;
    if ((near || abbreviated) &&
        (suggestion->best.data == NULL || distance < suggestion->distance)) {
        suggestion->best = known;
        suggestion->distance = distance;
    }
}

const char *cli_suggest_hint(cli_suggestion *suggestion, const char *prefix)
{
    if (suggestion->best.data != NULL)
        (void)snprintf(suggestion->hint, sizeof suggestion->hint, "; did you mean '%s%.*s'?",
                       prefix, (int)suggestion->best.size, suggestion->best.data);
    return suggestion->hint;
}
