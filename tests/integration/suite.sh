# shellcheck shell=bash
# What the suites of other projects' programs share.
# shellcheck source=scripts/lib.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/lib.sh"

# run_integration NAME [PYTEST_ARG...]: installs that program, and runs its tests one by one, since it has fixed ports.
run_integration() {
    need_test_packages iproute2 util-linux
    need_venv test tests/requirements.txt
    build_release
    step "Testing with $1"
    "tests/integration/install/$1" "$work/programs"
    SICP2MQTT=$work/release/sicp2mqtt SICP2MQTT_TEST_PROGRAMS=$work/programs \
        tests/integration/isolated "$work/venv-test/bin/python" -m pytest -q "tests/integration/$1" "${@:2}"
}
