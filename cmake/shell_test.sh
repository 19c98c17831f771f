#!/usr/bin/env bash
# Runs one test function in an empty folder. Any command that fails, fails the test. Usage: shell_test.sh FILE FUNCTION
set -Eeuo pipefail
export LC_ALL=C

fail() {
    printf 'failed: %s\n' "$*" >&2
    exit 1
}

skip() {
    printf 'skipped: %s\n' "$*" >&2
    exit 77
}

need_program() {
    command -v "$1" >/dev/null || skip "$1 is not installed"
}

# expect_equal ACTUAL EXPECTED
expect_equal() {
    [[ $1 == "$2" ]] || fail "expected '$2', got '$1'"
}

# expect_part TEXT PART
expect_part() {
    [[ $1 == *"$2"* ]] || fail "expected '$2' in '$1'"
}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "${BASH_SOURCE[0]}:$LINENO: failed: $BASH_COMMAND" >&2' ERR

# shellcheck source=/dev/null
source "$1"
cd "$scratch"
"$2"
