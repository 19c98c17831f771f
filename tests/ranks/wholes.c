/* Each rank draws its scene alone, and the pictures are merged here, by depth and then by id. */
#include "tests/ranks/wholes.h"

#include "ranks/ranks.h"
#include "scene/mesh.h"

#include <pthread.h>
#include <string.h>

enum { WIDTH = 96, HEIGHT = 72, PIXELS = WIDTH * HEIGHT };

typedef struct outcome {
    size_t mesh_count;
    tsr_mesh *meshes[MOST_MESHES];
    tsr_camera cameras[2];
    tsr_color color[PIXELS];
    float depth[PIXELS];
    uint32_t ids[PIXELS];
} outcome;

typedef struct comparison {
    subject what;
    outcome whole, merged;
    pthread_mutex_t lock;
} comparison;

static bool same_bits(const void *first, const void *second, size_t bytes)
{
    return memcmp(first, second, bytes) == 0;
}

static void merge(outcome *into, const tsr_picture *picture)
{
    for (size_t i = 0; i < PIXELS; i++)
        if (picture->depth[i] < into->depth[i] ||
            (picture->depth[i] == into->depth[i] && picture->ids[i] < into->ids[i]))
            into->color[i] = picture->color[i], into->depth[i] = picture->depth[i], into->ids[i] = picture->ids[i];
}

static void clear(outcome *self)
{
    for (size_t i = 0; i < PIXELS; i++)
        self->color[i] = (tsr_color){0}, self->depth[i] = INFINITY, self->ids[i] = TSR_NO_ID;
}

/* Fills `own`, but for its planes, and merges those into `planes`. */
static void make_and_draw(comparison *self, const member *rank, outcome *own, outcome *planes)
{
    tsr_scene *scene;
    require_ok(tsr_scene_create(&scene, &error));
    own->mesh_count = self->what.make(&self->what, rank, own->meshes);
    tsr_look look = self->what.look;
    look.struct_size = sizeof look;
    for (size_t i = 0; i < own->mesh_count; i++)
        require_ok(tsr_scene_add(
            scene, &(tsr_instance_desc){TSR_DESC(tsr_instance_desc), own->meshes[i], .look = &look}, NULL, &error));
    for (int fit = TSR_FIT_VIEW; fit <= TSR_FIT_ORBIT; fit++) {
        own->cameras[fit] = (tsr_camera){TSR_DESC(tsr_camera)};
        require_ok(tsr_camera_fit(&own->cameras[fit], scene, WIDTH, HEIGHT, (tsr_fit)fit, &error));
    }
    tsr_frame *frame;
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    const tsr_frame_desc desc = frame_of(scene, &own->cameras[TSR_FIT_VIEW], WIDTH, HEIGHT);
    pthread_mutex_lock(&self->lock);
    require_ok(tsr_frame_submit(self->what.runtime, &desc, &frame, &error));
    require_ok(tsr_frame_map(frame, &picture, &error));
    merge(planes, &picture);
    tsr_frame_release(frame);
    pthread_mutex_unlock(&self->lock);
    tsr_scene_destroy(scene);
}

static void require_same_info(const tsr_mesh *share, const tsr_mesh *whole)
{
    const tsr_mesh_info *own = &share->info, *all = &whole->info;
    require(own->triangle_count == all->triangle_count && own->skipped_triangles == all->skipped_triangles);
    require(own->primitive == all->primitive && own->left_out_elements == all->left_out_elements);
    require(own->has_colors == all->has_colors && own->has_normals == all->has_normals);
    require(own->field_count == all->field_count && own->texture_count == all->texture_count);
    require(same_bits(own->bounds, all->bounds, sizeof own->bounds) && fabs(own->area - all->area) <= 1e-9 * all->area);
    for (size_t i = 0; i < all->field_count; i++) {
        tsr_field_info first = {TSR_DESC(tsr_field_info)}, second = first;
        require_ok(tsr_mesh_get_field_info(share, i, &first, &error));
        require_ok(tsr_mesh_get_field_info(whole, i, &second, &error));
        require(strcmp(first.name, second.name) == 0 && same_bits(first.range, second.range, sizeof first.range));
    }
    for (size_t i = 0; all->texture_count && i < whole->arrays[TSR_MESH_TEXELS].bytes / sizeof(uint32_t); i++)
        require(share->tree.texels[i] == whole->tree.texels[i]);
}

