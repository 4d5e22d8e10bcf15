# shellcheck shell=bash
# What the scripts share. Sourcing it moves to the top of the repository.
set -euo pipefail

cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD
# Everything that the scripts build or download goes here.
work=${SICP2MQTT_WORK:-$root/build-scripts}
jobs=$(nproc)
PATH=$PATH:/usr/sbin

step() {
    printf '\n== %s\n' "$*" >&2
}

die() {
    printf 'error: %s\n' "$*" >&2
    exit 1
}

# usage: prints the comment at the top of the running script, which is named relative to the repository.
usage() {
    sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$root/$1"
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    else
        command -v sudo >/dev/null || die "this needs root, and there is no sudo: $*"
        sudo "$@"
    fi
}

# need_packages NAME...: installs the Debian packages that are missing.
need_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This system has no apt. It needs its own packages for: $*" >&2
        return
    fi
    local name missing=()
    for name; do
        [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$name" 2>/dev/null) == installed* ]] || missing+=("$name")
    done
    ((${#missing[@]})) || return 0

    step "Installing ${missing[*]}"
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=600)
    # One broken source must not stop the install.
    as_root "${apt[@]}" update >&2 || true
    as_root "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2
}

# need_build_packages [NAME...]: what the build needs, and more.
need_build_packages() {
    need_packages gcc libc6-dev cmake ninja-build pkg-config libyaml-dev libcjson-dev libserialport-dev \
        libtelnet-dev libmicrohttpd-dev libpaho-mqtt-dev "$@"
}

need_test_packages() {
    local names
    mapfile -t names < <(grep -v '^#' tests/packages.txt)
    need_build_packages "${names[@]}"
}

need_lint_packages() {
    need_build_packages git libcmocka-dev clang-tidy shellcheck
    # Debian's npm would clash with a Node.js from elsewhere.
    command -v npm >/dev/null || need_packages npm
}

# need_venv NAME REQUIREMENTS: makes $work/venv-NAME from the system's Python, again whenever the file has changed.
need_venv() {
    local venv=$work/venv-$1 python=/usr/bin/python3
    if cmp -s "$2" "$venv/requirements.txt" && "$venv/bin/python" -c 'import pip' 2>/dev/null; then
        return
    fi
    need_packages python3 python3-venv ca-certificates
    step "Installing the Python packages of $2"
    [[ -x $python ]] || python=python3
    "$python" -m venv --clear "$venv"
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check -r "$2" >&2
    cp "$2" "$venv/requirements.txt"
}

# configure NAME [CMAKE_FLAG...]: prepares $work/NAME.
configure() {
    local launcher
    launcher=$(command -v ccache || true)
    cmake -S "$root" -B "$work/$1" -G Ninja -DCMAKE_C_COMPILER_LAUNCHER="$launcher" "${@:2}" >/dev/null
}

# build NAME [CMAKE_FLAG...]: gives $work/NAME/sicp2mqtt.
build() {
    step "Building $1"
    configure "$@"
    # Through a pipe, Ninja would print a line for each file.
    if [[ -t 2 ]]; then
        cmake --build "$work/$1" -j "$jobs" >&2
    else
        cmake --build "$work/$1" -j "$jobs" | sed '/^\[[0-9]*\/[0-9]*\] /d' >&2
    fi
}

build_release() {
    build release -DCMAKE_BUILD_TYPE=Release
}

build_asan() {
    build asan -DSICP_SANITIZE=address,undefined -DSICP_TESTS=ON
}

# sanitized COMMAND...: older sanitizers cannot start in the address space of newer kernels unless it is not random.
sanitized() {
    if setarch "$(uname -m)" -R true 2>/dev/null; then
        setarch "$(uname -m)" -R "$@"
    else
        "$@"
    fi
}

# run_pytest BUILD [PYTEST_ARGUMENT...]: tests $work/BUILD/sicp2mqtt. The tests mostly wait, so many share a core.
run_pytest() {
    local workers=$((jobs < 4 ? 4 * jobs : 16))
    need_venv test tests/requirements.txt
    SICP2MQTT=$work/$1/sicp2mqtt sanitized "$work/venv-test/bin/python" -m pytest -q -n "$workers" "${@:2}"
}
