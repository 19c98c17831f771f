#!/bin/busybox sh
# shellcheck shell=dash
# The guest's only process: runs the checks, and writes the command's reports to the second and third serial ports.
set -e
[ $$ = 1 ]

/bin/busybox --install -s /bin
export PATH=/bin LD_LIBRARY_PATH=/libraries
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
mount -t cgroup2 cgroup2 /sys/fs/cgroup
hash=$(cat /hash)
# A small reserve, so that a full node really has next to nothing free.
echo 4096 >/proc/sys/vm/min_free_kbytes

cd /sys/fs/cgroup
echo +cpu +cpuset +memory >cgroup.subtree_control
mkdir machine cpuset quota quota/inner limit
echo 2-4 >cpuset/cpuset.cpus
echo 0-1 >cpuset/cpuset.mems
echo 150000 100000 >quota/cpu.max
echo 48M >limit/memory.max

failed=
for group in machine cpuset quota/inner limit; do
    (echo 0 >$group/cgroup.procs && exec guest "$hash" "${group%/*}") || failed=yes
done
tessera topology --json >/dev/ttyS1 || failed=yes
tessera numa demo:iso:50k --size 256x256 --orbit 2 --rounds 1 --json >/dev/ttyS2 2>/errors || failed=yes
cat /errors
[ -n "$failed" ] || echo "all checks passed"
reboot -f