static void compare_share(const member *rank)
{
    comparison *self = rank->context;
    outcome *own = tsr_alloc(1, sizeof *own, NULL);
    make_and_draw(self, rank, own, &self->merged);
    require(own->mesh_count == self->whole.mesh_count);
    for (int fit = TSR_FIT_VIEW; fit <= TSR_FIT_ORBIT; fit++) {
        const tsr_camera *first = &own->cameras[fit], *second = &self->whole.cameras[fit];
        require(same_bits(first->eye, second->eye, sizeof first->eye) &&
                same_bits(first->up, second->up, sizeof first->up));
        require(same_bits(first->target, second->target, sizeof first->target));
    }
    double held = 0, all = 0;
    for (size_t i = 0; i < own->mesh_count; i++) {
        require_same_info(own->meshes[i], self->whole.meshes[i]);
        held += (double)own->meshes[i]->own.triangle_count, all += (double)own->meshes[i]->info.triangle_count;
        tsr_mesh_release(own->meshes[i]);
    }
    require(!self->what.is_even || held <= 1.5 * all / rank->rank_count);
    require_ok(tsr_ranks_reduce(rank->ranks, TSR_SUM, &held, 1, &error));
    require(held == all);
    tsr_free(own);
}

void assert_shares_make_the_whole(subject what)
{
    static const uint32_t counts[] = {1, 2, 3, 5, 8};
    comparison *self = tsr_alloc(1, sizeof *self, NULL);
    self->what = what;
    pthread_mutex_init(&self->lock, NULL);
    clear(&self->whole);
    make_and_draw(self, &(member){.rank_count = 1}, &self->whole, &self->whole);
    size_t covered = 0;
    for (size_t i = 0; i < PIXELS; i++)
        covered += self->whole.ids[i] != TSR_NO_ID;
    assert_true(covered > PIXELS / 100 || !self->whole.meshes[0]->cluster_count);
    for (size_t i = 0; i < TSR_COUNT(counts); i++) {
        clear(&self->merged);
        run_ranks((loopback){.rank_count = counts[i], .body = compare_share, .context = self});
        size_t wrong[3] = {0};
        for (size_t at = 0; at < PIXELS; at++) {
            wrong[0] += !same_bits(&self->merged.color[at], &self->whole.color[at], sizeof(tsr_color));
            wrong[1] += self->merged.depth[at] != self->whole.depth[at];
            wrong[2] += self->merged.ids[at] != self->whole.ids[at];
        }
        if (wrong[0] || wrong[1] || wrong[2])
            fail_msg("%u ranks: %zu colours, %zu depths and %zu ids differ", counts[i], wrong[0], wrong[1], wrong[2]);
    }
    for (size_t i = 0; i < self->whole.mesh_count; i++)
        tsr_mesh_release(self->whole.meshes[i]);
    pthread_mutex_destroy(&self->lock);
    tsr_free(self);
}

void require_common_failure(const member *self, tsr_status status, const tsr_error *error, tsr_status expected,
                            const char *words)
{
    if (status != expected || !strstr(error->message, words))
        give_up(__FILE__, __LINE__, words, status ? error->message : "(no failure)");
    tsr_error roots = *error;
    require(!tsr_ranks_broadcast(self->ranks, TSR_OK, 0, roots.message, sizeof roots.message, NULL));
    require(strcmp(roots.message, error->message) == 0);
}
