# shellcheck shell=bash
# Bad input, full disks and tight limits: one line, status 1, and no file left behind.
# shellcheck source=tests/command/common.sh
source "$SOURCE_DIR/tests/command/common.sh"

test_bad_input_is_refused_by_name() {
    local command file
    echo '<html>Not found</html>' >foreign.stl
    printf 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 4\n' >index.obj
    printf '%s\n' ply 'format binary_little_endian 1.0' 'element vertex 4000000000' 'property float '{x,y,z} \
        'element face 1' 'property list uchar int vertex_indices' end_header >absurd.ply
    mkdir folder.ply
    for command in render info bench; do
        for file in absent.ply foreign.stl index.obj absurd.ply folder.ply; do
            refused 1 "$file" "$command" "$file"
        done
    done
    refused 1 'line?break.ply' render demo:iso:1k $'line\nbreak.ply'
    expect_files foreign.stl index.obj absurd.ply folder.ply
}

test_what_is_not_drawn_is_warned_of() {
    square >square.obj
    printf 'v nan 0 0\nf 1 2 5\n' >>square.obj
    draw square.obj -o picture.png 2>warnings
    expect_part "$(cat warnings)" "warning: square.obj: triangles skipped for a NaN or infinite corner: 1"
}

test_a_full_disk_is_an_error() {
    [[ -w /dev/full ]] || skip "there is no /dev/full"
    ln -s /dev/full full.png
    ln -s /dev/full full.npy
    refused 1 "full.png: cannot write: No space left" render demo:iso:1k --size 8x8 -o full.png
    refused 1 "full.npy: cannot write: No space left" bench demo:iso:1k --size 8x8 --depth-out full.npy
}

test_a_full_stdout_is_an_error() {
    [[ -w /dev/full ]] || skip "there is no /dev/full"
    tessera() { "$TESSERA" "$@" >/dev/full; }
    refused 1 "standard output: No space left" info demo:iso:1k --json
    refused 1 "standard output: No space left" render demo:iso:1k --size 8x8
    refused 1 "standard output: No space left" --help
}

test_a_closed_pipe_is_an_error() {
    mkfifo pipe
    exec 3<>pipe
    exec 4>pipe 3<&-
    tessera() { "$TESSERA" "$@" >&4; }
    refused 1 "standard output: Broken pipe" info demo:iso:1k
}

test_a_failed_write_keeps_the_older_file() {
    echo older >picture.png
    tessera() { (ulimit -f 1 && exec "$TESSERA" "$@"); }
    refused 1 "picture.png: " render demo:iso:1k --size 400x400 -o picture.png
    expect_equal "$(cat picture.png)" older
    expect_files picture.png
}

cap_address_space() {
    [[ -z $SANITIZERS ]] || skip "sanitizers reserve more address space than the cap"
    ulimit -v 2000000
}

test_a_small_job_fits_a_capped_address_space() {
    cap_address_space
    tessera render demo:iso:20k -o picture.png
    tessera render demo:iso:20k --size 320x240 --threads 64 --orbit 70 -o %d.png
    expect_equal "$("$PNG_PIXEL" 69.png)" 320x240
}

test_running_out_of_memory_is_an_error() {
    cap_address_space
    refused 1 memory render demo:iso:1k --size 32768x32768 -o film.y4m
    expect_files
}
