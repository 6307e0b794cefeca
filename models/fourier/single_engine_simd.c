#define IN_SINGLE
#include "models/fourier/sweep_slabs.h"

const transform_engine XP_VARIANT(single_engine) = ENGINE;
