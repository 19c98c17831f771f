/* OpenGL code that was written for one GPU draws on two, into parallel_opengl.png. The argument names the devices, such
 * as 0,1; without it, there are two contexts on the first. */
#include <GL/gl.h>
#include <stdio.h>
#include <tessera/tessera.h>

enum { PETALS = 24, NO_SUCH_DEVICES = 77 };

/* The application as it was. */
static void draw_petals(int first, int end)
{
    for (int petal = first; petal < end; petal++) {
        glPushMatrix();
        glRotated(360.0 * petal / PETALS, 0, 0, 1);
        glRotated(35, 1, 0, 0);
        glColor3ub((GLubyte)(10 * petal), 90, (GLubyte)(250 - 10 * petal));
        glBegin(GL_QUADS);
        glVertex2d(0.2, 0), glVertex2d(0.9, -0.2), glVertex2d(1.2, 0), glVertex2d(0.9, 0.2);
        glEnd();
        glPopMatrix();
    }
}

/* All that follows makes it parallel. */
static tsr_status draw(void *state, const tsr_task_info *task, const tsr_layer_info *layer, tsr_error *error)
{
    (void)state, (void)layer, (void)error;
    glMatrixMode(GL_PROJECTION), glLoadMatrixd(task->projection);
    glMatrixMode(GL_MODELVIEW), glLoadMatrixd(task->view);
    draw_petals((int)(task->range[0] * PETALS), (int)(task->range[1] * PETALS));
    return TSR_OK;
}

int main(int count, char **arguments)
{
    const tsr_renderer_desc renderer = {TSR_DESC(tsr_renderer_desc), .draw = draw, .opengl = true};
    const tsr_runtime_desc setup = {TSR_DESC(tsr_runtime_desc), .renderer = &renderer, .backend = "egl",
                                    .devices = count > 1 ? arguments[1] : "0,0"};
    const tsr_camera camera = {TSR_DESC(tsr_camera), .eye = {0, 0, 5}, .near_distance = 1, .far_distance = 9};
    const tsr_frame_desc view = {TSR_DESC(tsr_frame_desc),           .camera = &camera,  .width = 640, .height = 480,
                                 .background = {255, 255, 255, 255}, .mode = "sort-last"};
    tsr_runtime *runtime = NULL;
    tsr_frame *frame = NULL;
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    tsr_error error;

    const bool failed = tsr_runtime_create(&setup, &runtime, &error) ||
                        tsr_frame_submit(runtime, &view, &frame, &error) || tsr_frame_map(frame, &picture, &error) ||
                        tsr_picture_write(&picture, TSR_PLANE_COLOR, "parallel_opengl.png", &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    const int status = runtime ? failed : NO_SUCH_DEVICES;
    tsr_runtime_destroy(runtime);
    return status;
}
