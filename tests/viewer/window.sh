# shellcheck shell=bash
# The window, on an X server of the test's own. Each step waits for what it expects, and never for a fixed time.
# shellcheck source=tests/command/common.sh
source "$SOURCE_DIR/tests/command/common.sh"

readonly screen_width=640 screen_height=520

# await COMMAND...: tries until it succeeds.
await() {
    local deadline=$((SECONDS + 60))
    until "$@"; do
        ((SECONDS < deadline)) || fail "waited in vain for: $*"
        sleep 0.02
    done
}

clean_up() {
    local job
    for job in $(jobs -pr | tac); do # the server last
        kill "$job" 2>/dev/null || true
        wait "$job" || true
    done
    rm -rf "${scratch:?}"
}

# start_server [OPTION...]: its pixels are in the file Xvfb_screen0.
start_server() {
    [[ $HAS_SDL2 ]] || skip "this build has no SDL2"
    need_program Xvfb
    need_program xdotool
    trap clean_up EXIT
    Xvfb -nolisten tcp -noreset -nocursor -displayfd 3 -fbdir "$PWD" -screen 0 "${screen_width}x${screen_height}x24" "$@" \
        3>display 2>server.log &
    await test -s display
    unset WAYLAND_DISPLAY SDL_VIDEODRIVER XMODIFIERS
    DISPLAY=:$(<display)
    export DISPLAY DBUS_SESSION_BUS_ADDRESS=disabled: DBUS_SYSTEM_BUS_ADDRESS=disabled:
}

# windows_named PATTERN
windows_named() {
    xdotool search --onlyvisible --name "$1"
}

# view ARGUMENT...: a shell has its jobs ignore SIGINT, which env undoes.
view() {
    env --default-signal=INT "$TESSERA" view --backend cpu --threads 2 --light none "$@" >printed 2>errors &
    viewer=$!
    await windows_named Tessera >windows
    window=$(head -n 1 windows)
    xdotool windowfocus --sync "$window"
}

# A unit at z = 0 is 50 pixels, so the square reaches from 150 to 250 both ways.
view_face_on() {
    view --size 400x400 --eye 0,0,4 --target 0,0,0 --fov 90 "$@"
    xdotool windowmove --sync "$window" 0 0
}

# shows X Y RRGGBB, where the colour may be a pattern.
shows() {
    local blue green red from_end=$((4 * (screen_width * (screen_height - $2) - $1)))
    read -r blue green red _ < <(od -A n -t x1 -N 4 -j $(($(stat -c %s Xvfb_screen0) - from_end)) Xvfb_screen0)
    # shellcheck disable=SC2053
    [[ $red$green$blue == $3 ]]
}

expect_clean_exit() {
    wait "$viewer" || fail "status $?: $(<errors)"
    expect_equal "$(<errors)" ""
}

test_the_pointer_turns_pans_zooms_and_centres() {
    start_server
    square >square.obj
    view_face_on square.obj --color '#ff0000'
    await shows 155 200 ff0000
    xdotool mousemove 20 100 mousedown 1 mousemove 100 100 mousemove 170 100 # by 67.5 degrees
    await shows 155 200 ffffff
    await shows 200 200 ff0000
    xdotool mouseup 1 key r
    await shows 155 200 ff0000
    xdotool mousemove 200 200 mousedown 2 mousemove 300 200 mouseup 2
    await shows 345 200 ff0000
    await shows 245 200 ffffff
    xdotool mousemove 340 240 click --repeat 2 --delay 1 1
    await shows 115 115 ff0000
    await shows 215 215 ffffff
    xdotool mousemove 200 200 click --repeat 3 --delay 1 4
    await shows 70 70 ff0000
    xdotool key q
    expect_clean_exit
}

test_a_drag_goes_on_beyond_the_window() {
    start_server
    square >square.obj
    view_face_on square.obj --color '#ff0000'
    xdotool mousemove 350 200 mousedown 2 mousemove 370 200
    await shows 265 200 ff0000
    xdotool mousemove 470 200 mouseup 2
    await shows 365 200 ff0000
    await shows 265 200 ffffff
}

