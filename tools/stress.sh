#!/usr/bin/env bash
# The limit cases that are too big for CI, each under -S 32M and `ulimit -n 32`. They take a few
# minutes and about 3 GB under $TMPDIR, and check the answers and the peak RSS.
# usage: tools/stress.sh [runs] [words] [document] [matches] [queries] [refusals]
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

pairdex=$PWD/build/pairdex

# Runs pairdex under the limits, and leaves its peak RSS in the file `kib`.
capped() {
    (ulimit -n 32 && exec time -o usage -f '%M %e' "$pairdex" "$@" -S 32M --quiet) || return
    local kib seconds
    read -r kib seconds <usage
    echo "$kib" >kib
    echo "  $1: $seconds s, $kib KiB" >&2
    ((kib <= 32768)) || touch over-cap
}

field() {
    grep -oP "\"$1\":\\K[0-9]+" report
}

# repeat TEXT BYTES
repeat() {
    { yes "$1" || true; } | { tr -d '\n' || true; } | head -c "$2"
}

twenty_a_line() {
    paste -d ' ' - - - - - - - - - - - - - - - - - - - -
}

case_runs() {
    for _ in {1..20}; do seq 4000000; done | twenty_a_line |
        capped build index - --format lines --json >report
    echo "  $(field runs) runs, $(field merge_passes) merge passes"
    (($(field runs) >= 200)) || fail "the input made only $(field runs) runs"
    expect postings "$(field postings)" 80000000
    expect "the queries" "$(capped query index --count '1 20' '20 21' 4000000)" $'1\t20\n2\t0\n3\t20'
    capped verify index >/dev/null
}

case_words() {
    seq 20000000 | twenty_a_line | capped build index - --format lines --json >report
    expect terms "$(field terms)" 20000000
    expect "the queries" "$(seq 1 997 20000000 | capped query index --count | cut -f 2 | uniq)" 1
    expect "a prefix" "$(capped query index --count '1999*')" $'1\t560'
    expect "the term dictionary" "$(capped terms index | wc -l)" 20000000
}

case_document() {
    {
        printf 'small\tlast first\nhuge\tfirst '
        repeat 'to be or not to be that is the question ' 1000000000
        printf ' very last\nafter\tquestion\n'
    } >huge.tsv
    capped build plain huge.tsv
    expect "the query" "$(capped query plain 'first last' question)" $'1\tsmall\n1\thuge\n2\thuge\n2\tafter'
    capped build index huge.tsv --positions
    expect "the phrases" "$(capped query index '"question very last"' '"last first"')" $'1\thuge\n2\tsmall'
}

case_matches() {
    seq 20000000 | sed 's/$/\tall/' | capped build index - --format tsv
    capped query index all | cut -f 2 | cmp - <(seq 20000000)
    seq 2 2 20000000 | capped delete index --ids -
    capped merge index
    capped query index all | cut -f 2 | cmp - <(seq 1 2 20000000)
}

case_queries() {
    seq 1000000 | twenty_a_line | capped build index - --format lines
    seq 200000 | capped query index --count --cache 1M --io-stats stats >counts
    local before
    before=$(<kib)
    rm counts
    # The last query is held back until answers have appeared.
    { seq 999999 && timeout 60 sh -c 'until [ -s counts ]; do sleep 1; done' && echo 1; } |
        capped query index --count --cache 1M --io-stats stats >counts
    expect "the counts" "$(cut -f 2 counts | uniq -c | xargs)" '1000000 1'
    expect "--io-stats" "$(wc -l <stats)" 1000001
    (($(<kib) < before + 1024)) || fail "memory grew from $before to $(<kib) KiB"
}

# refused WORD ARGUMENT...: the command fails within seconds, and its message holds the word.
refused() {
    local status=0
    timeout 10 "$pairdex" "${@:2}" -S 32M --quiet >/dev/null 2>said || status=$?
    echo "  $(cut -c -200 said)"
    if ((status != 1)) || ! grep -qiE "$1" said; then
        fail "status $status for: ${*:2}"
    fi
}

case_refusals() {
    { printf '{"id":"a","text":"b","deep":' && repeat '[' 50000000; } >deep.jsonl
    refused 'deep|nest' build index deep.jsonl --strict
    { repeat x 50000000 && printf '\ttext\n'; } >id.tsv
    refused '\bid\b' build index id.tsv --format tsv --strict
    echo word | capped build index - --format lines
    { repeat '(' 100000 && printf word && repeat ')' 100000; } >nested
    refused 'deep|nest' query index -q nested
    repeat 'word ' 50000000 >long
    refused 'long|exceed' query index -q long --strict
}

cases=("$@")
[ "$#" -gt 0 ] || cases=(runs words document matches queries refusals)
install_build_packages time
configure build
compile build pairdex
make_work_directory
for name in "${cases[@]}"; do
    declare -F "case_$name" >/dev/null || fail "there is no case '$name'"
    step "$name"
    mkdir "$work/case"
    cd "$work/case"
    "case_$name"
    [ ! -e over-cap ] || fail "a command of the case '$name' went over the cap"
    rm -rf "$work/case"
done
step "All cases hold"
