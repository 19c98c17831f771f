# shellcheck shell=bash
# tessera-mpi gives what tessera gives.
# shellcheck source=tests/mpi/common.sh
source "$SOURCE_DIR/tests/mpi/common.sh"

# same_films FOLDER FOLDER: no byte of their film.y4m differs by more than 2.
same_films() {
    expect_equal "$(wc -c <"$1/film.y4m")" "$(wc -c <"$2/film.y4m")"
    local ours theirs
    while read -r _ ours theirs; do
        (((8#$ours - 8#$theirs) ** 2 <= 4)) || return 1
    done < <(cmp -l "$1/film.y4m" "$2/film.y4m" || true)
}

# same_files RANKS WAY...: for each line of stdin, `render` writes the same files alone as with each --across; or, if
# `compare` names another judge of two folders, files that it accepts.
same_files() {
    local number=0 words way
    while read -ra words; do
        mkdir "alone$((++number))"
        (cd "alone$number" && tessera render --size 90x50 "${words[@]}" >/dev/null)
        for way in "${@:2}"; do
            mkdir "$way$number"
            echo "$way$number render --threads 1 --size 90x50 --across $way ${words[*]}" >>commands
        done
    done
    launch "$1" "$DRIVER" commands >results
    expect_equal "$(grep '^[0-9] ' results | uniq -c | xargs)" "$((number * ($# - 1))) 0"
    for (( ; number > 0; number--)); do
        [[ $(ls "alone$number") ]]
        for way in "${@:2}"; do
            ${compare:-diff -r} "alone$number" "$way$number" || fail "$(grep "^$way$number " commands)"
        done
    done
}

test_each_way_across_gives_the_files_of_one_process() {
    write_pieces
    square_at 0 3 >front.obj
    same_files 3 sort-last layers sort-first <<'END'
demo:iso:2k -o p.png --depth-out d.npy --id-out i.npy --filter outline --composite binary-swap
demo:iso:2k --orbit 5 --mode dplex:2 --threads 2
demo:iso:2k --orbit 7 -o film.y4m
demo:iso:2k --stereo separate -o p.png
demo:volume:16 --mip -o p.png
demo:iso:2k --wall 2x2 --stereo anaglyph --monitor m.png -o p.png
demo:volume:16 --iso 100 -o p.png
../whole.pvtu --field heat --size 400x300 --id-out i.npy -o p.png
../piece0.vtu ../front.obj ../piece3.vtu --field heat --id-out i.npy -o p.png
../piece%d.vtu ../front.obj --field heat -o p%d.png
../front.obj --eye 0,0,9 --target 0,0,20 -o nothing.png
../front.obj --size 4100x9 --orbit 2 --depth-out d%d.npy -o poster%d.png
END
}

# From so far away, the points reach far into their neighbours' cells.
test_volumes_and_transparency_are_within_two_levels() {
    seq 20000 | awk '{print sin($1), sin(1.1 * $1), sin(1.37 * $1)}' >cloud.xyz
    seq 1000 1999 >voxels.raw
    square >square.obj
    compare=same_films same_files 3 sort-last <<'END'
demo:volume:24 --orbit 2 -o film.y4m
../voxels.raw ../square.obj --dims 25,20,10 --type uint8 -o film.y4m
demo:volume:16 --iso 100 --slice 1,0,0,0 --opacity 0.5 -o film.y4m
../cloud.xyz --opacity 0.001 --point-size 5 --samples 1 --light none --color black --eye 9,20,200 --size 40x40 -o film.y4m
END
}

test_ranks_write_their_own_segments_or_fall_back_on_rows() {
    cp "$SOURCE_DIR/tests/eqc/seeds/room.eqc" with_monitor.eqc
    grep -v monitor_equalizer with_monitor.eqc >without.eqc
    same_files 3 segments <<'END'
demo:iso:2k --wall 2x2 --orbit 3 --depth-out d%d.npy -o p%d.png
demo:iso:2k --wall 3x1 --stereo separate
demo:iso:2k --wall 2x1 -o p.png
demo:iso:2k --config ../with_monitor.eqc -o p.png
demo:iso:2k --config ../without.eqc -o p.png
demo:iso:2k --wall 3x2 --monitor m.png -o p.png
END
    mkdir rank{0,1,2}
    echo "rank% render demo:iso:2k --size 9x9 --across segments --wall 3x1 -o p.png" >commands
    launch 3 "$DRIVER" commands
    expect_equal "$(find rank? -type f | cut -d / -f 1 | sort | xargs)" "rank0 rank1 rank2"
    expect_equal "$(find rank? -type f -printf '%f\n' | sort -u | wc -l)" 3
}

test_a_film_reaches_stdout_through_the_launcher() {
    local words=(render demo:iso:2k --size 64x48 --orbit 4 -o -)
    tessera "${words[@]}" >alone.y4m
    launch 2 "$TESSERA_MPI" "${words[@]}" >together.y4m 2>errors
    cmp alone.y4m together.y4m
    expect_equal "$(<errors)" ""
}

test_without_a_launcher_it_is_one_rank() {
    tessera render demo:iso:2k --size 64x48 -o alone.png
    expect_equal "$("$TESSERA_MPI" render demo:iso:2k --size 64x48)" demo-iso-2k.png
    cmp alone.png demo-iso-2k.png
}

test_only_the_root_speaks() {
    mkdir here
    printf 'v nan 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nf 1 2 3\nf 2 3 4\n' >holed.obj
    printf 'here %s\n' --version --help 'bench --help' 'render ../holed.obj --size 9x9' >commands
    launch 2 "$DRIVER" commands >out 2>errors
    expect_equal "$(grep -c "^tessera-mpi $VERSION$\|^holed.obj.png$\|^Usage: mpirun -n N tessera-mpi " out)" 4
    expect_equal "$(grep -c '^  --across\|^  --compare\|^  view ' out)" 1
    expect_equal "$(<errors)" "tessera-mpi: warning: ../holed.obj: triangles skipped for a NaN or infinite corner: 1"
}

test_bench_reports_totals_and_each_rank() {
    local words=(bench demo:iso:20k --size 200x150 --orbit 3 --json) cpus
    tessera "${words[@]}" >alone.json
    launch 2 "$TESSERA_MPI" "${words[@]}" --latency 1 --trace trace.json >shared.json
    expect_json shared.json "(keys - [\"across\", \"ranks\"]) == $(jq -c keys alone.json)"
    expect_json shared.json ".triangles == $(jq .triangles alone.json) and .across == \"sort-last\""
    expect_json shared.json '([.ranks[].triangles] | add) == .triangles and ([.ranks[].threads] | add) == .threads'
    expect_json shared.json '([.ranks[].triangles_drawn] | add) - .drawn_by.cpu | fabs <= 2'
    expect_json shared.json 'all(.ranks[]; .triangles > 8000 and .frame_ms > 0 and .peak_memory_bytes > 1e6)'
    expect_json shared.json '.ranks[1] | .bytes_sent > 0 and .messages_sent >= 1 and .exchange_ms > 0'
    cpus=$(nproc)
    expect_json shared.json ".threads <= $((cpus > 2 ? cpus : 2))"
    expect_json trace.json 'any(.traceEvents[]; .name == "draw")'

    mkdir here
    printf "here ${words[*]} %s\n" '--mode sort-first:2/tiles' '--mode layers' '--mode tiles/layers' \
        '--mode layers --across sort-last' '--across segments --wall 2x1' '--across segments --wall 1x1' \
        '--codec none' '--codec rle' >commands
    launch 2 "$DRIVER" commands | grep -v '^0 ' | jq --slurp . >all.json
    expect_json all.json '.[:6] | map(.across) == ["sort-first", "layers", "sort-last", "sort-last", "segments", "sort-first"]'
    expect_json all.json '.[0].ranks[1].triangles == .[0].triangles and .[4].ranks[1].bytes_sent == 0'
    expect_json all.json 'map(.ranks[1].bytes_sent) | .[1] < .[6] and .[7] < .[6]'
}

test_a_binding_to_one_core_is_warned_of_once() {
    need_open_mpi
    local words=(render demo:iso:1k --size 9x9 -o p.png)
    (($(tessera topology --json | jq '.cores') > 1)) || skip "this machine has one core"
    launch 1 --bind-to core "$TESSERA_MPI" "${words[@]}" 2>errors
    expect_equal "$(wc -l <errors)" 1
    expect_part "$(<errors)" "--bind-to none"
}
