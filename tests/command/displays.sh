# shellcheck shell=bash
# Stereo, and the built-in wall.
# shellcheck source=tests/command/common.sh
source "$SOURCE_DIR/tests/command/common.sh"

readonly red=ff0000ff white=ffffffff black=000000ff

# expect_span FILE ROW FIRST LAST COLOR: just these columns have the colour, as far as their neighbours show.
expect_span() {
    expect_pixel "$1" "$3" "$2" "$5"
    expect_pixel "$1" "$4" "$2" "$5"
    expect_pixel "$1" $(($3 - 1)) "$2" $white
    expect_pixel "$1" $(($4 + 1)) "$2" $white
}

# Halfway to the target, the square covers columns 10 to 29. An eye that is 0.4 to the left sees it 2 pixels further right.
test_each_eye_sees_what_is_near_from_its_side() {
    square_at 0 2 >near.obj
    local look=(near.obj --light none --color black --eye-separation 0.8)
    face_on "${look[@]}" --stereo separate -o x.png --depth-out d.npy
    expect_files near.obj x-left.png x-right.png d-left.npy d-right.npy
    expect_span x-left.png 20 12 31 $black
    expect_span x-right.png 20 8 27 $black
    expect_depth d-right.npy 8 20 2
    expect_depth d-left.npy 8 20 inf

    face_on "${look[@]}" --stereo anaglyph -o both.png
    expect_pixel both.png 9 20 $red
    expect_pixel both.png 30 20 00ffffff
    face_on "${look[@]}" --stereo anaglyph --mode eye/tiles -o split.png
    face_on "${look[@]}" --stereo anaglyph --stereo-mode eye -o other.png
    cmp both.png split.png
    cmp both.png other.png

    face_on "${look[@]}" --stereo side-by-side --size 80x40 -o pair.png
    expect_span pair.png 20 12 31 $black
    expect_span pair.png 20 48 67 $black
}

test_side_by_side_fits_the_scene_and_the_bar_to_a_half() {
    field_square 0 1 2 >square.vtk
    local look=(square.vtk --field heat --samples 1 --light none) x
    tessera render "${look[@]}" --size 200x200 -o mono.png
    tessera render "${look[@]}" --size 400x200 --stereo side-by-side -o pair.png
    for x in 2 20 100 140 {150..198..4}; do
        expect_pixel pair.png "$x" 100 "$("$PNG_PIXEL" mono.png "$x" 100)"
        expect_pixel pair.png $((x + 200)) 100 "$("$PNG_PIXEL" mono.png "$x" 100)"
    done
}

# At a total size of 60x40, the square covers columns 25 to 34 and rows 15 to 24.
test_a_wall_cuts_the_cameras_view() {
    square >square.obj
    face_on square.obj --light none --color red --wall 3x2 --size 20x20 -o x.png --monitor all.png
    expect_files square.obj all.png x-r{0,1}c{0,1,2}.png
    expect_span x-r0c1.png 15 5 14 $red
    expect_span x-r1c1.png 4 5 14 $red
    expect_pixel x-r0c1.png 10 14 $white
    expect_pixel x-r1c1.png 10 5 $white
    cmp x-r0c0.png x-r1c2.png
    expect_equal "$("$PNG_PIXEL" all.png)" 1280x853
    expect_pixel all.png 640 426 $red
    expect_pixel all.png 400 426 $white
}

test_a_fitted_wall_shows_what_one_picture_does() {
    tessera render demo:iso:1k --samples 1 --size 80x40 --id-out whole.npy -o whole.png
    tessera render demo:iso:1k --samples 1 --size 80x20 --wall 1x2 --id-out part.npy -o part.png
    cmp <(tail -c $((4 * 80 * 40)) whole.npy) <(tail -q -c $((4 * 80 * 20)) part-r0c0.npy part-r1c0.npy)
}

