target_sources(tessera_objects PRIVATE writer.c bands.c output.c jpeg.c npy.c png.c y4m.c ticks.c)

# The font becomes part of the library, since a compute node seldom has one.
find_path(TESSERA_STB_FOLDER stb_truetype.h PATH_SUFFIXES stb DOC "The folder of stb_truetype.h")
find_file(TESSERA_FONT DejaVuSans.ttf
    PATHS /usr/share/fonts $ENV{CONDA_PREFIX}/fonts PATH_SUFFIXES truetype/dejavu dejavu-sans-fonts dejavu truetype TTF
    NO_CMAKE_FIND_ROOT_PATH DOC "DejaVu Sans, for the colour bar")
if(TESSERA_STB_FOLDER AND TESSERA_FONT)
    target_sources(tessera_objects PRIVATE color_bar.c lettering.c text.c)
    target_include_directories(tessera_objects SYSTEM PRIVATE ${TESSERA_STB_FOLDER})
    set_source_files_properties(lettering.c TARGET_DIRECTORY tessera_objects PROPERTIES
        COMPILE_DEFINITIONS TSR_FONT_PATH="${TESSERA_FONT}" OBJECT_DEPENDS ${TESSERA_FONT})
else()
    message(STATUS "No colour bars: they need stb_truetype.h and DejaVuSans.ttf (libstb-dev, fonts-dejavu-core)")
    target_sources(tessera_objects PRIVATE no_font.c)
endif()
