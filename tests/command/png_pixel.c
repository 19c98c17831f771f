/* Lets shell tests look into a PNG file. `png_pixel FILE` prints WxH, and `png_pixel FILE X Y` prints rrggbbaa. */
#include <png.h>
#include <stdio.h>
#include <stdlib.h>

static int print_pixel(const png_image *image, const png_byte *pixels, size_t x, size_t y)
{
    if (x >= image->width || y >= image->height)
        return EXIT_FAILURE;
    const png_byte *pixel = pixels + 4 * (y * image->width + x);
    printf("%02x%02x%02x%02x\n", pixel[0], pixel[1], pixel[2], pixel[3]);
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    png_image image = {.version = PNG_IMAGE_VERSION};
    png_byte *pixels = NULL;
    if ((argc == 2 || argc == 4) && png_image_begin_read_from_file(&image, argv[1])) {
        image.format = PNG_FORMAT_RGBA;
        pixels = calloc((size_t)image.width * image.height, 4);
    }

    int status = EXIT_SUCCESS;
    if (!pixels || !png_image_finish_read(&image, NULL, pixels, 0, NULL)) {
        fprintf(stderr, "png_pixel FILE [X Y]: %s\n", image.message);
        status = EXIT_FAILURE;
    } else if (argc == 2) {
        printf("%ux%u\n", image.width, image.height);
    } else {
        status = print_pixel(&image, pixels, strtoul(argv[2], NULL, 10), strtoul(argv[3], NULL, 10));
    }
    png_image_free(&image);
    free(pixels);
    return status;
}