# With 2 units to a metre, the wall is 3.78 from the eye. So 0.756 to the right, the head sees the square's centre, which
# is 2 from it, 0.756 x (3.78 / 2 - 1) to the left on the wall: 3.56 pixels.
test_the_head_moves_by_the_model_unit() {
    square_at 0 2 >near.obj
    face_on near.obj --light none --color red --wall 1x1 --head 0.378,0,0 --model-unit 2 -o x.png
    expect_span x.png 20 6 25 $red
}

test_sequences_and_default_names_have_a_file_for_each_picture() {
    square >square.obj
    draw square.obj --wall 2x1 --stereo separate --orbit 2 -o f%d.jpg --monitor m%d.jpg
    expect_files square.obj f{0,1}-r0c{0,1}-{left,right}.jpg m{0,1}.jpg
    expect_equal "$(draw square.obj --wall 2x1)" $'square.obj-r0c0.png\nsquare.obj-r0c1.png'
    [[ -s square.obj-r0c1.png ]]
    expect_part "$(draw square.obj --stereo anaglyph --orbit 2 -o - | sed -n 1p)" "W40 H40"
}

test_only_the_monitor_of_a_display_has_the_colour_bar() {
    field_square 0 1 2 >square.vtk
    local look=(square.vtk --field heat --wall 2x1 --size 200x200 --samples 1)
    tessera render "${look[@]}" -o a.png --monitor with.png 2>warnings
    [[ ! -s warnings ]] || skip "$(cat warnings)"
    tessera render "${look[@]}" -o b.png --monitor without.png --no-color-bar
    cmp a-r0c1.png b-r0c1.png
    expect_different with.png without.png
    refused 2 "only the --monitor has a colour bar" render "${look[@]}" --title Heat
}

test_bench_times_models_and_traces_a_wall() {
    local run=(bench demo:iso:1k --wall 2x1 --size 32x24 --orbit 2 --json)
    tessera "${run[@]}" --stereo anaglyph --stereo-mode eye --shares equal --trace trace.json -o x.png >report.json
    expect_json report.json '.stereo == "anaglyph" and .mode == "eye" and .width == 32'
    expect_json report.json '.display == {segments: 2, pixels: (2 * 2 * 32 * 24), shares: "equal"}'
    expect_json trace.json '[.traceEvents[] | select(.name == "draw") | .args | "\(.segment) \(.eye)"] | unique ==
        ["0 left", "0 right", "1 left", "1 right"]'
    expect_files report.json trace.json x-r0c{0,1}.png
    tessera "${run[@]}" --model-cores 8 --sweep --rounds 1 --threads 2 >report.json
    expect_json report.json '.model.modelled_ms > 0 and (.sweep | length) == 2'
}

test_what_would_not_work_is_refused() {
    local word
    refused 2 "'eye' needs two eyes" render absent.ply --mode hybrid/eye
    refused 2 "'eye' needs two eyes" bench absent.ply --mode eye --stereo mono
    for word in --eye-separation=1 --stereo-mode=eye; do
        refused 2 "${word%=*} goes only with --stereo" render absent.ply "$word"
    done
    for word in --head=0,0,1 --model-unit=2 --shares=equal --monitor=m.png; do
        refused 2 "${word%=*} goes only with --config or --wall" render absent.ply "$word"
    done
    for word in --wall={3,0x2,33x32} --eye-separation=0 --model-unit=-1 --stereo=both; do
        refused 2 "${word%=*}: " render absent.ply "$word"
    done
    refused 2 "a film holds one picture a frame" render absent.ply --stereo separate -o x.y4m
    refused 2 "a film holds one picture a frame" render absent.ply --wall 2x1 -o x.y4m
    refused 2 "both name 'x-r0c1.png'" render absent.ply --wall 2x1 -o x.png --monitor x-r0c1.png
    refused 2 "--head: is behind all of the walls" render absent.ply --wall 2x1 --head 0,0,-2
    refused 1 "is a poster" render absent.ply --stereo anaglyph --size 30000x30000
    refused 2 "camera 2 has another" render absent.ply --wall 2x1 --cameras <(printf '0 0 4 0 0 0 0 1 0 %s\n' 30 40)
    expect_files
}
