#!/usr/bin/env bash
# Checks that each folder includes only what it may, spelled "folder/file.h". Usage: check_includes.sh ROOT
set -euo pipefail
cd "$1"

# Beside the public headers and the system's, which are spelled <...>. An entry is a folder or one file.
declare -rA may_include=(
    [include]=""
    [base]="base/"
    [numa]="base/ numa/"
    [ranks]="base/ numa/ ranks/"
    [scene]="base/ numa/ ranks/ scene/"
    [io]="base/ numa/ ranks/ scene/ io/"
    [composite]="base/ numa/ ranks/ composite/"
    [raster]="base/ numa/ scene/ composite/layer.h composite/subset.h composite/foreign.h composite/average.h raster/"
    [runtime]="base/ numa/ ranks/ scene/ io/ composite/ raster/ runtime/"
    [mpi]="base/ mpi/"
    [tools]="base/ tools/ composite/codecs/codec.h composite/exchange/itinerary.h" # the last two to measure them
    [examples]=""
    [tests]="base/ numa/ ranks/ scene/ io/ composite/ raster/ runtime/ tools/ tests/"
)

is_allowed() {
    local entry
    for entry in ${may_include[$1]}; do
        [[ $2 == "$entry"* ]] && return 0
    done
    return 1
}

# Prints what is wrong with one include, if anything.
judge() {
    local folder=$1 delimiter=$2 header=$3 place=$4
    if [[ ! -v may_include[$folder] ]]; then
        echo "$place: $folder/ has no entry in cmake/check_includes.sh"
    elif [[ $delimiter == '<' && ! -f $header ]]; then
        return 0
    elif [[ $delimiter == '<' || $header != */* || $header == *..* ]]; then
        echo "$place: spell $header as \"folder/file.h\", from the project's root"
    elif ! is_allowed "$folder" "$header"; then
        echo "$place: $folder/ may not include $header"
    fi
}

list_includes() {
    find . \( -path './build*' -o -name '.?*' \) -prune -o -type f -name '*.[ch]' -print0 |
        xargs -0 grep -HnE '^\s*#\s*include\s*["<]' |
        sed -E 's/^\.\/([^:]*):([0-9]+):[^"<]*(["<])([^">]*).*/\1 \2 \3 \4/'
}

violations=$(list_includes | while read -r file line delimiter header; do
    judge "${file%%/*}" "$delimiter" "$header" "$file:$line"
done)
[[ -z $violations ]] || {
    echo "$violations" >&2
    exit 1
}
