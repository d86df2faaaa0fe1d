#!/usr/bin/env bash
# Builds the libFuzzer targets of tests/fuzz under the address and undefined-behaviour sanitizers.
# With no arguments it runs each briefly, with a fixed seed and number of runs, as CI does. With a
# name it runs that target until it fails or is stopped, and keeps what it learns in build-fuzz.
# usage: tools/fuzz.sh [NAME [LIBFUZZER-OPTION...]]
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

# A few seconds for each target. A run of `index` writes and opens a whole index, so it gets fewer.
USUAL_RUNS=8000
declare -A RUNS=([index]=600 [documents]=4000 [query]=4000 [parquet]=1500)

# fuzz NAME ARGUMENT...: runs a target from the inputs in tests/fuzz/seeds/NAME.txt. Each line of
# that file is one input, with the escapes of `printf %b`. Lines that start with # are comments,
# and a line @tests/PATTERN stands for the files that match it.
fuzz() {
    local name=$1 line seeds=()
    [ -f "tests/fuzz/seeds/$name.txt" ] || fail "there is no tests/fuzz/seeds/$name.txt"
    while IFS= read -r line; do
        if [[ $line == @tests/* ]]; then
            compgen -G "${line#@}" >"$work/matches" || fail "no file matches ${line#@}"
            mapfile -t -O "${#seeds[@]}" seeds < <(LC_ALL=C sort "$work/matches")
            continue
        fi
        seeds+=("$work/$name-${#seeds[@]}")
        printf %b "$line" >"${seeds[-1]}"
    done < <(grep -v '^#' "tests/fuzz/seeds/$name.txt")
    "build-fuzz/tests/fuzz_$name" -seed_inputs="$(IFS=, && echo "${seeds[*]}")" -timeout=60 \
        -artifact_prefix="build-fuzz/$name-" "${@:2}"
}

install_build_packages libcriterion-dev clang libclang-rt-dev
make_work_directory
configure build-fuzz -DCMAKE_C_COMPILER=clang -DPAIRDEX_FUZZ=ON
compile build-fuzz fuzzers

if [ "$#" -gt 0 ]; then
    mkdir -p "build-fuzz/corpus/$1"
    fuzz "$@" "build-fuzz/corpus/$1"
    exit
fi
for source in tests/fuzz/*.c; do
    name=$(basename "$source" .c)
    runs=${RUNS[$name]:-$USUAL_RUNS}
    # Two features would make equal runs differ. Mutations that copy compared values copy addresses,
    # and the search for leaks after each input is set off by another thread's allocations. Leaks are
    # still found when the target exits.
    (fuzz "$name" -seed=1 -runs="$runs" -use_cmp=0 -detect_leaks=0) 2>"$work/log" || {
        tail -n 100 "$work/log" >&2
        fail "the target '$name' failed"
    }
    echo "$name: $(grep -oP 'DONE +\Kcov: \d+' "$work/log") after $runs runs"
done
