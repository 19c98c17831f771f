/* The top of the kd-tree. Its planes come from a small sample, so one pass over the triangles finds every bucket,
 * as in a sample sort. */
#include "base/error.h"
#include "scene/build.h"
#include "scene/kd_split.h"

enum {
    BUCKET_TRIANGLES = 4096, /* on average, at most */
    MOST_LEVELS = 15,
    SAMPLES_PER_BUCKET = 8,
    CHUNK_TRIANGLES = 8192, /* at least */
    MOST_CHUNKS = 512,
    BATCH = 64,
    SUM_BUCKETS = 64,
    SKIPPED = 0xffff, /* in place of a bucket */
};

/* What one run of the source's triangles holds. */
typedef struct chunk {
    tsr_vec3 low, high;
    double twice_area;
    size_t skipped, skipped_before;
    bool has_bad_index;
    size_t bad_triangle;
    uint64_t bad_index;
} chunk;

typedef struct sorter {
    tsr_build *build;
    tsr_tree_space space; /* of the samples, since the mesh's own is not known yet */
    tsr_centre *samples[2];
    size_t sample_count;
    uint32_t level;
    tsr_kd_plane *planes; /* as a heap, from index 1 */
    chunk *chunks;
    size_t chunk_count, chunk_triangles;
    uint32_t *counts; /* for each chunk and bucket: its triangles there; later, those of all chunks before it */
} sorter;

static const chunk no_triangles = {.low = {INFINITY, INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY, -INFINITY}};

static inline void enclose(chunk *self, tsr_vec3 low, tsr_vec3 high)
{
    self->low = (tsr_vec3){TSR_MIN(self->low.x, low.x), TSR_MIN(self->low.y, low.y), TSR_MIN(self->low.z, low.z)};
    self->high =
        (tsr_vec3){TSR_MAX(self->high.x, high.x), TSR_MAX(self->high.y, high.y), TSR_MAX(self->high.z, high.z)};
}

/* Reads a triangle and adds it to the chunk. False if it cannot be drawn. */
static inline __attribute__((always_inline)) bool survey(const tsr_mesh_desc *source, size_t triangle, chunk *self,
                                                         tsr_vec3 corners[3])
{
    uint64_t vertices[3];
    tsr_source_triangle(source, triangle, vertices);
    const uint64_t highest = TSR_MAX(TSR_MAX(vertices[0], vertices[1]), vertices[2]);
    if (highest >= source->vertex_count) {
        if (!self->has_bad_index)
            self->has_bad_index = true, self->bad_triangle = triangle, self->bad_index = highest;
        return false;
    }
    for (int corner = 0; corner < 3; corner++)
        corners[corner] = tsr_source_vector(&source->positions, vertices[corner]);
    const double twice_area = tsr_twice_area(corners[0], corners[1], corners[2]);
    if (!isfinite(twice_area)) {
        self->skipped++;
        return false;
    }
    self->twice_area += twice_area;
    for (int corner = 0; corner < 3; corner++)
        enclose(self, corners[corner], corners[corner]);
    return true;
}

/* An origin of zero keeps float sources exact, and so does one that is near all coordinates (Sterbenz's lemma). */
static double origin_between(double low, double high)
{
    const double middle = low / 2 + high / 2;
    return fabs(middle) > 4 * (high - low) ? low : 0;
}

tsr_tree_space tsr_space_around(tsr_vec3 low, tsr_vec3 high)
{
    if (low.x > high.x)
        return (tsr_tree_space){.scale = 1};
    const tsr_vec3 origin = {origin_between(low.x, high.x), origin_between(low.y, high.y),
                             origin_between(low.z, high.z)};
    const tsr_vec3 below = tsr_subtract(origin, low), above = tsr_subtract(high, origin);
    int exponent = 0;
    frexp(fmax(fmax(fmax(below.x, below.y), fmax(below.z, above.x)), fmax(above.y, above.z)), &exponent);
    return (tsr_tree_space){origin, ldexp(1, -TSR_MAX(exponent, -1000))};
}

/* One triangle from each equal run of the source, jittered so that a grid's rows cannot line up with the runs. */
static size_t sampled_triangle(const sorter *self, size_t sample)
{
    const size_t run = self->build->source.triangle_count / self->sample_count;
    return sample * self->build->source.triangle_count / self->sample_count +
           (sample * 0x9e3779b97f4a7c15U >> 32) % run;
}

