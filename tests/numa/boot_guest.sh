#!/usr/bin/env bash
# Boots the kernel in TESSERA_GUEST_KERNEL on an emulated machine of four NUMA nodes, and runs guest.c's tests and the
# command there. Times in the guest mean nothing. Usage: boot_guest.sh GUEST_PROGRAM TESSERA
set -euo pipefail

readonly program=$1 tessera=$2 here=${BASH_SOURCE[0]%/*}

skip() {
    echo "skipped: $*"
    exit 77
}

[[ -z ${SANITIZERS:-} ]] || skip "the guest has too little memory for sanitizers"
[[ $(uname -m) == x86_64 ]] || skip "the guest runs this build's programs, and is an x86-64 machine"
[[ -n ${TESSERA_GUEST_KERNEL:-} ]] || skip "TESSERA_GUEST_KERNEL is not set; './dev test --all' fetches a kernel"
for tool in qemu-system-x86_64 busybox cpio jq; do
    command -v "$tool" >/dev/null || skip "$tool is not installed"
done

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Copies a program, its shared libraries, and their loader, which alone must keep its path.
pack_program() {
    local library
    cp "$1" "$work/root/bin/$2"
    for library in $(ldd "$1" 2>/dev/null | grep -o '/[^ ]*'); do
        if [[ $library == */ld-linux* ]]; then
            install -D "$library" "$work/root$library"
        else
            cp "$library" "$work/root/libraries/"
        fi
    done
}

pack_initrd() {
    mkdir -p "$work"/root/{bin,dev,libraries,proc,sys}
    pack_program "$(command -v busybox)" busybox
    pack_program "$program" guest
    pack_program "$tessera" tessera
    install "$here/guest_init.sh" "$work/root/init"
    "$program" >"$work/root/hash"
    (cd "$work/root" && find . | cpio --quiet --create --format=newc) >"$work/initrd"
}

# Node 0 has two CPUs, node 2 no memory, and node 3 little. guest.c's tables follow from these distances.
# AVX2 is hidden, since QEMU 7.2 gets its gathers wrong.
boot() {
    timeout --foreground 1200 qemu-system-x86_64 -accel tcg,thread=multi -cpu max,-avx2 -m 704 -smp 5,sockets=5 \
        -object memory-backend-ram,id=m0,size=320M -numa node,nodeid=0,cpus=0-1,memdev=m0 \
        -object memory-backend-ram,id=m1,size=256M -numa node,nodeid=1,cpus=2,memdev=m1 \
        -numa node,nodeid=2,cpus=3 \
        -object memory-backend-ram,id=m3,size=128M -numa node,nodeid=3,cpus=4,memdev=m3 \
        -numa dist,src=0,dst=1,val=16 -numa dist,src=0,dst=2,val=28 -numa dist,src=0,dst=3,val=32 \
        -numa dist,src=1,dst=2,val=20 -numa dist,src=1,dst=3,val=24 -numa dist,src=2,dst=3,val=14 \
        -nic none -display none -monitor none -no-reboot \
        -serial "file:$work/console" -serial "file:$work/topology.json" -serial "file:$work/numa.json" \
        -kernel "$TESSERA_GUEST_KERNEL" -initrd "$work/initrd" \
        -append "console=ttyS0 quiet panic=-1 no_timer_check numa_balancing=disable transparent_hugepage=madvise"
}

expect() {
    jq --exit-status --slurp ".[0] | $2" "$work/$1.json" >/dev/null && return
    echo "tessera $1 --json does not meet: $2"
    cat "$work/$1.json"
    return 1
}

pack_initrd
boot || echo "QEMU failed, or ran out of time"
cat "$work/console"
grep -q '^all checks passed' "$work/console"

expect topology '.is_this_machine and [.nodes[].cpus] == [[0, 1], [2], [3], [4]]'
expect topology '[.nodes[].memory_bytes > 0] == [true, true, false, true] and .distances[2] == [28, 20, 10, 14]'
expect topology '[.groups[].threads[] | select(.pinned) | [.cpu, .memory_node]] == [[0, 0], [1, 0], [2, 1], [3, 3], [4, 3]]'

# Of the profile, only its structure and the places of pages. One worker of the five has no local memory, and a
# mesh's small arrays lie wherever the heap is.
readonly by_name='.placements | map({(.placement): .}) | add'
expect numa '[.links[] | [.cpu_node, .memory_node]] == [[[0, 1, 2, 3], [0, 1, 3]] | combinations]'
expect numa 'all(.links[]; .placed_share > 0.99)'
expect numa "$by_name | [.auto, .local, .replicate | .bound and (.layers.local_share * 5 | round) == 4] | all"
expect numa "$by_name | .replicate.geometry.local_share > 0.7 and .remote.geometry.local_share < 0.2"
expect numa "$by_name | .remote.layers.local_share == 0 and (.none.bound | not)"
expect numa "$by_name | [.interleave.picture.node_shares[] > 0.25] == [true, true, false, true]"
