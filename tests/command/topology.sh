# shellcheck shell=bash
# tessera topology, and the options that place threads and memory.
# shellcheck source=tests/command/common.sh
source "$SOURCE_DIR/tests/command/common.sh"

four_nodes='pack:4 numa:1 l3:2 core:4 pu:2'

# expect_plan CONDITION OPTION...
expect_plan() {
    tessera topology --json --topology "$four_nodes" "${@:2}" >plan.json
    expect_json plan.json "[.groups[].threads[]] as \$threads | $1"
}

test_topology_describes_this_machine() {
    local cpu
    tessera topology --json --threads 3 >here.json
    expect_json here.json ".is_this_machine and .cpus == $(env -u OMP_NUM_THREADS nproc)
        and (.gpus | type) == \"array\""
    expect_json here.json '[.groups[].threads[].role] == ["worker", "worker", "worker"]'
    cpu=$(jq '[.nodes[].cpus[]] | max' here.json)
    tessera topology --json --cpus "$cpu" >one.json
    expect_json one.json "[.groups[].threads[].cpu] == [$cpu] and (.groups[0].threads[0].pinned or .binding_refusal)"
    tessera topology --json --placement none >none.json
    expect_json none.json '.binding == "none" and all(.groups[].threads[]; .pinned | not)'
}

# shellcheck disable=SC2016
test_topology_plans_for_another_machine() {
    expect_plan '(.nodes | length) == 4 and .cores == 32 and .cpus == 64 and (.caches | length) == 8'
    expect_plan '[.groups[].node] == [0, 1, 2, 3] and .distances[1][1] == 10 and .nodes[1].cpus == [range(16; 32)]'
    expect_plan 'all($threads[]; .pinned | not) and (.notes[0] | contains("not this machine"))'
    expect_plan '(.groups | length) == 8 and .binding == "l3"' --group-by l3 --threads 8
    expect_plan '.binding == "none" and ($threads | length) == 2' --threads 2
    expect_plan '.binding == "cpu"' --threads 2 --pin
    expect_plan '.binding == "node"' --threads 2 --layer-placement remote
    expect_plan '[$threads[].cpu] == [0, 1, 16]' --cpus 0-1,16
}

test_a_large_topology_stays_readable() {
    tessera topology --topology 'pack:16 numa:1 core:16 pu:2(indexes=2*256:1*2)' >table
    (($(wc -l <table) < 70 && $(wc -L <table) <= 100)) || fail "too long or too wide: $(cat table)"
    expect_part "$(tr -s ' ' <table)" "15 480-511 worker 15 15 its CPU (planned) 240-255/496-511"
    expect_part "$(cat table)" "240-255,496-511"
}

test_no_placement_changes_the_picture() {
    local word
    draw demo:iso:2k -o usual.png
    for word in --{,geometry-}placement={none,local,interleave,replicate,remote} --{layer,picture}-placement=remote \
        --group-by=l3 --pin; do
        draw demo:iso:2k -o placed.png --topology 'pack:2 numa:1 l3:2 core:1 pu:1' "$word"
        cmp usual.png placed.png
    done
}

test_wrong_placement_options_are_refused() {
    refused 2 "takes no FILE" topology scan.ply
    refused 2 "did you mean interleave?" topology --placement interleaved
    refused 2 "--layer-placement: " topology --layer-placement replicate
    refused 2 "--group-by and --groups contradict" topology --group-by l3 --groups 2
    refused 2 "cannot pin" topology --placement none --pin
    refused 2 "not a list of CPUs" info absent.ply --cpus some
    refused 1 absent.xml topology --topology absent.xml
}

test_topology_lists_a_gpu_with_its_nearest_node() {
    local sets='cpuset="0x1" complete_cpuset="0x1" nodeset="0x8" complete_nodeset="0x8"'
    cat >gpu.xml <<END
<?xml version="1.0" encoding="UTF-8"?>
<topology version="2.0">
<object type="Machine" os_index="0" $sets allowed_cpuset="0x1" allowed_nodeset="0x8">
<object type="NUMANode" os_index="3" $sets local_memory="1073741824"/>
<object type="PU" os_index="0" $sets/>
<object type="PCIDev" pci_busid="0000:3b:00.0" pci_type="0302 [10de:20b0] [10de:134f] a1"/>
</object>
</topology>
END
    tessera topology --topology gpu.xml --json >gpu.json
    expect_json gpu.json '[.gpus[] | [.index, .pci_address, .node]] == [[0, "0000:3b:00.0", 3]]'
    expect_part "$(tessera topology --topology gpu.xml | tr -s ' ')" "0 0000:3b:00.0 3 "
}
