# shellcheck shell=bash
# Equalizer's files, and how the options meet them.
# shellcheck source=tests/command/common.sh
source "$SOURCE_DIR/tests/command/common.sh"

readonly two_windows='server { config {
    appNode { pipe {
        window { viewport [ 0 0 40 40 ] channel { name "a" } }
        window { viewport [ 40 0 40 40 ] channel { name "b" } }
    } }
    observer {}'

# Two screens of 40x40, side by side, each a square of 2 m that is 1 m away. The second layout has a view on the first alone.
two_screens() {
    cat <<EOF
$two_windows
    layout { name "plain" view { observer 0 } }
    layout { name "say \\\\ <b>" view { observer 0 viewport [ 0 0 .5 1 ] } }
    canvas {
        layout 0 layout 1
        wall { bottom_left [ -2 -1 -1 ] bottom_right [ 2 -1 -1 ] top_left [ -2 1 -1 ] }
        segment { name "${1:-west}" channel "a" viewport [ 0 0 .5 1 ] }
        segment { name "${2:-east}" channel "b" viewport [ .5 0 .5 1 ] }
    }
} }
EOF
}

# one_screen WORDS: a screen of 40x40 with a field of view of 90 degrees, whose compound has these words.
one_screen() {
    cat <<EOF
$two_windows
    layout { view { observer 0 } }
    canvas {
        layout 0
        wall { bottom_left [ -1 -1 -1 ] bottom_right [ 1 -1 -1 ] top_left [ -1 1 -1 ] }
        segment { channel "a" }
    }
    compound { channel ( segment 0 view 0 ) $1 }
} }
EOF
}

readonly halves='compound { range [ 0 .5 ] } compound { channel "b" range [ .5 1 ] outputframe {} }
    inputframe { name "frame.b" }'

from_the_front() {
    tessera render --eye 0,0,4 --target 0,0,0 --up 0,1,0 --samples 1 "$@"
}

test_each_segment_gets_its_files() {
    square >square.obj
    two_screens >two.eqc
    from_the_front square.obj --config two.eqc -o x.png --id-out ids.npy
    expect_files square.obj two.eqc x-{west,east}.png ids-{west,east}.npy
    expect_id ids-west.npy 34 20 none
    expect_id ids-west.npy 35 20 1
    expect_id ids-east.npy 4 20 0
    expect_id ids-east.npy 5 20 none
    from_the_front square.obj --config two.eqc -o x.png --size 20x10
    expect_equal "$("$PNG_PIXEL" x-east.png)" 20x10
}

test_a_segments_name_leads_to_no_other_folder_or_file() {
    square >square.obj
    two_screens a/%d a_%d >two.eqc
    from_the_front square.obj --config two.eqc -o x.png
    expect_files square.obj two.eqc x-a_%d.png x-a_%d-2.png
}

test_a_layout_is_chosen_by_its_name() {
    square >square.obj
    two_screens >two.eqc
    tessera info two.eqc --json >two.json
    need_program jq
    from_the_front square.obj --config two.eqc --layout "$(jq -r '.layouts[1].name' two.json)" -o x.png --id-out ids.npy
    expect_id ids-east.npy 2 20 none
    refused 2 "--layout: no 'plane'; the file has 'plain', 'say" render absent.ply --config two.eqc --layout plane
    refused 2 "--layout goes only with --config" render absent.ply --layout plain
}

test_a_layout_without_views_says_why_it_is_blank() {
    square >square.obj
    two_screens | sed 's/name "plain" view { observer 0 }/name "bare"/' >two.eqc
    from_the_front square.obj --config two.eqc -o x.png 2>warnings
    expect_part "$(<warnings)" "two.eqc: the layout 'bare' has no views"
}

test_a_file_that_only_divides_work_gives_the_plain_picture() {
    one_screen "$halves" >one.eqc
    from_the_front demo:iso:1k --config one.eqc -o x.png
    face_on demo:iso:1k -o plain.png
    cmp x.png plain.png
}

test_typed_options_win_over_the_file() {
    one_screen "$halves" >one.eqc
    local run=(bench demo:iso:1k --config one.eqc --orbit 1 --json --show-split)
    tessera "${run[@]}" -o files.png >report.json
    expect_json report.json '.mode | startswith("sort-last:2")'
    tessera "${run[@]}" --mode tiles:1 --composite serial --balance static -o typed.png >report.json
    expect_json report.json '[.mode, .composite, .balance] == ["tiles:1", "serial", "static"]'
    expect_different files.png typed.png
}

test_a_files_frame_rate_holds_for_bench_and_lowers_no_saved_picture() {
    one_screen 'DFR_equalizer { framerate 900000 }' >fast.eqc
    one_screen '' >plain.eqc
    tessera render demo:iso:1k --config fast.eqc --orbit 4 -o fast%d.png
    tessera render demo:iso:1k --config plain.eqc --orbit 4 -o plain%d.png
    cmp fast3.png plain3.png
    tessera bench demo:iso:1k --config fast.eqc --orbit 2 --json >report.json
    expect_json report.json '.resolution.target_fps == 900000'
}

test_the_warning_comes_once() {
    one_screen '' | sed 's/appNode {/node { connection { hostname "elsewhere" } attributes { launch_command "ssh" } /' >one.eqc
    tessera bench demo:iso:1k --config one.eqc --orbit 1 --sweep --rounds 1 --model-cores 2 >/dev/null 2>warnings
    tessera info one.eqc --json >one.json
    need_program jq
    expect_equal "$(cat warnings)" "tessera: warning: $(jq -r .warning one.json)"
}

test_info_describes_a_file_whatever_its_name() {
    two_screens >screens.txt
    tessera info screens.txt --json >info.json
    expect_json info.json '.kind == "config" and [.displays[].segments[] | [.name, .width]] == [["west", 40], ["east", 40]]'
    expect_json info.json '.displays[0].segments[1].wall == {bottom_left: [0, -1, -1], bottom_right: [2, -1, -1], top_left: [0, 1, -1]}'
    expect_json info.json '(.layouts[1].name | endswith("\\ <b>")) and .layouts[1].views[0].place == [0, 0, 0.5, 1]'
    expect_part "$(tessera info screens.txt)" "segment  'east', 40x40"
    refused 2 "give it to --config" render screens.txt
    refused 2 "no steps, fields or voxels" info screens.txt --iso 1
}

test_a_bad_file_or_camera_is_refused_before_the_scene_is_read() {
    printf 'server {\n config {\n ] }\n}\n' >bad.eqc
    refused 1 "bad.eqc:" render absent.ply --config bad.eqc
    refused 1 "absent.eqc" info absent.eqc
    refused 2 "--config and --fov contradict" render absent.ply --config bad.eqc --fov 40
}
