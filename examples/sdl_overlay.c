/* An SDL2 application that keeps its own event loop. Tessera draws a gem, and the application adds a ring, which the
 * gem hides where it is nearer. Drag to turn it. Given a count of frames, it saves the last as sdl_overlay.png and
 * ends. */
#include <SDL.h>
#include <math.h>
#include <stdio.h>
#include <tessera/tessera.h>

enum { WIDTH = 640, HEIGHT = 480, RING_POINTS = 2000 };

static const float corners[][3] = {{1, 0, 0}, {0, 0, 1}, {-1, 0, 0}, {0, 0, -1}, {0, 1, 0}, {0, -1, 0}};
static const uint32_t faces[][3] = {{1, 0, 4}, {2, 1, 4}, {3, 2, 4}, {0, 3, 4},
                                    {0, 1, 5}, {1, 2, 5}, {2, 3, 5}, {3, 0, 5}};

typedef struct application {
    SDL_Window *window;
    SDL_Renderer *canvas;
    SDL_Texture *texture;
    tsr_runtime *runtime;
    tsr_scene *scene;
    tsr_frame *frame;
    tsr_camera camera; /* of that frame */
    tsr_error error;
} application;

/* On one of Tessera's threads. */
static void wake_event_loop(void *data, tsr_status status, const tsr_picture *picture)
{
    (void)data, (void)status, (void)picture;
    SDL_PushEvent(&(SDL_Event){.type = SDL_USEREVENT});
}

static bool start_frame(application *self, double turn_degrees)
{
    const tsr_frame_desc view = {TSR_DESC(tsr_frame_desc),
                                 .scene = self->scene,
                                 .camera = &self->camera,
                                 .width = WIDTH,
                                 .height = HEIGHT,
                                 .background = {30, 34, 42, 255},
                                 .depth = true,
                                 .on_done = wake_event_loop};
    tsr_frame_release(self->frame);
    self->frame = NULL;
    return !tsr_camera_orbit(&self->camera, turn_degrees, &self->error) &&
           !tsr_frame_submit(self->runtime, &view, &self->frame, &self->error);
}

static void transform(const double matrix[16], const double from[4], double to[4])
{
    for (int row = 0; row < 4; row++)
        to[row] =
            matrix[row] * from[0] + matrix[4 + row] * from[1] + matrix[8 + row] * from[2] + matrix[12 + row] * from[3];
}

static void draw_ring(SDL_Renderer *canvas, const double view[16], const double projection[16], const float *depth)
{
    SDL_SetRenderDrawColor(canvas, 255, 160, 0, 255);
    for (int i = 0; i < RING_POINTS; i++) {
        const double angle = 2 * M_PI * i / RING_POINTS;
        double seen[4], clip[4];
        transform(view, (double[]){1.4 * cos(angle), 0, 1.4 * sin(angle), 1}, seen);
        transform(projection, seen, clip);
        const int x = (int)((1 + clip[0] / clip[3]) / 2 * WIDTH), y = (int)((1 - clip[1] / clip[3]) / 2 * HEIGHT);
        if (x >= 0 && x < WIDTH && y >= 0 && y < HEIGHT && -seen[2] < depth[y * WIDTH + x])
            SDL_RenderFillRect(canvas, &(SDL_Rect){x - 1, y - 1, 3, 3});
    }
}

static bool draw_window(application *self)
{
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    double view[16], projection[16];
    if (tsr_frame_map(self->frame, &picture, &self->error) ||
        tsr_camera_to_opengl(&self->camera, self->scene, WIDTH, HEIGHT, view, projection, &self->error))
        return false;
    SDL_UpdateTexture(self->texture, NULL, picture.color, 4 * WIDTH);
    SDL_RenderCopy(self->canvas, self->texture, NULL, NULL);
    draw_ring(self->canvas, view, projection, picture.depth);
    return true;
}

static bool save_window(application *self)
{
    static tsr_color pixels[WIDTH * HEIGHT];
    const tsr_picture picture = {TSR_DESC(tsr_picture), .width = WIDTH, .height = HEIGHT, .color = pixels};
    return !SDL_RenderReadPixels(self->canvas, NULL, SDL_PIXELFORMAT_RGBA32, pixels, 4 * WIDTH) &&
           !tsr_picture_write(&picture, TSR_PLANE_COLOR, "sdl_overlay.png", &self->error);
}

static bool run(application *self, long frames_left)
{
    double dragged_degrees = 0;
    bool working = start_frame(self, 20);
    for (SDL_Event event; working && SDL_WaitEvent(&event) && event.type != SDL_QUIT;) {
        if (event.type == SDL_MOUSEMOTION && event.motion.state)
            dragged_degrees -= event.motion.xrel / 2.0;
        if (event.type != SDL_USEREVENT)
            continue;
        working = draw_window(self);
        if (--frames_left == 0)
            return working && save_window(self);
        working = working && start_frame(self, dragged_degrees + 0.3);
        dragged_degrees = 0;
        SDL_RenderPresent(self->canvas);
    }
    return working;
}

int main(int count, char **arguments)
{
    application self = {.camera = {TSR_DESC(tsr_camera), .eye = {0, 1.5, 5}}};
    const tsr_mesh_desc gem = {TSR_DESC(tsr_mesh_desc), .vertex_count = 6, .triangle_count = 8,
                               .positions.data = corners, .indices.data = faces};
    tsr_instance_desc instance = {TSR_DESC(tsr_instance_desc), .color = {70, 150, 240, 255}};

    const bool worked =
        !SDL_Init(SDL_INIT_VIDEO) &&
        (self.window = SDL_CreateWindow("Tessera", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED, WIDTH, HEIGHT, 0)) &&
        (self.canvas = SDL_CreateRenderer(self.window, -1, SDL_RENDERER_PRESENTVSYNC)) &&
        (self.texture =
             SDL_CreateTexture(self.canvas, SDL_PIXELFORMAT_RGBA32, SDL_TEXTUREACCESS_STREAMING, WIDTH, HEIGHT)) &&
        !tsr_runtime_create(NULL, &self.runtime, &self.error) &&
        !tsr_mesh_create(self.runtime, &gem, &instance.mesh, &self.error) &&
        !tsr_scene_create(&self.scene, &self.error) && !tsr_scene_add(self.scene, &instance, NULL, &self.error) &&
        run(&self, count > 1 ? strtol(arguments[1], NULL, 10) : 0);
    if (!worked)
        fprintf(stderr, "%s\n", self.error.status ? self.error.message : SDL_GetError());

    tsr_runtime_destroy(self.runtime);
    tsr_scene_destroy(self.scene);
    tsr_mesh_release(instance.mesh);
    SDL_DestroyRenderer(self.canvas);
    SDL_DestroyWindow(self.window);
    SDL_Quit();
    return !worked;
}
