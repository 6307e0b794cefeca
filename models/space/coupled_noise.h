/* White noise on a field that A couples to others. Within a step A spreads it to them, so the kick
 * is a Gaussian on all planes of an entry, with the exact covariance of the linear equation. */
#ifndef MODELS_SPACE_COUPLED_NOISE_H
#define MODELS_SPACE_COUPLED_NOISE_H

#include "models/space/text_model.h"

/* Replaces the kick of the space. The model's Hessians must have a row for every plane of each
 * pushed entry. */
void coupled_noise_attach(workspace *w, text_model *text, force_design design);

#endif
