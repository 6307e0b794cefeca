#define IN_SINGLE
#include "models/fourier/slab_pass.h"

const transform_engine XP_VARIANT(single_engine) = ENGINE;
