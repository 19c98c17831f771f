# shellcheck shell=bash
# tessera numa: small real runs, and the judgement and reports of the made-up machines in made_up_profile.c.
# shellcheck source=tests/command/common.sh
source "$SOURCE_DIR/tests/command/common.sh"

profile() {
    tessera numa --size 40x40 --orbit 3 --rounds 2 "$@"
}

# expect_made_up CONDITION KEY=VALUE...
expect_made_up() {
    "$MADE_UP_PROFILE" json "${@:2}" >made-up.json
    expect_json made-up.json "def near(\$x): (. - \$x | fabs) < 1e-4 * (1 + \$x); def of(\$name):
        .placements[] | select(.placement == \$name); $1"
}

test_numa_measures_links_frames_and_pages() {
    profile demo:iso:2k --threads 3 --pin --json --report page.html >numa.json
    expect_files numa.json page.html
    expect_json numa.json '.frames == 3 and .rounds == 2 and .threads == 3 and .triangles > 1000'
    expect_json numa.json '.links != [] and all(.links[]; .read_gb_per_s > 0
        and .write_gb_per_s > 0 and .latency_ns > 0)'
    expect_json numa.json '[.placements[].placement] == ["auto", "none", "local", "interleave", "replicate", "remote"]'
    expect_json numa.json 'all(.placements[]; .worst_ms.value >= .p99_ms.value and .p99_ms.value >= .mean_ms.value
        and .draw_ms.value > 0 and (.mean_ms.rounds | length == 2 and min > 0) and .geometry.moved_bytes > 0)'
    expect_json numa.json 'all(.placements[].picture; .local_share == null
        or (.node_shares | add | . > 0.99 and . < 1.01))'
    expect_json numa.json '.placements[1].bound == false and ((.nodes | length) > 1 or .verdict == "one_node")'
    expect_json numa.json ".settings | .kernel == \"$(uname -rm)\" and has(\"numa_balancing\") and has(\"huge_pages\")"
    expect_equal "$(tail -n 1 page.html)" "</html>"
}

test_numa_warns_once_for_all_of_its_loads() {
    { square && printf 'v nan 0 0\nf 1 2 5\n'; } >spoilt.obj
    expect_part "$(profile spoilt.obj 2>warnings)" Verdict
    expect_equal "$(wc -l <warnings)" 1
}

test_numa_refuses_before_it_measures() {
    refused 2 "--csv and --json contradict" numa --csv --json
    refused 2 "takes one FILE" numa one.ply two.ply
    refused 2 "ends in .html" numa --report scan.ply
    refused 1 "cannot write in its folder" numa --report nowhere/page.html
    refused 1 absent.ply numa absent.ply --report page.html
    mkfifo pipe.ply
    refused 1 "is a pipe" numa pipe.ply
    expect_files pipe.ply
}

test_frame_times_are_summarised_with_their_spread() {
    expect_made_up 'of("auto") | (.mean_ms.value | near(10.3)) and .p99_ms.value == 20 and .worst_ms.value == 30
        and .draw_ms.value == 8 and .composite_ms.value == 1 and (.mean_ms.spread | near(0))'
    # Two numbers 1.03 either side of their mean deviate by 1.03 times the root of 2.
    expect_made_up 'of("none") | (.mean_ms.spread | near(1.03 * (2 | sqrt)))
        and .worst_ms.value == 33' rounds=2 noise=0.1
}

test_a_clear_gain_is_recommended() {
    expect_made_up '.verdict == "switch" and .recommended == "replicate"' local=0.9 replicate=0.8 noise=0.02
    expect_made_up '.recommended == "local" and (of("local").against_auto.change + 1 | near(0.95))' local=0.95 drift=0.5
    expect_made_up 'any(.notes[]; contains("Other work"))' drift=0.5
    expect_made_up '.verdict == "keep_auto" and .recommended == "auto" and (.advice | contains("50.0%"))' remote=1.5
}

# Six rounds at +-5% have a standard error of 2.24%, and Student's t for 99% is 4.03: a gain of 8.5% is the border.
test_noise_is_never_a_recommendation() {
    expect_made_up '.verdict == "within_noise" and .recommended == null' local=0.92 noise=0.05
    expect_made_up '.recommended == "local"' local=0.91 noise=0.05
    expect_made_up '.recommended == "local"' local=0.92 noise=0.05 rounds=12
    expect_made_up '.verdict == "within_noise"' local=0.99
    expect_made_up '.verdict == "one_round" and .recommended == null
        and of("auto").mean_ms.spread == null' local=0.5 rounds=1
    expect_made_up '.verdict == "one_node" and .recommended == null' local=0.5 nodes=1
    expect_made_up '.recommended == null and any(.notes[]; contains("wrong on purpose"))' remote=0.5
}

