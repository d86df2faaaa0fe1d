#!/usr/bin/env bash
# Installs what is missing, builds build/pairdex, indexes the GNU Collaborative International
# Dictionary of English (Debian's dict-gcide), runs 10,000 queries and shows their block counts.
# Then it indexes the text too, and shows a ranked query with its snippets.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

demo=build/demo

show() {
    printf '\n$ %s\n' "${*@Q}" | sed -E "s/'([^' ]+)'/\1/g"
    "$@"
}

install_build_packages python3
step "Building build/pairdex"
configure build
compile build pairdex

if [ ! -s $demo/gcide.queries ]; then
    step "Making the collection and its queries"
    apt-cache show dict-gcide >/dev/null 2>&1 || as_root apt-get -qq update
    python3 tools/bench/make_corpus.py gcide $demo
fi

step "Indexing and searching"
show build/pairdex build -f -S 64M $demo/gcide.idx $demo/gcide.tsv
show build/pairdex query $demo/gcide.idx 'whale AND (harpoon OR blubber) -oil' --explain --quiet
show build/pairdex query $demo/gcide.idx -q $demo/gcide.queries --count --cache 0 \
    -o $demo/counts.tsv --io-stats $demo/blocks.tsv
printf '\nThe first rows of %s:\n' $demo/blocks.tsv
awk -F '\t' 'NR <= 11 { printf "%5s %7s %7s %12s %17s %6s %11s %7s\n", $1, $2, $3, $4, $7, $9, $10, $11 }' \
    $demo/blocks.tsv

step "Ranking, with snippets"
show build/pairdex build -f -S 64M --freqs --store --stem english $demo/text.idx $demo/gcide.tsv
show build/pairdex query $demo/text.idx --top 5 --snippets 'spear for hunting whales'
