#!/usr/bin/env bash
# Installs what is missing, then builds and runs the tests. `all` runs every stage, as CI does.
# CONTRIBUTING.md says what each stage checks.
# usage: tools/test.sh [all | STAGE...]
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

STAGES=(style tidy plain address thread fuzz release python tutorial)

# The Debian packages that each stage needs beyond those of a build.
TEST_PACKAGES='libcriterion-dev libopenmpi-dev openmpi-bin time'
declare -A PACKAGES=(
    [style]='clang-format flake8 mypy python3-numpy shellcheck'
    [plain]=$TEST_PACKAGES
    [tidy]="$TEST_PACKAGES clang-tidy libroaring-dev python3-dev patchelf"
    [address]=$TEST_PACKAGES
    [thread]=$TEST_PACKAGES
    [fuzz]='libcriterion-dev clang libclang-rt-dev'
    [release]='dpkg-dev file groff-base'
    [python]='python3-dev python3-venv'
    [tutorial]=python3
)

# These builds have assertions, so they stay out of build/, which is measured and installed.
CHECKED=(-DPAIRDEX_TESTS=ON -DPAIRDEX_WERROR=ON)

# Tests, fuzz targets and scripts that have passed or been skipped so far. A failure ends the run.
passed=0
skipped=0

# check COMMAND...: runs a check that counts as one test.
check() {
    "$@"
    passed=$((passed + 1))
}

# The project's files whose names match a pattern, each followed by a NUL.
files() {
    find . \( -path './build*' -o -name '.git' -o -name '.mypy_cache' \) -prune -o \
        -type f -name "$1" -print0 | sort -z
}

# tally REPORT...: counts the tests in Criterion's TAP reports, and names those that were skipped.
tally() {
    local line
    while read -r line; do
        if [[ $line == 'ok - '*'# SKIP'* ]]; then
            echo "Skipped: ${line#ok - }"
            skipped=$((skipped + 1))
        else
            passed=$((passed + 1))
        fi
    done < <(grep -h '^ok - ' "$@")
}

# run_tests DIRECTORY
run_tests() {
    rm -f "$1"/tests/*.tap
    ctest --test-dir "$1" --output-on-failure --no-tests=error --parallel "$(nproc)"
    tally "$1"/tests/*.tap
}

stage_style() {
    step "Layers, links, clang-format, flake8, mypy, shellcheck"
    check python3 tools/checks/layers.py
    check python3 tools/checks/links.py
    files '*.[ch]' | xargs -0 clang-format --dry-run --Werror
    files '*.py' | xargs -0 flake8
    files '*.py' | xargs -0 dirname -z | sort -zu | grep -zvx ./python/tests |
        MYPYPATH=tools/bench xargs -0 -n 1 mypy --strict --ignore-missing-imports \
            --enable-incomplete-feature=Unpack
    { files '*.sh'; files '*.bash'; printf '.ci/run\0'; } | xargs -0 shellcheck -x
}

stage_plain() {
    step "Tests"
    configure build-test "${CHECKED[@]}"
    compile build-test
    run_tests build-test
}

stage_tidy() {
    step "clang-tidy"
    configure build-tidy "${CHECKED[@]}" -DPAIRDEX_PYTHON=ON
    files '*.c' |
        "${ON_HUGE_PAGES[@]}" nice xargs -0 -n 4 -P "$(nproc)" clang-tidy --quiet -p build-tidy 2>&1 |
        sed -E '/^[0-9]+ warnings? generated\.$/d'
}

# clang-tidy takes the longest, so it runs beside the later stages and fills the cores they leave idle.
# It has a process group of its own, by which a failure of another stage ends it.
begin_tidy() {
    mkdir -p build-tidy
    set -m
    stage_tidy </dev/null >build-tidy/log 2>&1 &
    tidy=$!
    set +m
    trap 'kill -- "-$tidy" 2>/dev/null || true' EXIT
}

end_tidy() {
    local status=0
    wait "$tidy" || status=$?
    cat build-tidy/log
    return "$status"
}

stage_address() {
    step "Tests under AddressSanitizer and UndefinedBehaviorSanitizer"
    configure build-san "${CHECKED[@]}" -DPAIRDEX_SANITIZE=address,undefined
    compile build-san
    run_tests build-san
}

# Criterion cannot start under ThreadSanitizer, so the plain tests drive a sanitized program.
stage_thread() {
    step "The threaded paths under ThreadSanitizer"
    configure build-test "${CHECKED[@]}"
    compile build-test test_cli
    configure build-thread -DPAIRDEX_WERROR=ON -DPAIRDEX_SANITIZE=thread
    compile build-thread pairdex shared_index
    local suite suites=(threads update)
    PAIRDEX_TEST_PROGRAM_DIR=$PWD/build-thread TSAN_OPTIONS=halt_on_error=1 \
        build-test/tests/test_cli --filter "@($(IFS='|' && echo "${suites[*]}"))/*" \
        --tap=build-thread/cli.tap
    for suite in "${suites[@]}"; do
        # Criterion succeeds when a filter matches nothing.
        grep "^ok - $suite::" build-thread/cli.tap >build-thread/suite.tap ||
            fail "tests/cli has no suite '$suite'"
        tally build-thread/suite.tap
    done
}

stage_fuzz() {
    step "Every fuzz target, briefly"
    check bash tools/fuzz.sh
}

stage_release() {
    step "Installed copies"
    configure build -DPAIRDEX_WERROR=ON
    check bash tools/check-release.sh
}

# The wheel is built from the sdist, and tested as it is installed, outside the checkout.
stage_python() {
    step "The Python package"
    local home=$PWD/build-python wheels
    local pip=("$home/venv/bin/pip" --quiet --disable-pip-version-check)
    [ -x "${pip[0]}" ] || python3 -m venv "$home/venv"
    "${pip[@]}" install --no-compile --requirement python/tests/requirements.txt
    rm -rf "$home/dist"
    "$home/venv/bin/python" -m build --outdir "$home/dist" \
        --config-setting cmake.define.PAIRDEX_WERROR=ON >"$home/log" 2>&1 ||
        fail "the package does not build: $(tail -n 60 "$home/log")"
    wheels=("$home"/dist/*.whl)
    "${pip[@]}" install --force-reinstall --no-deps "${wheels[0]}"
    "${pip[@]}" install --no-compile "${wheels[0]}[pyterrier]"
    (cd "$home" && venv/bin/pytest --quiet -p no:cacheprovider ../python/tests) | tee "$home/log"
    passed=$((passed + $(grep -oP '\d+(?= passed)' "$home/log")))
}

stage_tutorial() {
    step "The demo and the tutorial"
    check python3 tools/checks/tutorial.py docs/tutorial.md
}

stages=("${@:-plain}")
[ "$*" != all ] || stages=("${STAGES[@]}")
packages=()
for stage in "${stages[@]}"; do
    declare -F "stage_$stage" >/dev/null ||
        fail "there is no stage '$stage'. Give 'all' alone, or some of: ${STAGES[*]}"
    read -ra needed <<<"${PACKAGES[$stage]}"
    packages+=("${needed[@]}")
done
mapfile -t packages < <(printf '%s\n' "${packages[@]}" | sort -u)
install_build_packages "${packages[@]}"
for stage in "${stages[@]}"; do
    if [ "$stage" = tidy ] && [ "${#stages[@]}" -gt 1 ]; then
        begin_tidy
    else
        "stage_$stage"
    fi
done
[ -z "${tidy:-}" ] || end_tidy
step Done
((passed + skipped == 0)) || echo "$passed passed, 0 failed, $skipped skipped"
