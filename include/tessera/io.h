/* Files: meshes in, pictures and films out. Nothing here depends on the locale. An error's message starts with the
 * path, if there is one. A pipe that its reader has closed gives TSR_ERROR_IO, and raises no signal. */
#ifndef TESSERA_IO_H
#define TESSERA_IO_H

#include <tessera/frame.h>
#include <tessera/scene.h>

typedef struct tsr_load_desc {
    size_t struct_size;
    const char *path; /* a file in one of the tsr_format_name formats, or a demo: "demo:iso:1M", "demo:volume:256" */
    tsr_progress_callback *progress; /* over both the reading and the building */
    void *progress_context;
    /* The rest is for volumes, which tsr_model_load reads. */
    uint32_t dims[3]; /* with `type`, says that the file is nothing but little-endian voxels, x fastest */
    tsr_type type;
    const char *field;  /* the array of a VTK file; NULL: its scalars. A mesh always has all of its fields. */
    uint32_t component; /* of that, counted from 1; 0: the first */
    uint32_t time_step; /* along the fourth axis, counted from 0 */
    double spacing[3];  /* of the voxels that `dims` counts; zeros: 1 */
    /* Makes the call collective, and gives this rank's share of each mesh, as a tsr_mesh_desc's does, or its brick of a
     * volume. Each rank reads only its range of a binary PLY or STL, or its pieces of a VTK XML file. Any other mesh
     * file is read by one rank, which deals it out before any tree is built. */
    tsr_ranks *ranks;
} tsr_load_desc;

typedef enum tsr_plane {
    TSR_PLANE_COLOR = 0, /* written as JPEG if the path ends in .jpg or .jpeg, in any case; else as PNG */
    TSR_PLANE_DEPTH = 1, /* as NumPy's .npy, float32 */
    TSR_PLANE_IDS = 2,   /* as .npy, uint32 */
} tsr_plane;

typedef struct tsr_writer tsr_writer;

/* Takes the next bytes of an encoded picture, on the thread that called the writer. To fail the writer, it returns a
 * status, and may fill `error`. */
typedef tsr_status tsr_sink_callback(void *context, const void *data, size_t bytes, tsr_error *error);

/* PNG has straight alpha. JPEG and Y4M have none, and show the picture as it looks over white. */
typedef struct tsr_writer_desc {
    size_t struct_size;
    const char *path;
    uint32_t width, height; /* of the whole picture */
    tsr_plane plane;
    uint32_t quality;        /* of a JPEG, from 1 to 100; 0: 95 */
    bool opaque;             /* a PNG too has no alpha, which makes it smaller and quicker to write */
    tsr_sink_callback *sink; /* takes the bytes in place of a file. `path` then only tells the format, as "a.jpg". */
    void *sink_context;
    bool half_chroma; /* a JPEG's colours have half the resolution (4:2:0): quicker and smaller, but thin lines smear */
} tsr_writer_desc;

/* How to draw a poster within 800 MB, which has room for one frame and a copy of its planes. */
typedef struct tsr_band_plan {
    size_t struct_size;
    uint32_t rows;    /* of each band; the picture's height if it fits in one piece */
    bool needs_tiles; /* the mode's parts overlap too much for any band, so `rows` is for the mode "tiles" */
} tsr_band_plan;

/* A film as YUV4MPEG2, which `ffmpeg -i -` reads: 8 bits, limited range, and BT.601's matrix. The format cannot name a
 * matrix, and this is the one that ffmpeg assumes. */
typedef struct tsr_y4m_desc {
    size_t struct_size;
    uint32_t width, height;
    uint32_t frame_rate[2]; /* so many frames in so many seconds; 0: 30, and 1 */
    bool full_chroma;       /* 4:4:4 in place of 4:2:0. An odd side implies it, since encoders refuse that in 4:2:0. */
} tsr_y4m_desc;

/* Reads a file and builds its mesh, both on the runtime's workers. The caller owns one reference. Any thread. */
TSR_API tsr_status tsr_mesh_load(tsr_runtime *runtime, const tsr_load_desc *desc, tsr_mesh **mesh, tsr_error *error);

/* The names of the formats that tsr_model_load reads, in static storage; NULL past the last. Any thread. */
TSR_API const char *tsr_format_name(size_t index);

/* Writes one plane, on the calling thread. The file appears whole or not at all. A PNG has alpha only if a pixel needs
 * it. Any thread. */
TSR_API tsr_status tsr_picture_write(const tsr_picture *picture, tsr_plane plane, const char *path, tsr_error *error);

/* Reads the frame's scene, which may be NULL if it is opaque, and its size, samples, mode, balance, schedule, threads
 * and filters, each of which it takes to have one pass. Any thread. */
TSR_API tsr_status tsr_frame_plan_bands(tsr_runtime *runtime, const tsr_frame_desc *desc, tsr_band_plan *plan,
                                        tsr_error *error);

/* As tsr_picture_write, for a picture that comes in bands, of which the writer keeps no more than a few rows. The
 * caller owns the writer. Any thread may call it, one at a time. */
TSR_API tsr_status tsr_writer_create(const tsr_writer_desc *desc, tsr_writer **writer, tsr_error *error);

/* Appends the next rows, from the top. `band` is as wide as the picture. A band that is refused changes nothing; after
 * any other failure, every later call fails too. */
TSR_API tsr_status tsr_writer_add_band(tsr_writer *writer, const tsr_picture *band, tsr_error *error);

/* Makes the file appear, or gives the sink the last bytes, once all of its rows have come. */
TSR_API tsr_status tsr_writer_finish(tsr_writer *writer, tsr_error *error);

/* An unfinished writer leaves no file, and an older one at its path as it was. Accepts NULL. */
TSR_API void tsr_writer_destroy(tsr_writer *writer);

/* The size of one converted frame. Any thread. */
TSR_API tsr_status tsr_y4m_frame_bytes(const tsr_y4m_desc *desc, size_t *bytes, tsr_error *error);

/* Fills `frame`, which has room for `bytes`, from the colours of a picture of the film's size. Any thread, so that
 * frames can be converted side by side. */
TSR_API tsr_status tsr_y4m_convert(const tsr_y4m_desc *desc, const tsr_picture *picture, void *frame, size_t bytes,
                                   tsr_error *error);

/* A film is its header and then its converted frames. `file` is a descriptor, which stays open. Both wait until it has
 * taken everything. Any thread, one at a time for each file. */
TSR_API tsr_status tsr_y4m_write_header(const tsr_y4m_desc *desc, int file, tsr_error *error);
TSR_API tsr_status tsr_y4m_write_frame(const tsr_y4m_desc *desc, int file, const void *frame, size_t bytes,
                                       tsr_error *error);

#endif
