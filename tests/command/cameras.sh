# shellcheck shell=bash
# Cameras, from options and from files.
# shellcheck source=tests/command/common.sh
source "$SOURCE_DIR/tests/command/common.sh"

test_the_field_of_view_sets_the_scale() {
    square >square.obj
    face_on square.obj -o picture.png --id-out ids.npy
    expect_id ids.npy 14 20 none
    expect_id ids.npy 15 20 1
    expect_id ids.npy 24 20 0
    expect_id ids.npy 25 20 none
}

test_up_turns_the_picture() {
    square >square.obj
    face_on square.obj -o picture.png --id-out ids.npy --up 0,-1,0
    expect_id ids.npy 16 16 0
}

# Halfway to the eye, the square is twice as large only in perspective.
test_ortho_takes_away_perspective() {
    square_at 0 2 >near.obj
    face_on near.obj -o picture.png --id-out perspective.npy
    expect_id perspective.npy 12 20 1
    face_on near.obj -o picture.png --id-out ortho.npy --ortho
    expect_id ortho.npy 12 20 none
    echo 0 0 4 0 0 0 0 1 0 90 >camera.txt
    draw near.obj -o picture.png --id-out listed.npy --ortho --cameras camera.txt
    cmp ortho.npy listed.npy
}

test_an_eye_alone_looks_at_the_centre() {
    square_at 10 -3 >square.obj
    draw square.obj -o alone.png --eye -1,2,6
    draw square.obj -o both.png --eye -1,2,6 --target 10,0,-3
    cmp alone.png both.png
    refused 2 "--eye" render square.obj --eye 10,0,-3
}

# The camera moves with the target, and so sees the square as if the square had moved the other way.
test_a_target_alone_keeps_direction_and_distance() {
    square >here.obj
    square_at 8 0 >there.obj
    draw here.obj -o fitted.png
    draw here.obj -o centre.png --target 0,0,0
    cmp fitted.png centre.png
    draw here.obj -o here.png --target 1,0,0
    draw there.obj -o there.png --target 9,0,0
    cmp here.png there.png
    expect_different fitted.png here.png
}

test_a_camera_file_may_be_saved_in_many_ways() {
    local text
    square >square.obj
    face_on square.obj -o expected.png
    for text in '0 0 4 0 0 0 0 1 0 90' '\xef\xbb\xbf0,0,4, 0,0,0, 0,1,0, 90\r\n\r\n' '# eye\r0;0;4;0;0;0;0;1;0;90\r' \
        '\n# eye, target\n\t0\t0\t+4.0  0 0 0  0 1 0  9e1 # front\n,,,\n' '"0","0","4",0,0,0,0,1,0,"90"'; do
        printf '%b' "$text" >cameras.txt
        draw square.obj -o listed.png --cameras cameras.txt
        cmp expected.png listed.png
    done
}

# bad_camera_line LINE PART
bad_camera_line() {
    printf '# first\r\n0 0 4 0 0 0 0 1 0 90\r\n%b\r\n' "$1" >cameras.txt
    refused 1 "cameras.txt: line 3: $2" render absent.ply --cameras cameras.txt
}

test_a_bad_camera_file_names_the_line() {
    bad_camera_line '0 0 4 0 0 0 0 1 0' "expected 10 numbers"
    bad_camera_line '0;0;4,5;0;0;0;0;1;0;90' "expected 10 numbers (eye, target, up, field of view), not 11; write dec"
    bad_camera_line '0 0 4m 0 0 0 0 1 0 90' "'4m' is not a finite number"
    bad_camera_line '#N/A,0,4,0,0,0,0,1,0,90' "'#N/A' is not a finite number"
    bad_camera_line '0 0 4 0 0 0 0 1 0 0' "a field of view"
    bad_camera_line '0 0 4 0 0 0 0 0 0 90' "0,0,0 is not a direction"
    bad_camera_line '0 0 4 0 0 4 0 1 0 90' ""
    bad_camera_line '0\0 0' "not plain text"
    bad_camera_line "$(printf '%05000d' 1)" "longer than"
    echo '# nothing' >cameras.txt
    refused 1 "cameras.txt: holds no camera" render absent.ply --cameras cameras.txt
    refused 1 "absent.txt: No such file" render absent.ply --cameras absent.txt
    refused 1 "Is a directory" render absent.ply --cameras .
}