test_a_refusal_is_explained_and_nothing_recommended() {
    expect_made_up '.verdict == "refused" and .recommended == null and any(.notes[]; contains("--cap-add SYS_NICE"))
        and (of("auto") | .estimated_crossing_bytes == null and .mean_ms.value > 0)' local=0.5 refused=1
    local format
    for format in table csv html; do
        "$MADE_UP_PROFILE" "$format" refused=1 rounds=1 >report
        expect_part "$(cat report)" "will not say where pages are"
        if grep -Eiw 'nan|inf' report; then fail "the $format shows a number that is none"; fi
    done
}

# Nodes 0, 2 and 4 have a worker that moves 6 MiB; nodes 0, 4 and 6 have memory.
test_traffic_is_estimated_from_where_pages_are() {
    local crossing='.estimated_crossing_bytes / 1048576'
    expect_made_up "of(\"local\") | ($crossing | near(6)) and (.layers.local_share | near(2 / 3))"
    expect_made_up "of(\"remote\") | ($crossing | near(12)) and .picture.node_shares == [1, 0, 0, 0]"
    expect_made_up "of(\"interleave\") | $crossing | near(4 + 6 + 4)"
    # Each of three unbound workers spends a third of its time on node 0.
    expect_made_up "of(\"none\") | ($crossing | near(3 * 4)) and (.geometry | $crossing | near(3 * 2))"
}

test_the_table_has_a_link_for_each_pair_and_marks_a_stray_buffer() {
    "$MADE_UP_PROFILE" table | tr -s ' ' >report
    expect_part "$(cat report)" \
        $' to 0 to 4 to 6\n from 0 90.0 45.0 45.0\n from 2 45.0 45.0 45.0\n from 4 45.0 90.0 *45.0'
    expect_part "$(cat report)" "For 1 link, marked *"
    expect_part "$(cat report)" "4 NUMA nodes, 1 without memory, 1 without CPUs"
}

test_readback_is_in_every_report() {
    expect_made_up '[.readback[] | [.gpu, .cpu_node, .gb_per_s]] ==
        [[0, 0, 12], [0, 2, 7], [0, 4, 7], [1, 0, null], [1, 2, 12], [1, 4, 7]]' gpus=2
    expect_part "$("$MADE_UP_PROFILE" table gpus=2 | tr -s ' ')" "GPU 1 (vulkan) software Made-up GPU ? 12.0 7.0"
    expect_part "$("$MADE_UP_PROFILE" csv gpus=2)" $'readback,,,,,software,1,1\nreadback,,,0,,gb_per_s,,1'
    expect_part "$("$MADE_UP_PROFILE" html gpus=2 'gpu_name=<b>')" "<td>software</td><td>&#60;b&#62;</td>"
    expect_made_up '.readback == []'
}

test_csv_quotes_text_and_disarms_formulas() {
    local start
    for start in = + - @ $'\t' ' ='; do
        expect_part "$("$MADE_UP_PROFILE" csv "file=${start}A1,\"x\".ply")" "file,\"'${start}A1,\"\"x\"\".ply\""
    done
    "$MADE_UP_PROFILE" csv gpus=2 gpu_name=a,b >profile.csv
    grep -qx 'link,,,0,4,read_gb_per_s,45,' profile.csv
    grep -qx 'time,auto,,,,mean_ms,10.3,' profile.csv
    expect_equal "$(sed 's/"[^"]*"//g' profile.csv | awk -F , '{ print NF }' | sort -u)" 8
}

test_the_page_stands_alone_and_keeps_text_as_text() {
    "$MADE_UP_PROFILE" html nodes=8 $'file=<script>&"\xff.ply' >page.html
    expect_part "$(cat page.html)" '&#60;script&#62;&#38;&#34;&#xfffd;.ply'
    expect_equal "$(grep -c '<svg' page.html)" 6
    if grep -E '<script|src=|href=|url\(|@import' page.html; then fail "the page needs something else"; fi
}
