#!/usr/bin/env bash
# Writes the man page from the command's own help, so that the two cannot differ. Usage: man_page.sh TESSERA PAGE
set -euo pipefail
readonly tessera=$1 page=$2

all_help() {
    local command
    "$tessera" --help
    for command in $("$tessera" --help | awk '/^$/ { inside = 0 } inside { print $1 } /^Commands:/ { inside = 1 }'); do
        "$tessera" "$command" --help
    done
}

all_help | awk -v version="$("$tessera" --version)" -f "$(dirname "${BASH_SOURCE[0]}")/man_page.awk" >"$page.part"
mv "$page.part" "$page"
