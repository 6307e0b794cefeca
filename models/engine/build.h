/* From equations to a model, in any space. */
#ifndef MODELS_ENGINE_BUILD_H
#define MODELS_ENGINE_BUILD_H

#include "models/space/text_model.h"

/* `text` has its space, its purpose and the defaults of a model. */
void text_build_model(text_model *text, equations *eq, const model_request *request);

#endif
