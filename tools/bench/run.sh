#!/usr/bin/env bash
# Installs what is missing, builds Pairdex, makes the corpora, measures Pairdex beside its peers
# and rewrites the tables of docs/performance.md and the README. --help lists the options.
# Lucene also needs a JDK 21 or newer, and Tantivy Rust 1.88 or newer; Debian 12 has neither.
set -euo pipefail
caller=$PWD
# shellcheck source=tools/common.sh
source "$(dirname "$0")/../common.sh"

install_build_packages python3 python3-matplotlib python3-venv maven libroaring-dev fio \
    libopenmpi-dev openmpi-bin xz-utils
if [[ " $* " != *" --pairdex"* && " $* " != *" --help "* ]]; then
    apt-cache show dict-gcide >/dev/null 2>&1 || as_root apt-get -qq update
    configure build
    compile build pairdex pairdex_shared pairdex-mpi
fi
top=$PWD
cd "$caller"
exec /usr/bin/python3 "$top/tools/bench/bench.py" "$@"
