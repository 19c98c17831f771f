#!/usr/bin/env bash
# Checks that a build on an emulated CPU chooses the kernels of ISA, draws the bits that NATIVE_BUILD draws on this CPU,
# and passes the unit tests and the recorded hashes. Usage: emulate.sh NATIVE_BUILD BUILD ISA EMULATOR [ARGUMENT...]
set -euo pipefail

readonly native=$1/bin/tessera build=$2 isa=$3 emulator=("${@:4}")
readonly views=(
    "demo:iso:100k --size 331x257"
    "demo:iso:20k --size 320x240 --light headlight --ortho --threads 3 --mode hybrid:5"
    "demo:iso:2k --size 400x300 --flat --background transparent"
    "demo:iso:20k --size 257x199 --eye 0.1,0.05,0.2 --target 1,0.3,-0.4 --fov 100"
)

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    printf '%s: failed: %s\n' "${emulator[0]}" "$*" >&2
    exit 1
}

pass() {
    printf '%s: passed: %s\n' "${emulator[0]}" "$*"
}

# render NAME VIEW COMMAND...
render() {
    local planes=$scratch/$1 options
    read -ra options <<<"$2"
    "${@:3}" render "${options[@]}" -o "$planes-color.png" --depth-out "$planes-depth.npy" --id-out "$planes-ids.npy"
}

chosen=$("${emulator[@]}" "$build/bin/tessera" bench demo:iso:2k --size 64x64 --orbit 1 --json | jq -r .isa)
[[ $chosen == "$isa" ]] || fail "expected the $isa kernels, got '$chosen'"
pass "the $isa kernels are chosen"

for view in "${views[@]}"; do
    render native "$view" "$native"
    render emulated "$view" "${emulator[@]}" "$build/bin/tessera"
    for plane in depth.npy ids.npy color.png; do
        cmp "$scratch/native-$plane" "$scratch/emulated-$plane" || fail "$plane differs for $view"
    done
    pass "the same picture for $view"
done

for program in "$build"/tests/unit/test_unit_* "$build"/tests/api/test_api_known_hash; do
    [[ $program != *_balance ]] || continue # it models timings, with no kernels, and takes longest
    timeout 600 "${emulator[@]}" "$program" >"$scratch/log" 2>&1 || {
        cat "$scratch/log" >&2
        fail "${program##*/}"
    }
    pass "${program##*/}"
done
