# shellcheck shell=bash
# What `tessera view` does without a display.
# shellcheck source=tests/command/common.sh
source "$SOURCE_DIR/tests/command/common.sh"

unset DISPLAY WAYLAND_DISPLAY SDL_VIDEODRIVER
export DBUS_SESSION_BUS_ADDRESS=disabled: DBUS_SYSTEM_BUS_ADDRESS=disabled:

test_without_a_display_it_suggests_serving_before_it_reads_the_file() {
    refused 1 --serve view absent.ply
    DISPLAY='' refused 1 --serve view absent.ply
    DISPLAY=no-number refused 1 --serve view absent.ply
}

test_without_sdl_it_suggests_serving_too() {
    [[ $HAS_SDL2 ]] || skip "this build has no SDL2"
    echo "no library" >libSDL2-2.0.so.0
    LD_LIBRARY_PATH=$PWD DISPLAY=no-number refused 1 "needs SDL2" view absent.ply
    LD_LIBRARY_PATH=$PWD DISPLAY=no-number refused 1 --serve view absent.ply
    LD_LIBRARY_PATH=$PWD tessera info demo:iso:1k >/dev/null
}

test_the_manual_has_exactly_the_keys() {
    tessera view --help | sed -n '/^Mouse:/,/^Examples:/s/^  \(.*[^ ]\)  \+\(.*\)/\1|\2/p' >keys
    grep -q '^?|' keys
    # shellcheck disable=SC2016 # the backticks are Markdown's
    sed -n '/^## Keys/,/^## /s/^| `\(.*\)` | \(.*\) |$/\1|\2/p' "$SOURCE_DIR/docs/viewer.md" | diff keys -
}

test_the_help_lists_the_split_by_eye() {
    tessera view --help >help
    expect_equal "$(grep -c -- '-mode SPLIT.*, eye\b' help)" 2
}
