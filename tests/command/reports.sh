# shellcheck shell=bash
# What info and bench report.
# shellcheck source=tests/command/common.sh
source "$SOURCE_DIR/tests/command/common.sh"

bench() {
    tessera bench demo:iso:2k --size 40x40 "$@"
}

test_info_describes_a_mesh() {
    square_at 3 7 >square.obj
    expect_part "$(tessera info square.obj --threads 3)" $'triangles  2\nvertices   4'
    tessera info square.obj --json >info.json
    expect_json info.json '.kind == "mesh" and .triangles == 2 and .vertices == 4 and .skipped_triangles == 0'
    expect_json info.json '.area == 4 and .bounds == [2, -1, 7, 4, 1, 7] and .fields == [] and .memory_bytes > 0'
}

test_info_describes_an_empty_file() {
    printf 'solid nothing\nendsolid nothing\n' >empty.stl
    tessera info empty.stl --json >info.json
    expect_json info.json '.kind == "empty" and .triangles == 0 and .area == 0'
}

test_json_keeps_map_coordinates() {
    printf 'v 500000.01 4000000.01 0\nv 500001.01 4000000.01 0\nv 500000.01 4000001.02 0\nf 1 2 3\n' >map.obj
    tessera info map.obj --json >info.json
    expect_json info.json '(.bounds[0] - 500000.01 | fabs) < 1e-6 and (.bounds[4] - 4000001.02 | fabs) < 1e-6'
}

# jq would mend bad UTF-8 as it reads, so this looks at the bytes.
test_json_is_valid_for_any_file_name() {
    local name=$'"\\\n\x01 é€😀 \xff \xc0\x80 \xed\xa0\x80 \xe2\x82.obj'
    square >"$name"
    tessera info "$name" --json >info.json
    expect_part "$(cat info.json)" '"\"\\\u000a\u0001 é€😀 \ufffd \ufffd\ufffd \ufffd\ufffd\ufffd \ufffd\ufffd.obj"'
    expect_json info.json '.triangles == 2'
}

test_bench_reports_frames_phases_and_workers() {
    expect_part "$(bench --orbit 2)" "frames per second"
    bench --json --threads 3 --groups 2 --isa scalar >bench.json
    expect_files bench.json
    expect_json bench.json '.frames == 60 and .triangles > 1000 and .backend == "cpu" and .isa == "scalar"'
    expect_json bench.json '.first_frame_ms > .load.ms and .load.cpu_ms > 0 and .load.serial_ms > 0'
    expect_json bench.json '.frame_ms | .mean > 0 and .median > 0 and .max >= .mean and .max >= .median'
    expect_json bench.json '.phases | keys ==
        ["composite_ms", "draw_ms", "pass_ms", "plan_ms", "read_ms", "resolve_ms", "wait_ms"]'
    expect_json bench.json '(.workers | length) == 3 and ([.workers[].group] | unique) == [0, 1]'
    expect_json bench.json '([.workers[].draw_ms] | add / 3) / .phases.draw_ms | . > 0.999 and . < 1.001'
    expect_json bench.json '.drawn_by.cpu > 0 and .latency == 0 and .model == null'
}

test_bench_saves_the_last_frame_at_any_latency() {
    local latency
    draw demo:iso:2k --orbit 5 -o %d.png --id-out %d.npy
    for latency in 0 2 8; do
        bench --orbit 5 --latency "$latency" -o last.png --id-out last.npy --json >bench.json
        cmp last.png 4.png
        cmp last.npy 4.npy
        expect_json bench.json ".frames == 5 and .latency == $latency"
    done
}

test_bench_models_a_larger_machine_and_says_so() {
    expect_part "$(bench --orbit 2 --model-cores 4)" "ignores memory bandwidth"
    bench --orbit 2 --model-cores 16 --json >bench.json
    expect_json bench.json '.model | .cores == 16 and .groups == 2 and (.note | contains("memory bandwidth"))'
    expect_json bench.json '.model | .efficiency * 16 * .modelled_ms / .one_thread_ms | . > 0.999 and . < 1.001'
    bench --orbit 2 --model-cores 16 --groups 4 --json >bench.json
    expect_json bench.json '.model.groups == 4'
    bench --orbit 2 --model-cores 16 --group-by l3 --latency 1 --topology 'core:2 pu:1' --json >bench.json
    expect_json bench.json '.model.groups == 2 and .model.modelled_ms > 0'
}
