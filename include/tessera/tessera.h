/* Tessera: every core of one machine as one renderer. This header includes all the others. */
#ifndef TESSERA_TESSERA_H
#define TESSERA_TESSERA_H

#include <tessera/camera.h>
#include <tessera/common.h>
#include <tessera/composite.h>
#include <tessera/config.h>
#include <tessera/display.h>
#include <tessera/figure.h>
#include <tessera/filter.h>
#include <tessera/frame.h>
#include <tessera/io.h>
#include <tessera/look.h>
#include <tessera/model.h>
#include <tessera/numa.h>
#include <tessera/ranks.h>
#include <tessera/renderer.h>
#include <tessera/runtime.h>
#include <tessera/scene.h>
#include <tessera/series.h>
#include <tessera/volume.h>

#endif
