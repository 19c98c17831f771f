/* v_table for instruction sets that cannot permute across many registers: records in memory, transposed on the way in
 * and out. Gather instructions would be slower on most CPUs. Part of base/simd.h. */
#ifndef TSR_BASE_SIMD_RECORD_TABLE_H
#define TSR_BASE_SIMD_RECORD_TABLE_H

typedef struct v_table {
    _Alignas(64) int32_t records[128][4];
} v_table;

V_INLINE void v_table_store(v_table *table, int32_t first, vint a, vint b, vint c)
{
    v_store_record_run(table->records[first], a, b, c);
}

/* `indices` points to a byte for lane 0, and each next lane's lies four bytes on. */
V_INLINE void v_table_fetch(const v_table *table, const uint8_t *indices, vint words[4])
{
    const void *records[LANES];
    V_EACH_LANE (lane)
        records[lane] = table->records[indices[4 * (size_t)lane]];
    v_load_records(records, words);
}

#endif
