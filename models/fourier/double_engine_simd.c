#include "models/fourier/sweep_slabs.h"

const transform_engine XP_VARIANT(double_engine) = ENGINE;
