/* Projects a scene as a frame would. */
#include "tests/gl/stage.h"

#include <stdlib.h>

stage *stage_of(tsr_scene *scene)
{
    stage *self = calloc(1, sizeof *self);
    assert_non_null(self);
    self->version = tsr_scene_hold(scene);
    tsr_scene_destroy(scene);
    self->width = WIDTH, self->height = HEIGHT;
    stage_aim(self, NULL);
    return self;
}

stage *stage_of_sphere(tsr_runtime *runtime, uint32_t rings)
{
    model sphere = model_sphere(rings);
    stage *self = stage_of(scene_of(runtime, model_desc(&sphere)));
    model_free(&sphere);
    return self;
}

void stage_free(stage *self)
{
    tsr_scene_version_release(self->version);
    free(self);
}

void stage_aim(stage *self, const tsr_camera *camera)
{
    static const int32_t centre[1][2] = {{0, 0}};
    const tsr_scene_info *info = &self->version->info;
    self->shot = (tsr_shot){
        .triangle_count = info->triangle_count, .background = 0x80302010, .samples = 1, .sample_offsets = centre};
    assert_ok(tsr_view_init(&self->shot.view, camera, self->version, self->width, self->height, &error));
    for (uint32_t i = 0; i < info->instance_count; i++) {
        tsr_projection_init(&self->projections[i], &self->shot.view, &self->version->instances[i]);
        self->items[i] = (tsr_item){&self->projections[i], 0};
    }
    const tsr_task task = {.shot = &self->shot,
                           .rect = {0, 0, (int32_t)self->width, (int32_t)self->height},
                           .items = self->items,
                           .item_count = (uint32_t)info->instance_count,
                           .claim = TSR_CLAIM_ALL};
    self->job = (tsr_device_task){.task = task, .wants_keys = true, .wants_ids = true};
}