test_keys_choose_and_fly_and_the_saved_picture_has_no_overlay() {
    start_server
    field_square 0 1 1 >square.vtk
    view_face_on square.vtk --field heat --range 0,1 --colormap grey --background '#0000ff' --no-color-bar
    await shows 200 200 ffffff
    xdotool key f # to a field whose one value is in the middle of its range
    await shows 200 200 '[78]?[78]?[78]?'
    xdotool key F keydown s
    await shows 157 200 0000ff
    xdotool keyup s key r
    await shows 155 200 ffffff
    xdotool key question
    await shows 200 200 '[0-9a-e]?????'
    xdotool key t p k Escape
    await shows 200 200 ffffff
    xdotool key Escape
    expect_clean_exit
    expect_equal "$(<printed)" "square.vtk-001.png"$'\n'"$(<square.vtk-cameras.txt)"
    tessera render square.vtk --field heat --range 0,1 --colormap grey --background '#0000ff' --no-color-bar \
        --backend cpu --light none --size 400x400 --cameras square.vtk-cameras.txt -o again.png
    cmp square.vtk-001.png again.png
}

test_the_picture_follows_the_windows_size() {
    start_server
    square >square.obj
    view_face_on square.obj --color '#ff0000'
    await shows 155 200 ff0000
    xdotool windowsize "$window" 600 200
    await shows 280 80 ff0000
    await shows 270 80 ffffff
    xdotool key k
    await grep -q 600x200 printed
    kill -INT "$viewer"
    expect_clean_exit
}

# The status is at the bottom left, and twice as high at twice the density.
test_text_grows_on_a_dense_screen() {
    start_server -dpi 192 -extension RANDR # whose outputs have no size here
    square >square.obj
    view_face_on square.obj --color '#ff0000'
    await shows 20 345 '[0-4]?[0-4]?[0-4]?'
    await shows 12 380 ffffff
}

wake_ups() {
    cat /proc/"$viewer"/task/*/{status,schedstat} 2>/dev/null | grep -E 'ctxt_switches|^[0-9 ]+$'
}

sleeps_for_a_second() {
    local before
    before=$(wake_ups)
    sleep 1
    [[ $before && $(wake_ups) == "$before" ]]
}

test_at_rest_no_thread_wakes() {
    start_server
    square >square.obj
    view_face_on square.obj --color '#ff0000'
    xdotool mousemove 200 200 mousedown 2 mousemove 300 200 mouseup 2
    await shows 345 200 ff0000
    await shows 10 12 ffffff # the first message has gone
    await sleeps_for_a_second
    kill -TERM "$viewer"
    expect_clean_exit
}

# On one CPU, the viewer mostly sees the press before the pointer moves, which is when a wrong capture would lose it.
test_a_config_has_a_window_a_segment_and_any_takes_input() {
    taskset -pc "$(taskset -pc $$ | grep -o '[0-9]*$')" $$ >/dev/null
    start_server
    square >square.obj
    cat >two.eqc <<'EOF'
server { config { appNode { pipe {
    window { viewport [ 0 0 200 200 ] channel { name "a" } }
    window { viewport [ 300 0 200 200 ] channel { name "b" } } } }
layout { view { } }
canvas { layout 0 wall { bottom_left [ -2 -1 -1 ] bottom_right [ 2 -1 -1 ] top_left [ -2 1 -1 ] }
    segment { name "left" channel "a" viewport [ 0 0 .5 1 ] }
    segment { name "right" channel "b" viewport [ .5 0 .5 1 ] } } } }
EOF
    view square.obj --config two.eqc --eye 0,0,4 --target 0,0,0 --color '#ff0000'
    await windows_named '^right - ' >windows
    await shows 180 80 ff0000
    await shows 320 80 ff0000
    xdotool windowfocus --sync "$(windows_named '^left - ')" # the drag is in the other
    xdotool mousemove 400 100 mousedown 2 mousemove 400 140 mouseup 2
    await shows 180 160 ff0000
    await shows 320 160 ff0000
    await shows 320 80 ffffff
    xdotool mousemove 315 130 click --repeat 2 --delay 1 1
    await shows 170 100 ff0000
    xdotool windowfocus --sync "$(<windows)" key q
    expect_clean_exit
}
