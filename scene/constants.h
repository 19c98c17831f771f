/* What a reader's geometry and a built mesh agree on. */
#ifndef TSR_SCENE_CONSTANTS_H
#define TSR_SCENE_CONSTANTS_H

enum { TSR_NO_TEXTURE = 0xffff, TSR_FIELD_NAME_BYTES = 256 };

#endif
