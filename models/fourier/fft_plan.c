#include "models/fourier/fft_plan.h"

#include "expint/base/complex_numbers.h"
#include "models/core/model.h"

#include <math.h>
#include <stdlib.h>

static bool is_awkward(size_t points) {
    return largest_prime_factor(points) > LARGEST_RADIX;
}

size_t fft_work_size(size_t points, fft_machine machine) {
    return expint_stride(2 * points * machine.lanes *
                         (is_awkward(points) ? 2 * sizeof(double) : machine.bytes) /
                         sizeof(double));
}

double fft_plan_bytes(size_t points) {
    return 40 * (double)points;
}

static bool has_butterfly(size_t radix) {
    return radix % 2 ? largest_prime_factor(radix) == radix : radix <= 16 && radix != 14;
}

/* The fewest passes, and among those the most even ones, largest first. Returns the cost. */
static double choose_radices(size_t points, size_t largest, size_t *radices) {
    const double cost_of_a_pass = 100;
    double best = points == 1 ? 0 : INFINITY;
    radices[0] = 0;
    for (size_t radix = xp_least(points, largest); radix > 1; radix--) {
        size_t rest[MOST_PASSES + 1];
        if (points % radix != 0 || !has_butterfly(radix))
            continue;
        const double cost =
            cost_of_a_pass + (double)radix + choose_radices(points / radix, radix, rest);
        if (cost < best) {
            best = cost;
            radices[0] = radix;
            for (size_t i = 0; radices[i] != 0; i++)
                radices[i + 1] = rest[i];
        }
    }
    return best;
}

/* Whole quarter turns come off exactly, so that the angle that is left loses no digits. */
double complex root_of_unity(size_t turns, size_t of) {
    const size_t quarters = (4 * (turns % of) + of / 2) / of;
    const double rest = (double)(4 * (turns % of)) - (double)(quarters * of),
                 angle = (double)(M_PI_2l * rest / (long double)of), c = cos(angle), s = sin(angle);
    const double complex turned[] = {CMPLX(c, s), CMPLX(-s, c), CMPLX(-c, -s), CMPLX(s, -c)};
    return turned[quarters % 4];
}

static void set_root(void *table, size_t index, size_t bytes, size_t turns, size_t of) {
    const double complex root = root_of_unity(turns, of);
    const double parts[] = {creal(root), cimag(root)};
    for (size_t i = 0; i < 2; i++) {
        if (bytes == sizeof(float))
            ((float *)table)[2 * index + i] = (float)parts[i];
        else
            ((double *)table)[2 * index + i] = parts[i];
    }
}

static bool fill_pass(fft_pass *pass, size_t bytes) {
    size_t odd = pass->radix;
    while (odd % 2 == 0)
        odd /= 2;
    const size_t half = odd / 2, others = pass->radix - 1,
                 twiddles = pass->span / pass->radix * others;
    if (!(pass->twiddles = malloc(2 * (twiddles + half * half + 1) * bytes)))
        return false;
    pass->roots = (char *)pass->twiddles + 2 * twiddles * bytes;
    for (size_t i = 0; i < twiddles; i++)
        set_root(pass->twiddles, i, bytes, i / others * (i % others + 1), pass->span);
    for (size_t i = 0; i < half * half; i++)
        set_root(pass->roots, i, bytes, (i / half + 1) * (i % half + 1), odd);
    return true;
}

static bool order_outputs(fft_plan *plan) {
    const fft_pass *last = &plan->passes[plan->pass_count - 1];
    const size_t blocks = plan->points / last->radix;
    if (!(plan->first_output = calloc(blocks, sizeof *plan->first_output)))
        return false;
    for (size_t block = 0; block < blocks; block++)
        for (const fft_pass *p = plan->passes; p < last; p++)
            plan->first_output[block] +=
                (uint32_t)(block * last->radix % p->span / p[1].span * (plan->points / p->span));
    return true;
}

bool fft_plan_init(fft_plan *plan, size_t points, fft_machine machine, unsigned planner,
                   double *work) {
    *plan = (fft_plan){.points = points};
    if (is_awkward(points)) {
        const int n = (int)points, lanes = (int)machine.lanes;
        fftw_complex *in = (fftw_complex *)work;
        plan->awkward =
            fftw_plan_many_dft(1, &n, lanes, in, NULL, lanes, 1, in + points * machine.lanes, NULL,
                               lanes, 1, FFTW_BACKWARD, planner);
        return plan->awkward != NULL;
    }
    size_t radices[MOST_PASSES + 1] = {0};
    choose_radices(points, LARGEST_RADIX, radices);
    /* The first pass reads and the last writes, so there are at least two. */
    for (size_t i = 0, span = points; i < 2 || span > 1; span /= plan->passes[i++].radix) {
        plan->passes[plan->pass_count++] =
            (fft_pass){.radix = span > 1 ? radices[i] : 1, .span = span};
        if (!fill_pass(&plan->passes[i], machine.bytes))
            return false;
    }
    return order_outputs(plan);
}

void fft_plan_release(fft_plan *plan) {
    for (size_t i = 0; i < plan->pass_count; i++)
        free(plan->passes[i].twiddles);
    free(plan->first_output);
    if (plan->awkward)
        fftw_destroy_plan(plan->awkward);
}
