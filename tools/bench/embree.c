/* The peer that traces rays: Embree 3 or 4, with its default tree over shared buffers. One primary ray a pixel, in
 * coherent packets of 4x4; the threads take tiles from a queue. */
#include "tools/bench/peer.h"

#include "base/alloc.h"
#include "tools/bench/require.h"

#include <pthread.h>
#include <stdatomic.h>

#if EMBREE_MAJOR == 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif
#ifdef __x86_64__
#include <pmmintrin.h>
#endif

enum { PACKET_SIDE = 4, PACKET_RAYS = PACKET_SIDE * PACKET_SIDE, TILE_SIDE = 32 };

struct peer {
    RTCDevice device;
    RTCScene scene;
    planes picture;
    const triangle *triangles;
    const vector *normals;
    const view *camera; /* NULL tells the workers to end */
    uint32_t threads;
    pthread_t *workers;
    pthread_barrier_t frame_edge; /* passed before and after a frame; it publishes all else */
    atomic_uint next_tile;        /* publishes nothing */
    char version[64];
};

static void intersect(RTCScene scene, const int *valid, struct RTCRayHit16 *packet)
{
#if EMBREE_MAJOR == 4
    struct RTCIntersectArguments options;
    rtcInitIntersectArguments(&options);
    options.flags = RTC_RAY_QUERY_FLAG_COHERENT;
    options.feature_mask = RTC_FEATURE_FLAG_TRIANGLE;
    rtcIntersect16(valid, scene, packet, &options);
#else
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
    rtcIntersect16(valid, scene, &context, packet);
#endif
}

static uint32_t shade(const peer *renderer, uint32_t id, float u, float v)
{
    const uint32_t *corners = renderer->triangles[id].corners;
    const vector *normals = renderer->normals;
    const vector normal =
        along(along(scaled(normals[corners[0]], 1 - u - v), normals[corners[1]], u), normals[corners[2]], v);
    const float light = 0.2F + 0.8F * fabsf(dot(unit(normal), renderer->camera->forward));
    return 0x010101U * (uint32_t)(255 * light + 0.5F); // NOLINT(bugprone-incorrect-roundings): never negative
}

/* A direction is 1 long on the view axis, so that a hit's distance is its depth. */
static void aim_packet(const peer *renderer, uint32_t left, uint32_t top, int *valid, struct RTCRayHit16 *packet)
{
    const view camera = *renderer->camera;
    const int width = (int)renderer->picture.width, height = (int)renderer->picture.height;
    const float step_x = 2 / (float)width, step_y = 2 / (float)height;
    struct RTCRay16 *rays = &packet->ray;
#pragma omp simd
    for (int ray = 0; ray < PACKET_RAYS; ray++) {
        const int x = (int)left + ray % PACKET_SIDE, y = (int)top + ray / PACKET_SIDE;
        const float across = ((float)x + 0.5F) * step_x - 1, up = 1 - ((float)y + 0.5F) * step_y;
        valid[ray] = -((x < width) & (y < height));
        rays->org_x[ray] = camera.eye.x, rays->org_y[ray] = camera.eye.y, rays->org_z[ray] = camera.eye.z;
        rays->dir_x[ray] = camera.forward.x + across * camera.right.x + up * camera.up.x;
        rays->dir_y[ray] = camera.forward.y + across * camera.right.y + up * camera.up.y;
        rays->dir_z[ray] = camera.forward.z + across * camera.right.z + up * camera.up.z;
        rays->tnear[ray] = 0, rays->tfar[ray] = INFINITY, rays->time[ray] = 0;
        rays->mask[ray] = UINT32_MAX, rays->flags[ray] = 0;
        packet->hit.geomID[ray] = packet->hit.primID[ray] = RTC_INVALID_GEOMETRY_ID;
    }
}

static void trace_packet(const peer *renderer, uint32_t left, uint32_t top)
{
    const planes *picture = &renderer->picture;
    _Alignas(64) int valid[PACKET_RAYS];
    struct RTCRayHit16 packet;
    aim_packet(renderer, left, top, valid, &packet);
    intersect(renderer->scene, valid, &packet);
    for (uint32_t ray = 0; ray < PACKET_RAYS; ray++) {
        if (!valid[ray])
            continue;
        const size_t pixel = (size_t)(top + ray / PACKET_SIDE) * picture->width + left + ray % PACKET_SIDE;
        const uint32_t id = packet.hit.primID[ray];
        const bool hit = packet.hit.geomID[ray] != RTC_INVALID_GEOMETRY_ID;
        picture->color[pixel] = 0xFF000000U | (hit ? shade(renderer, id, packet.hit.u[ray], packet.hit.v[ray]) : 0);
        if (picture->ids) {
            picture->depth[pixel] = packet.ray.tfar[ray];
            picture->ids[pixel] = id;
        }
    }
}

