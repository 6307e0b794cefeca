#include "models/fourier/slab_pass.h"

const transform_engine XP_VARIANT(double_engine) = ENGINE;
