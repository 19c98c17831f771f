#!/usr/bin/env bash
# Fuzzes each TARGET, or all of them, starting from the files in tests/*/seeds/. A number of SECONDS grows the corpus in
# BUILD/corpus/. `brief` is a fixed number of runs from the seeds alone. Usage: fuzz.sh BUILD SECONDS|brief [TARGET...]
set -euo pipefail
shopt -s nullglob

build=$(realpath "$1") tests=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
readonly build tests length=$2 fuzzer=$build/bin/fuzzer
shift 2
export ASAN_OPTIONS=allocator_may_return_null=1:quarantine_size_mb=32 UBSAN_OPTIONS=print_stacktrace=1

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Inputs lie among copies of all seeds, so that their references to pieces and textures lead somewhere.
fuzz() {
    local target=$1 endings ending corpus=$build/corpus/$1 options=(-max_total_time="$length")
    local seeds=$scratch/$1/seeds files=$scratch/$1/files log=$build/logs/$1.log
    [[ $length != brief ]] || corpus=$scratch/$target/corpus options=(-seed=1 -runs=2000)
    mkdir -p "$corpus" "$seeds" "$files" "$build/logs" "$build/failures"
    cp -r "$tests"/*/seeds/. "$files"
    read -ra endings <<<"${endings_of[$target]}"
    for ending in "${endings[@]}"; do
        find "$files" -type f \( -name "*$ending" -o -name "*$ending.gz" \) -exec cp -t "$seeds" {} +
    done

    if FUZZ_TARGET=$target FUZZ_FOLDER=$files "$fuzzer" "${options[@]}" -max_len=8192 -timeout=20 -rss_limit_mb=1024 \
        -artifact_prefix="$build/failures/$target-" "$corpus" "$seeds" >"$log" 2>&1; then
        echo "fuzz: $target passed: $(grep '^Done' "$log")"
        return
    fi
    grep -Ev '^(#[0-9]|INFO:)' "$log" | head -n 40 >&2 || true
    echo "fuzz: $target FAILED on $(sed -n 's/.*Test unit written to //p' "$log"); the whole report is $log" >&2
    return 1
}

declare -A endings_of
listing=$(env -u FUZZ_TARGET "$fuzzer")
names=()
while read -r name list; do
    names+=("$name")
    endings_of[$name]=$list
done <<<"$listing"

(($# > 0)) || set -- "${names[@]}"
for name in "$@"; do
    [[ -n $name && -n ${endings_of[$name]:-} ]] || {
        echo "fuzz: there is no target '$name', only ${names[*]}" >&2
        exit 2
    }
done
status=0
for name in "$@"; do
    fuzz "$name" || status=1
done
exit "$status"
