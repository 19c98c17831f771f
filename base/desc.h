/* Structs that start with `struct_size` cross the API here, so that callers built against other releases work.
 *
 * `least` is the struct's size in its first release. */
#ifndef TSR_BASE_DESC_H
#define TSR_BASE_DESC_H

#include <tessera/common.h>

/* Copies the caller's struct into ours, with zeros for what it lacks. Fields that we do not know must be zero. */
tsr_status tsr_desc_read(void *ours, size_t size, size_t least, const void *theirs, const char *type, tsr_error *error);

/* Copies ours into the caller's, which keeps its struct_size. Fields that we do not know become zero. */
tsr_status tsr_desc_write(const void *ours, size_t size, size_t least, void *theirs, const char *type,
                          tsr_error *error);

/* In the caller's array of descs, which are as far apart as the first is large. */
static inline const void *tsr_desc_at(const void *descs, size_t index)
{
    return index ? (const char *)descs + index * *(const size_t *)descs : descs;
}

/* The last field that each struct had when it was new. An entry never changes. */
#define TSR_FIRST_ENDED_WITH_tsr_across_desc split
#define TSR_FIRST_ENDED_WITH_tsr_band_plan needs_tiles
#define TSR_FIRST_ENDED_WITH_tsr_camera far_distance
#define TSR_FIRST_ENDED_WITH_tsr_color_bar_desc background
#define TSR_FIRST_ENDED_WITH_tsr_commit_desc pixel_length
#define TSR_FIRST_ENDED_WITH_tsr_config_info equal_shares
#define TSR_FIRST_ENDED_WITH_tsr_cpu_info cache_bytes
#define TSR_FIRST_ENDED_WITH_tsr_content_desc model_unit
#define TSR_FIRST_ENDED_WITH_tsr_device_info failure
#define TSR_FIRST_ENDED_WITH_tsr_display_desc observer_count
#define TSR_FIRST_ENDED_WITH_tsr_display_info monitor_aspect
#define TSR_FIRST_ENDED_WITH_tsr_field_desc on_cells
#define TSR_FIRST_ENDED_WITH_tsr_field_info range
#define TSR_FIRST_ENDED_WITH_tsr_filter_desc needs_ids
#define TSR_FIRST_ENDED_WITH_tsr_frame_desc row_count
#define TSR_FIRST_ENDED_WITH_tsr_frame_stats frame_number
#define TSR_FIRST_ENDED_WITH_tsr_gpu_info software
#define TSR_FIRST_ENDED_WITH_tsr_hit weights
#define TSR_FIRST_ENDED_WITH_tsr_instance_desc look
#define TSR_FIRST_ENDED_WITH_tsr_instance_info triangle_count
#define TSR_FIRST_ENDED_WITH_tsr_layer_desc borrowed
#define TSR_FIRST_ENDED_WITH_tsr_layout_desc view_count
#define TSR_FIRST_ENDED_WITH_tsr_legend log_scale
#define TSR_FIRST_ENDED_WITH_tsr_link_info placed_share
#define TSR_FIRST_ENDED_WITH_tsr_load_desc progress_context
#define TSR_FIRST_ENDED_WITH_tsr_look line_width
#define TSR_FIRST_ENDED_WITH_tsr_medium_desc maximum_intensity
#define TSR_FIRST_ENDED_WITH_tsr_mesh_desc texture_numbers
#define TSR_FIRST_ENDED_WITH_tsr_mesh_info texture_count
#define TSR_FIRST_ENDED_WITH_tsr_model_info warning
#define TSR_FIRST_ENDED_WITH_tsr_node_info distances
#define TSR_FIRST_ENDED_WITH_tsr_observer_desc focus_distance
#define TSR_FIRST_ENDED_WITH_tsr_output_desc bottom_up
#define TSR_FIRST_ENDED_WITH_tsr_pane_info height
#define TSR_FIRST_ENDED_WITH_tsr_pick_desc y
#define TSR_FIRST_ENDED_WITH_tsr_picture ids
#define TSR_FIRST_ENDED_WITH_tsr_projector_desc distance
#define TSR_FIRST_ENDED_WITH_tsr_ranks_info rank_count
#define TSR_FIRST_ENDED_WITH_tsr_refit_desc field_count
#define TSR_FIRST_ENDED_WITH_tsr_renderer_desc opengl
#define TSR_FIRST_ENDED_WITH_tsr_runtime_desc draw_on_caller
#define TSR_FIRST_ENDED_WITH_tsr_runtime_info devices
#define TSR_FIRST_ENDED_WITH_tsr_scene_info bounds
#define TSR_FIRST_ENDED_WITH_tsr_segment_desc position
#define TSR_FIRST_ENDED_WITH_tsr_showing_desc equal_shares
#define TSR_FIRST_ENDED_WITH_tsr_split_desc composite
#define TSR_FIRST_ENDED_WITH_tsr_text_desc color
#define TSR_FIRST_ENDED_WITH_tsr_texture_desc pixels
#define TSR_FIRST_ENDED_WITH_tsr_thread_info pinned
#define TSR_FIRST_ENDED_WITH_tsr_topology_info placement_refusal
#define TSR_FIRST_ENDED_WITH_tsr_transfer_desc maximum_intensity
#define TSR_FIRST_ENDED_WITH_tsr_view_desc split_count
#define TSR_FIRST_ENDED_WITH_tsr_transport_desc destroy
#define TSR_FIRST_ENDED_WITH_tsr_volume_desc progress_context
#define TSR_FIRST_ENDED_WITH_tsr_volume_info build_ms
#define TSR_FIRST_ENDED_WITH_tsr_worker_stats triangles_drawn
#define TSR_FIRST_ENDED_WITH_tsr_writer_desc opaque
#define TSR_FIRST_ENDED_WITH_tsr_y4m_desc full_chroma

#define TSR_FIRST_SIZE(type)                                                                                           \
    (offsetof(type, TSR_FIRST_ENDED_WITH_##type) + sizeof(__typeof__(((type *)0)->TSR_FIRST_ENDED_WITH_##type)))

#define TSR_DESC_READ(type, ours, theirs, error)                                                                       \
    tsr_desc_read(ours, sizeof(type), TSR_FIRST_SIZE(type), theirs, #type, error)
#define TSR_DESC_WRITE(type, ours, theirs, error)                                                                      \
    tsr_desc_write(ours, sizeof(type), TSR_FIRST_SIZE(type), theirs, #type, error)

#endif
