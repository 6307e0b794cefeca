#include "models/shells/noise.h"

void shell_noise_draw_ahead(shell_noise *noise, random_stream stream) {
    double x[NOISE_AHEAD] = {0}, y[NOISE_AHEAD] = {0}, squared[NOISE_AHEAD] = {0},
           logarithm[NOISE_AHEAD];
    noise->next = 0;
    noise->streams[0] = stream;
    /* A point outside the disc is overwritten by the next, which saves a branch that cannot be
     * predicted. */
    for (size_t i = 0; i < NOISE_AHEAD;) {
        x[i] = 2 * random_uniform(&stream) - 1;
        y[i] = 2 * random_uniform(&stream) - 1;
        squared[i] = x[i] * x[i] + y[i] * y[i];
        noise->streams[i + 1] = stream;
        i += (size_t)(squared[i] < 1) & (size_t)(squared[i] > 0);
    }
    for (size_t i = 0; i < NOISE_AHEAD; i++)
        logarithm[i] = log(squared[i]);
    for (size_t i = 0; i < NOISE_AHEAD; i++) {
        const double factor = sqrt(-logarithm[i] / squared[i]);
        noise->ahead[i] = factor * x[i] + I * (factor * y[i]);
    }
}
