#!/usr/bin/env bash
# Writes tests/compat/vN: tiny indexes of the current format version N. There is one for each codec,
# with positions, two segments and deletions, and one for each further kind of data. Run it once
# for each new format version.
# The fixtures of a released version must never change, so replacing any takes --force.
# usage: tools/make-fixtures.sh [--force]
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

# Documents $1 to $2. tests/compat holds the answers that follow from these rules.
documents() {
    seq "$1" "$2" | awk '{
        n = $1
        text = "all w" n % 97
        if (n % 2 == 0) text = text " even"
        if (n * n * n % 1009 % 3 == 0) text = text " cubic"
        if (n % 10 == 0) text = text " red fox"
        if (n % 10 == 5) text = text " fox red"
        if (n % 401 == 0) text = text " rare"
        if (n == 77) text = text " Straße"
        for (i = 0; n % 13 == 0 && i <= n % 5; i++) text = text " echo"
        print "d" n "\t" text
    }'
}

make_index() {
    local index=$work/$1
    documents 1 2000 | build/pairdex build "$index" - --format tsv --codec "$@" --positions \
        --block-size 512 --quiet
    documents 2001 2100 | build/pairdex add "$index" - --format tsv --quiet
    seq -f 'd%g' 150 150 2100 | build/pairdex delete "$index" --ids - --quiet
}

# Fields, stored text and Anserini's analyzer, in two segments with deletions.
make_fields() {
    seq 320 | awk '{ printf "{\"id\":\"d%d\",\"title\":\"Running dogs t%d\",", $1, $1 % 7
                     printf "\"text\":\"body w%d\",\"url\":\"u/%d\"}\n", $1 % 97, $1 }' >"$work/.records"
    head -n 300 "$work/.records" | build/pairdex build "$work/fields" - --fields title,text \
        --store-field url --analyzer anserini --positions --block-size 512 --quiet
    tail -n 20 "$work/.records" | build/pairdex add "$work/fields" - --quiet
    build/pairdex delete "$work/fields" d150 d310 --quiet
}

# Twenty pages in about 100 versions each, mixed: a name order, edits of positions, deltas of text.
make_versions() {
    seq 2000 | awk '{
        text = "all"
        for (i = 0; i < 100; i++) if (i != $1 % 97 + 20) text = text " f" $1 ^ 3 % 10007 % 20 "w" i
        print "page/" $1 "\t" text
    }' | build/pairdex build "$work/versions" - --format tsv --reorder --positions --store \
        --block-size 512 --quiet
}

make_impacts() {
    seq 299 | awk '{ printf "{\"id\":\"d%d\",\"vector\":{\"rising\":%s,\"##flat\":0.5}}\n", $1, $1 / 4 }' |
        build/pairdex build "$work/impacts" - --impacts --block-size 512 --quiet
}

configure build
compile build pairdex
make_work_directory
make_index repair
make_index repair-fixed --sampling b:8 --bitmaps paper
make_index vbyte --sampling a:2 --bitmaps off
make_index rice --sampling none --stem english --stop-words <(echo the)
make_fields
make_versions
make_impacts
printf 'a\tthe C++ getUser café\n' | build/pairdex build "$work/code" - --format tsv --analyzer code \
    --fold-accents --stop-words english --block-size 512 --quiet

target=tests/compat/v$(build/pairdex stats "$work/repair" | awk '$1 == "format_version" { print $2 }')
[ ! -e "$target" ] || [ "${1:-}" = --force ] || fail "$target exists; --force replaces it"
rm -rf "$target"
mkdir -p "$target"
cp -r "$work"/* "$target"
du -sb "$target"/*