static void trace_tiles(peer *renderer)
{
#ifdef __x86_64__
    /* Embree's manual asks for these, for speed. */
    _mm_setcsr(_mm_getcsr() | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
#endif
    const uint32_t width = renderer->picture.width, height = renderer->picture.height;
    const uint32_t columns = (width + TILE_SIDE - 1) / TILE_SIDE;
    for (;;) {
        const uint32_t tile = atomic_fetch_add_explicit(&renderer->next_tile, 1, memory_order_relaxed);
        const uint32_t left = tile % columns * TILE_SIDE, top = tile / columns * TILE_SIDE;
        if (top >= height)
            break;
        for (uint32_t y = top; y < top + TILE_SIDE && y < height; y += PACKET_SIDE) {
            for (uint32_t x = left; x < left + TILE_SIDE && x < width; x += PACKET_SIDE)
                trace_packet(renderer, x, y);
        }
    }
    pthread_barrier_wait(&renderer->frame_edge);
}

static void *work(void *argument)
{
    peer *renderer = argument;
    for (;;) {
        pthread_barrier_wait(&renderer->frame_edge);
        if (!renderer->camera)
            return NULL;
        trace_tiles(renderer);
    }
}

peer *peer_start(uint32_t threads, const planes *picture, uint32_t point_size)
{
    REQUIRE(!point_size, "Embree is not raced on points");
    char options[64];
    snprintf(options, sizeof options, "threads=%u,start_threads=1", threads);
    peer *renderer = require_memory(1, sizeof *renderer);
    renderer->device = rtcNewDevice(options);
    REQUIRE(renderer->device, "Embree does not start: error %d", (int)rtcGetDeviceError(NULL));
    const int version = (int)rtcGetDeviceProperty(renderer->device, RTC_DEVICE_PROPERTY_VERSION);
    const bool wide = rtcGetDeviceProperty(renderer->device, RTC_DEVICE_PROPERTY_NATIVE_RAY16_SUPPORTED);
    snprintf(renderer->version, sizeof renderer->version, "%d.%d.%d, %s native 16-ray packets", version / 10000,
             version / 100 % 100, version % 100, wide ? "with" : "without");

    renderer->picture = *picture;
    renderer->threads = threads;
    renderer->workers = require_memory(threads, sizeof *renderer->workers);
    REQUIRE(!pthread_barrier_init(&renderer->frame_edge, NULL, threads), "no barrier for %u threads", threads);
    for (uint32_t worker = 1; worker < threads; worker++)
        REQUIRE(!pthread_create(&renderer->workers[worker], NULL, work, renderer), "cannot start %u threads", threads);
    return renderer;
}

const char *peer_version(const peer *renderer)
{
    return renderer->version;
}

void peer_load(peer *renderer, mesh *shape, vector **normals)
{
    if (!shape->triangles) {
        shape->triangles = require_memory(shape->triangle_count, sizeof(triangle));
        for (uint32_t face = 0; face < shape->triangle_count; face++)
            shape->triangles[face] = (triangle){{3 * face, 3 * face + 1, 3 * face + 2}};
    }
    renderer->triangles = shape->triangles;
    renderer->normals = *normals;

    RTCGeometry geometry = rtcNewGeometry(renderer->device, RTC_GEOMETRY_TYPE_TRIANGLE);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, shape->positions, 0,
                               sizeof(vector), shape->vertex_count);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, shape->triangles, 0,
                               sizeof(triangle), shape->triangle_count);
    rtcCommitGeometry(geometry);
    renderer->scene = rtcNewScene(renderer->device);
    rtcAttachGeometry(renderer->scene, geometry);
    rtcReleaseGeometry(geometry);
    rtcCommitScene(renderer->scene);
    const enum RTCError error = rtcGetDeviceError(renderer->device);
    REQUIRE(error == RTC_ERROR_NONE, "Embree cannot build its tree: error %d", (int)error);
}

void peer_draw(peer *renderer, const view *camera)
{
    renderer->camera = camera;
    atomic_store_explicit(&renderer->next_tile, 0, memory_order_relaxed);
    pthread_barrier_wait(&renderer->frame_edge);
    trace_tiles(renderer);
}

void peer_stop(peer *renderer)
{
    renderer->camera = NULL;
    pthread_barrier_wait(&renderer->frame_edge);
    for (uint32_t worker = 1; worker < renderer->threads; worker++)
        pthread_join(renderer->workers[worker], NULL);
    pthread_barrier_destroy(&renderer->frame_edge);
    rtcReleaseScene(renderer->scene);
    rtcReleaseDevice(renderer->device);
    tsr_free(renderer->workers);
    tsr_free(renderer);
}
