# shellcheck shell=bash
# Ways to launch ranks on this machine, and data for them.
# shellcheck source=tests/command/common.sh
source "$SOURCE_DIR/tests/command/common.sh"

# For Open MPI: keep to shared memory and loopback, allow more ranks than cores, and add no words or waits to a failure.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none \
    OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_orte_execute_quiet=1 \
    OMPI_MCA_odls_base_sigkill_timeout=0
# MPI's libraries leak, and are unloaded before a suppression could name them.
export LSAN_OPTIONS=detect_leaks=0

# launch RANKS PROGRAM [ARGUMENT...]
launch() {
    [[ -x $MPIEXEC ]] || skip "mpiexec is not installed"
    "$MPIEXEC" -n "$@" </dev/null
}

need_open_mpi() {
    [[ $("$MPIEXEC" --version 2>&1) =~ Open\ ?(MPI|RTE) ]] || skip "it takes options of Open MPI's mpirun"
}

# piece X Z HEAT: prints a VTK XML file of the square about (X, 0, Z), whose `heat` rises from HEAT.
piece() {
    cat <<END
<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="4" NumberOfCells="2">
<PointData><DataArray type="Float32" Name="heat" format="ascii">$3 $(($3 + 1)) $(($3 + 2)) $3</DataArray></PointData>
<Points><DataArray type="Float32" NumberOfComponents="3" format="ascii">$(square_at "$1" "$2" | sed -n 's/^v //p')
</DataArray></Points><Cells>
<DataArray type="Int32" Name="connectivity" format="ascii">0 1 2 0 2 3</DataArray>
<DataArray type="Int32" Name="offsets" format="ascii">3 6</DataArray>
<DataArray type="UInt8" Name="types" format="ascii">5 5</DataArray>
</Cells></Piece></UnstructuredGrid></VTKFile>
END
}

# Writes piece0.vtu to piece3.vtu, which are a series too, and whole.pvtu of them all.
write_pieces() {
    local index
    for index in 0 1 2 3; do
        piece "$index" $((index % 2)) $((3 * index)) >"piece$index.vtu"
    done
    {
        echo '<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>'
        printf '<Piece Source="piece%d.vtu"/>\n' 0 1 2 3
        echo '</PUnstructuredGrid></VTKFile>'
    } >whole.pvtu
}