static void choose_space(sorter *self)
{
    chunk seen = no_triangles;
    tsr_vec3 corners[3];
    for (size_t sample = 0; sample < self->sample_count; sample += tsr_divide_up(self->sample_count, BATCH))
        survey(&self->build->source, sampled_triangle(self, sample), &seen, corners);
    self->space = tsr_space_around(seen.low, seen.high);
}

static void take_samples(void *context, size_t bucket, uint32_t worker)
{
    (void)worker;
    const sorter *self = context;
    chunk unused = no_triangles;
    for (size_t sample = bucket * SAMPLES_PER_BUCKET; sample < (bucket + 1) * SAMPLES_PER_BUCKET; sample++) {
        tsr_vec3 corners[3];
        if (!survey(&self->build->source, sampled_triangle(self, sample), &unused, corners))
            continue;
        tsr_centre centre = tsr_centre_of(&self->space, corners, sample);
        for (int axis = 0; axis < 3; axis++)
            centre.at[axis] = TSR_CLAMP(centre.at[axis], -1e9F, 1e9F);
        self->samples[0][sample] = centre;
    }
}

static void split_samples(void *context, size_t node, uint32_t worker)
{
    (void)worker;
    const sorter *self = context;
    const size_t count = self->sample_count >> self->level;
    self->planes[((size_t)1 << self->level) + node] =
        tsr_kd_split(self->samples[self->level % 2] + node * count, self->samples[1 - self->level % 2] + node * count,
                     count, count / 2);
}

static void classify(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const sorter *self = context;
    const tsr_mesh_desc source = self->build->source;
    const size_t buckets = tsr_bucket_count(self->build);
    const size_t end = TSR_MIN((index + 1) * self->chunk_triangles, source.triangle_count);
    uint16_t *tags = self->build->tags.data;
    uint32_t *counts = self->counts + index * buckets;
    chunk found = no_triangles;
    for (size_t triangle = index * self->chunk_triangles; triangle < end;) {
        /* A batch descends together, so that the loads of one level overlap. */
        tsr_centre centres[BATCH];
        uint32_t nodes[BATCH];
        size_t count = 0;
        for (; count < BATCH && triangle < end; triangle++) {
            tsr_vec3 corners[3];
            if (survey(&source, triangle, &found, corners))
                nodes[count] = 1, centres[count++] = tsr_centre_of(&self->space, corners, triangle);
            else
                tags[triangle] = SKIPPED;
        }
        for (uint32_t level = 0; level < self->build->bucket_levels; level++)
            for (size_t i = 0; i < count; i++) {
                const tsr_kd_plane plane = self->planes[nodes[i]];
                nodes[i] = 2 * nodes[i] + (centres[i].at[plane.axis] > plane.at);
            }
        for (size_t i = 0; i < count; i++)
            counts[tags[centres[i].triangle] = (uint16_t)(nodes[i] - buckets)]++;
    }
    self->chunks[index] = found;
}

static void sum_counts(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const sorter *self = context;
    const size_t buckets = tsr_bucket_count(self->build), end = TSR_MIN((index + 1) * SUM_BUCKETS, buckets);
    for (uint32_t *counts = self->counts; counts < self->counts + self->chunk_count * buckets; counts += buckets)
        for (size_t bucket = index * SUM_BUCKETS; bucket < end; bucket++) {
            const uint32_t here = counts[bucket];
            counts[bucket] = (uint32_t)self->build->buckets[bucket].triangle_count;
            self->build->buckets[bucket].triangle_count += here;
        }
}

static void scatter(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const sorter *self = context;
    const tsr_build *build = self->build;
    const size_t end = TSR_MIN((index + 1) * self->chunk_triangles, build->source.triangle_count);
    const uint16_t *tags = build->tags.data;
    uint32_t *next = self->counts + index * tsr_bucket_count(build), *ids = build->mesh->tree.ids;
    tsr_skipped_triangle *skipped = build->mesh->arrays[TSR_MESH_SKIPPED].data;
    size_t next_skipped = self->chunks[index].skipped_before;
    for (size_t bucket = 0; bucket < tsr_bucket_count(build); bucket++)
        next[bucket] += (uint32_t)build->buckets[bucket].first_triangle;
    for (size_t triangle = index * self->chunk_triangles; triangle < end; triangle++)
        if (tags[triangle] != SKIPPED)
            ids[next[tags[triangle]]++] = (uint32_t)triangle;
        else
            skipped[next_skipped++].id = (uint32_t)triangle;
}

