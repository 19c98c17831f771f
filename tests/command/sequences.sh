# shellcheck shell=bash
# Sequences: their names, order, progress and end.
# shellcheck source=tests/command/common.sh
source "$SOURCE_DIR/tests/command/common.sh"

test_an_orbit_turns_once_in_numbered_frames() {
    square >square.obj
    face_on square.obj --orbit 4 -o frame%03d.png --id-out 'ids%%%d.npy'
    expect_files square.obj frame00{0..3}.png ids%{0..3}.npy
    expect_id ids%0.npy 23 22 0
    expect_id ids%2.npy 16 22 0
    expect_id ids%2.npy 23 18 1
}

test_each_frame_of_a_sequence_has_its_own_camera() {
    local number
    square >square.obj
    printf '0 0 %s 0 0 0 0 1 0 90\n' {2..21} >cameras.txt
    draw square.obj --cameras cameras.txt --threads 5 -o %d.png --depth-out %d.npy
    for number in {0..19}; do
        expect_depth "$number.npy" 20 20 $((number + 2))
    done
}

test_a_sequence_without_a_name_is_given_one() {
    expect_equal "$(draw demo:iso:1k --orbit 2)" demo-iso-1k.%04d.png
    expect_files demo-iso-1k.000{0,1}.png
}

test_progress_shows_only_on_a_terminal() {
    need_program script
    script --quiet --return --command true /dev/null </dev/null || skip "no pseudo-terminal can be opened"
    local command="\"\$TESSERA\" render demo:iso:1k --size 8x8 --orbit 3 -o %d.png"
    expect_part "$(SHELL=$BASH script --quiet --return --command "$command" /dev/null </dev/null)" "frame 1 of 3"
    expect_equal "$(bash -c "$command" 2>&1)" ""
}

test_the_first_write_error_stops_a_sequence() {
    mkdir 2.png
    refused 1 2.png render demo:iso:1k --size 8x8 --threads 2 --orbit 100000 -o %d.png
    [[ ! -e 99999.png ]]
}

test_an_interrupt_leaves_only_whole_files() {
    local signal status file
    for signal in INT TERM; do
        mkdir "$signal"
        # A script's background commands start with SIGINT ignored.
        env --default-signal "$TESSERA" render demo:iso:1k --size 600x600 --orbit 100000 -o "$signal/%d.png" &
        until [[ -e $signal/1.png ]]; do
            kill -0 $!
            sleep 0.01
        done
        kill -s "$signal" $!
        status=0
        wait $! || status=$?
        expect_equal "$(kill -l "$status")" "$signal"
        expect_equal "$(find "$signal" -type f ! -regex '.*/[0-9]+\.png')" ""
        for file in "$signal"/*; do
            expect_equal "$("$PNG_PIXEL" "$file")" 600x600
        done
    done
}
