# shellcheck shell=bash
# What fails on one rank fails on all, alike. The driver checks that; a rank that was left waiting would hang it.
# shellcheck source=tests/mpi/common.sh
source "$SOURCE_DIR/tests/mpi/common.sh"

# Each line of stdin is STATUS|PART OF THE ERROR|COMMAND, for three ranks that each work in a folder of their own.
expect_failures() {
    local status part command result
    cat >cases
    cut -d '|' -f 3 cases | sed 's/^/rank% /' >commands
    launch 3 "$DRIVER" commands >results
    expect_equal "$(wc -l <results)" "$(wc -l <cases)"
    while IFS='|' read -r status part command && read -r result <&3; do
        [[ $result == "$status"*"$part"* ]] || fail "$command: expected $status and '$part', got '$result'"
    done <cases 3<results
}

test_what_one_rank_lacks_is_every_ranks_error() {
    local rank small='--threads 1 --size 20x20'
    write_pieces
    square | tee square.obj >unlike.obj
    cp piece0.vtu step0.vtu && cp piece1.vtu step1.vtu
    echo '0 0 5 0 0 0 0 1 0 30' | tee one.cameras >unlike.cameras
    for rank in 0 1 2; do
        mkdir "rank$rank"
        cp ./*.* "rank$rank"
    done
    rm rank2/{square.obj,piece3.vtu} rank1/one.cameras
    echo 'f 1 2 4' >>rank1/unlike.obj
    echo '0 0 6 0 0 0 0 1 0 30' >>rank2/unlike.cameras
    echo damaged >rank1/step1.vtu
    mkdir rank0/taken2.png rank{0,1}/folder
    ln -s /dev/full rank0/full.png && ln -s /dev/full rank0/full.y4m && ln -s /dev/full rank0/full.json
    mkfifo rank0/pipe.obj
    expect_failures <<END
1|rank 2: square.obj: cannot open|render square.obj --across sort-first $small
1|rank 2: square.obj: cannot open|bench square.obj --across sort-first $small
1|piece3.vtu|render whole.pvtu $small
1|absent.ply: cannot open|render piece0.vtu absent.ply piece1.vtu $small
1|rank 1: one.cameras|render demo:iso:1k --cameras one.cameras $small
1|rank 1: one.cameras|bench demo:iso:1k --cameras one.cameras $small
1|differ in the cameras|render demo:iso:1k --cameras unlike.cameras $small
1|differ in the steps|render piece%d.vtu $small
1|differ in what their FILEs hold|render unlike.obj --across sort-first $small
1|rank 1: step1.vtu|render step%d.vtu --eye 0,0,5 --target 0,0,0 --across sort-first -o film.y4m $small
1|rank 0: absent/p.png: cannot write|render demo:iso:1k -o absent/p.png $small
1|rank 0: taken2.png|render demo:iso:1k --orbit 9 -o taken%d.png $small
1|rank 0: full.png|render demo:iso:1k -o full.png $small
1|rank 0: full.png|bench demo:iso:1k --orbit 2 -o full.png $small
1|rank 0: full.y4m|render demo:iso:1k --orbit 9 -o full.y4m $small
1|rank 0: full.json|bench demo:iso:1k --orbit 2 --trace full.json $small
1|rank 0: taken2.png|render demo:iso:1k --orbit 4 -o taken%d.png $small --size 4100x9
1|rank 2: folder/p.png|render demo:iso:1k --across segments --wall 3x1 -o folder/p.png $small
1|pipe.obj: is a pipe|render pipe.obj
2|--field: no 'cold'|render piece0.vtu piece1.vtu --field cold $small
2|--target-fps is only for 'tessera'|render demo:iso:1k --target-fps 30
2|--model-cores is only for 'tessera'|bench demo:iso:1k --model-cores 8
2|--compare is only for 'tessera'|bench demo:iso:1k --compare
2|--sweep is only for 'tessera'|bench demo:iso:1k --sweep
2|goes only with --config or --wall|render demo:iso:1k --across segments
2|use 'tessera info'|info demo:iso:1k
END
    expect_equal "$(find . -name '.tessera-*' -o -name film.y4m)" ""
    refused 2 "--across is for 'mpirun -n N tessera-mpi'" render demo:iso:1k --across layers
}

test_any_allocation_of_the_command_may_fail_on_one_rank() {
    mkdir here
    write_pieces
    printf 'here %s --threads 1 --size 40x30\n' 'render ../piece%d.vtu ../piece0.vtu --field heat -o film.y4m' \
        'bench demo:volume:8 --iso 100 --orbit 2 --trace t.json --json' >commands
    echo 'here render demo:iso:1k --threads 1 --size 4100x9 --orbit 2 --across sort-first' >>commands
    launch 2 "$DRIVER" commands starve >results
    expect_equal "$(grep -c '^0 $' results)" 3
}

test_ranks_may_differ_in_resources_but_in_no_other_argument() {
    local words=("$TESSERA_MPI" render demo:iso:1k -o p.png) status=0
    launch 1 "${words[@]}" --size 9x9 : -n 2 "${words[@]}" --size 9x8 2>errors || status=$?
    expect_equal "$status: $(<errors)" "2: tessera-mpi: the ranks differ in their arguments"
    launch 1 "${words[@]}" --threads 1 --size 9x9 : -n 1 "${words[@]}" --size 9x9 --threads 3
    expect_files errors p.png
}

# As a batch system ends a job: each rank gets the signal.
test_an_interrupted_poster_leaves_no_file() {
    # shellcheck disable=SC2016
    launch 2 bash -c 'echo $$ >>ranks; exec "$@"' - "$TESSERA_MPI" render demo:iso:1k --size 30000x30000 -o p.png 2>errors &
    until compgen -G '.tessera-*' >/dev/null; do
        kill -0 $!
        sleep 0.02
    done
    xargs kill -TERM <ranks
    wait $! && fail "it ended well"
    expect_files errors ranks
    (($(grep -c interrupted errors || true) <= 1))
}
