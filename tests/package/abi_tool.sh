#!/usr/bin/env bash
# Records the ABI that the public headers declare, or checks them against a record.
# Usage: abi_tool.sh record|check INCLUDE_FOLDER BASELINE
#
# It describes a library of empty functions with the headers' signatures, where no private type can show. The compiler
# holds the real definitions to the same signatures, and a test holds the real library to the same symbols.
set -euo pipefail
export LC_ALL=C
readonly action=$1 include=$2 baseline=$3

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

describe() {
    (cd "$include" && printf '#include <%s>\n' tessera/*.h) >"$scratch/api.c"
    cat "$include"/tessera/*.h | grep -v '^#' | tr '\n' ' ' | grep -oP '\bTSR_API [\w *]+\([^;]*\)(?=;)' |
        sed 's/$/ {}/' >>"$scratch/api.c"
    gcc -g -w -shared -fPIC -I "$include" -ffile-prefix-map="$scratch/=" "$scratch/api.c" -o "$scratch/api.so"
    abidw --no-architecture --no-comp-dir-path --no-corpus-path --no-elf-needed --no-parameter-names --no-show-locs \
        --type-id-style hash "$scratch/api.so"
}

# One line for each member or function, without the attributes that are the same for all.
compact() {
    sed -E "s/^ +//; s/ (access='public'|visibility='default'|mangled-name='\w+')//g" |
        sed -zE 's#\n(<var-decl|</data-member|<parameter|<return|</function|<subrange|</array)#\1#g'
}

# Cuts each struct that starts with struct_size back to its size in the baseline. abidiff's own rule for such growth
# would hide the struct's other changes too. A member in the old tail padding stays, and fails: an older caller may have
# left any bits there.
without_growth() {
    awk -F "'" '
        /<class-decl .* size-in-bits=/ { name = $2; bits = $4 }
        NR == FNR { if (/<var-decl name=.struct_size. /) old_bits[name] = bits; next }
        /<class-decl .* size-in-bits=/ && name in old_bits && bits > old_bits[name] {
            sub(/size-in-bits=.[0-9]+/, "size-in-bits=" FS old_bits[name])
        }
        !(/<data-member / && name in old_bits && $2 >= old_bits[name])' "$baseline" -
}

describe | compact >"$scratch/whole.abi"
if [[ $action == record ]]; then
    cp "$scratch/whole.abi" "$baseline"
else
    without_growth <"$scratch/whole.abi" >"$scratch/now.abi"
    abidiff --no-default-suppression --no-added-syms "$baseline" "$scratch/now.abi"
fi
