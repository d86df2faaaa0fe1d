# shellcheck shell=bash
# Sourced by the scripts beside it. It moves to the top of the checkout.
cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 1

# The scripts install Debian's tools, so those must be the ones that run. A python3, mypy or cmake
# from pyenv, conda or pip that comes earlier in PATH has other versions and other modules.
[ ! -e /etc/debian_version ] || PATH=/usr/bin:$PATH

# step TITLE. Prints a heading, with the time since the script began.
step() {
    printf '\n== %s (at %d s)\n' "$1" "$SECONDS"
}

fail() {
    printf '%s: %s\n' "${0##*/}" "$1" >&2
    exit 1
}

# expect WHAT GOT WANTED
expect() {
    [ "$2" = "$3" ] || fail "$1 gave '${2:0:2000}', not '$3'"
}

# Makes the directory $work, which is removed when the script ends.
make_work_directory() {
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        fail "not root, and there is no sudo. Run this as root, then try again: $*"
    fi
}

# Installs those of the named Debian packages that are missing.
install_packages() {
    local package missing=()
    command -v dpkg-query >/dev/null || {
        echo "This is not Debian. Going on in the hope that you have the equivalents of: $*" >&2
        return
    }
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    [ "${#missing[@]}" -gt 0 ] || return 0
    step "Installing ${missing[*]}"
    as_root sh -c "apt-get -qq update && DEBIAN_FRONTEND=noninteractive \
apt-get -qq -o DPkg::Lock::Timeout=300 install --no-install-recommends ${missing[*]}" >/dev/null
}

# Installs what building the program needs, and the packages named.
install_build_packages() {
    local packages
    mapfile -t packages <packaging/build-packages.txt
    install_packages "${packages[@]}" "$@"
}

# Compilers run about a tenth faster on huge pages. Tests must not, since they measure memory.
ON_HUGE_PAGES=(env GLIBC_TUNABLES=glibc.malloc.hugetlb=1)

# configure DIRECTORY [OPTION...]. A new directory uses Ninja; an old one keeps its generator.
configure() {
    local directory=$1
    shift
    CMAKE_GENERATOR=Ninja cmake -S . -B "$directory" --log-level=WARNING "$@" >/dev/null
}

# compile DIRECTORY [TARGET...]. Off a terminal it prints diagnostics only.
compile() {
    local command=("${ON_HUGE_PAGES[@]}" cmake --build "$1" --parallel "$(nproc)" --target)
    shift
    if [ -t 1 ]; then
        "${command[@]}" "${@:-all}"
    else
        "${command[@]}" "${@:-all}" | sed -E '/^(\[[0-9 /%]+\]|ninja: no work)/d'
    fi
}