static tsr_status describe_mesh(const sorter *self)
{
    tsr_mesh *mesh = self->build->mesh;
    chunk all = no_triangles;
    for (chunk *each = self->chunks; each < self->chunks + self->chunk_count; each++) {
        if (each->has_bad_index)
            return tsr_fail(self->build->error, TSR_ERROR_ARGUMENT,
                            "%s %zu has the vertex index %lld, but there are %zu vertices",
                            tsr_primitive_name(mesh->primitive), each->bad_triangle, (long long)each->bad_index,
                            (size_t)mesh->info.vertex_count);
        enclose(&all, each->low, each->high);
        mesh->info.area += each->twice_area / 2;
        each->skipped_before = mesh->info.skipped_triangles;
        mesh->info.skipped_triangles += each->skipped;
    }
    mesh->space = self->build->in_tree_space ? (tsr_tree_space){.scale = 1} : tsr_space_around(all.low, all.high);
    if (mesh->info.skipped_triangles < mesh->info.triangle_count) {
        tsr_vec3_store(all.low, mesh->info.bounds);
        tsr_vec3_store(all.high, mesh->info.bounds + 3);
    }
    return TSR_OK;
}

static tsr_status sort(sorter *self)
{
    tsr_build *build = self->build;
    const size_t buckets = tsr_bucket_count(build);
    if (build->bucket_levels) {
        choose_space(self);
        tsr_parallel_for(build->team, buckets, take_samples, self);
    }
    for (self->level = 0; self->level < build->bucket_levels; self->level++)
        tsr_parallel_for(build->team, (size_t)1 << self->level, split_samples, self);
    TSR_TRY(tsr_build_loop(build, 0.2, self->chunk_count, classify, self));
    TSR_TRY(describe_mesh(self));

    tsr_parallel_for(build->team, tsr_divide_up(buckets, SUM_BUCKETS), sum_counts, self);
    size_t drawable = 0;
    for (tsr_bucket *bucket = build->buckets; bucket < build->buckets + buckets; bucket++)
        bucket->first_triangle = drawable, drawable += bucket->triangle_count;
    TSR_TRY(tsr_build_array(build, TSR_MESH_IDS, drawable, sizeof(uint32_t)));
    const size_t skipped = build->mesh->info.skipped_triangles;
    if (skipped)
        TSR_TRY(tsr_build_array(build, TSR_MESH_SKIPPED, skipped, sizeof(tsr_skipped_triangle)));
    return tsr_build_loop(build, 0.25, self->chunk_count, scatter, self);
}

tsr_status tsr_build_buckets(tsr_build *build)
{
    const size_t triangles = build->source.triangle_count;
    while (build->bucket_levels < MOST_LEVELS && triangles >> build->bucket_levels > BUCKET_TRIANGLES)
        build->bucket_levels++;
    const size_t buckets = tsr_bucket_count(build);
    sorter self = {.build = build,
                   .sample_count = buckets * SAMPLES_PER_BUCKET,
                   .chunk_triangles = TSR_MAX(CHUNK_TRIANGLES, tsr_divide_up(triangles, MOST_CHUNKS))};
    self.chunk_count = tsr_divide_up(triangles, self.chunk_triangles);
    tsr_block samples = {0}, counts = {0};
    tsr_status status = TSR_ERROR_MEMORY;
    if ((build->buckets = tsr_alloc(buckets, sizeof(tsr_bucket), build->error)) &&
        (self.planes = tsr_alloc(buckets, sizeof(tsr_kd_plane), build->error)) &&
        (self.chunks = tsr_alloc(self.chunk_count, sizeof(chunk), build->error)) &&
        !tsr_block_alloc(&samples, 2 * self.sample_count, sizeof(tsr_centre), build->policy, build->error) &&
        !tsr_block_alloc(&counts, self.chunk_count * buckets, sizeof(uint32_t), build->policy, build->error) &&
        !tsr_block_alloc(&build->tags, triangles, sizeof(uint16_t), build->policy, build->error)) {
        self.samples[0] = samples.data, self.samples[1] = self.samples[0] + self.sample_count;
        self.counts = counts.data;
        status = sort(&self);
    }
    tsr_block_free(&counts);
    tsr_block_free(&samples);
    tsr_free(self.chunks);
    tsr_free(self.planes);
    return status;
}
