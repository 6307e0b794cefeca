#include "models/spectral/spectral.h"

#include <stdlib.h>
#include <string.h>

static void describe_grid(model *m, const spectral_design *design) {
    const spectral_grid *grid = &design->grid;
    model_set_line(m, grid->points[0], 1, "x", design->fields);
    m->grid.dimensions = grid->dimensions;
    if (grid->complex_field)
        model_set_complex(m);
    m->grid.is_periodic = true;
    for (int d = 0; d < grid->dimensions; d++) {
        m->grid.points[d] = grid->points[d];
        m->grid.spacing[d] = grid->length[d] / (double)grid->points[d];
    }
    m->grid.slab_size = grid->points[0] * grid->points[1];
    m->grid.first_slab = comm_share_start(grid->comm, grid->comm.rank, grid->points[2]);
    m->grid.slabs = comm_share(grid->comm, grid->comm.rank, grid->points[2]);
}

static int reduce(double *largest, double *sums, size_t count, void *user) {
    const model *m = user;
    *largest = comm_largest(m->comm, *largest);
    comm_sum(m->comm, sums, count);
    return 0;
}

static expint_status fill_tables(spectral_model *self, const spectral_design *design,
                                 expint_error *error) {
    bool oscillates = false;
    for (size_t i = 0; i < self->grid.count; i++) {
        const spectral_mode mode = spectral_mode_at(&self->grid, i);
        const double complex symbol =
            design->symbol ? design->symbol(&mode, design->parameters) : 0;
        const double inverse = mode.k_squared > 0 ? 1 / mode.k_squared : 0;
        if (!isfinite(creal(symbol)) || !isfinite(cimag(symbol)))
            return XP_REFUSE(error, "the linear term overflows at the wavenumber %g",
                             sqrt(mode.k_squared));
        for (size_t d = 0; d < (size_t)self->grid.dimensions; d++)
            spectral_array(self, MODE_KX + d)[i] = mode.k[d];
        spectral_array(self, MODE_K_SQUARED)[i] = mode.k_squared;
        spectral_array(self, MODE_INVERSE_K_SQUARED)[i] = inverse;
        spectral_array(self, MODE_WEIGHT)[i] =
            mode.multiplicity / 2 * (design->holds_vorticity ? inverse : 1);
        if (design->symbol)
            spectral_array(self, MODE_RATE)[i] = creal(symbol);
        if (cimag(symbol) != 0) {
            spectral_array(self, MODE_FREQUENCY)[i] = cimag(symbol);
            oscillates = true;
        }
        self->bin_of_mode[i] = (uint32_t)xp_least(
            (size_t)lround(sqrt(mode.k_squared) / self->bin_width), self->bins - 1);
    }
    self->base.problem.diagonal = spectral_array(self, MODE_RATE);
    self->base.problem.diagonal_imag = oscillates ? spectral_array(self, MODE_FREQUENCY) : NULL;
    return EXPINT_OK;
}

expint_status spectral_create(const model_request *request, const spectral_design *design,
                              model **m, expint_error *error) {
    const spectral_grid *grid = &design->grid;
    const double bin_width = spectral_least_wavenumber(grid),
                 bins = round(spectral_greatest_wavenumber(grid) / bin_width) + 1;
    const int start = model_initial_kind(request->settings, design->starts, true);
    spectrum_shape shape;
    spectral_read_random_start(request->settings, bin_width, &shape);
    const bool is_random = start >= 0 && strcmp(design->starts[start], "random") == 0;
    if (!is_random)
        SETTINGS_UNUSED(request->settings, "initial.kind", "initial.energy", "initial.peak",
                        "initial.slope", "initial.tail");
    if (is_random || start < 0)
        SETTINGS_UNUSED(request->settings, "initial.kind", "initial.amplitude");
    static const char *const COMPLEX[] = {"u", NULL};
    const char *const *names = grid->complex_field ? COMPLEX : design->fields;
    const band_forcing forcing =
        design->forcing ? *design->forcing : spectral_read_forcing(request->settings, grid);
    const bool has_force_formulas =
                   !design->forcing && model_read_formulas(request->settings, "forcing", names),
               has_start_formulas =
                   !design->forcing && model_read_formulas(request->settings, "initial", names);
    XP_TRY(model_allocate(request, design->size, design->ops, m, error));
    spectral_model *self = (spectral_model *)*m;
    self->grid = *grid;
    self->stride = expint_stride(grid->count);
    self->components = design->components > 0 ? design->components : grid->dimensions == 3 ? 3 : 1;
    self->start = start;
    self->forcing = forcing;
    self->base.wants_force_formulas = has_force_formulas;
    self->base.wants_start_formulas = has_start_formulas;
    self->random_start = shape;
    const double array_bytes = (double)self->stride * sizeof(double),
                 state_bytes = 2 * (double)self->components * array_bytes;
    const double least_blocks_of_sums = 2;
    XP_TRY(model_check_memory(request, "model.points",
                              design->transform_bytes + MODE_ARRAYS * array_bytes + state_bytes +
                                  least_blocks_of_sums * BIN_SUMS * bins * sizeof(double),
                              state_bytes, error));
    self->bin_width = bin_width;
    self->bins = (size_t)bins;
    self->arrays = xp_allocate(MODE_ARRAYS * self->stride);
    self->slope = xp_allocate(2 * self->components * self->stride);
    self->bin_sums = xp_allocate(BIN_SUMS * self->bins);
    self->bin_of_mode = calloc(self->stride + 1, sizeof *self->bin_of_mode);
    if (!self->arrays || !self->slope || !self->bin_sums || !self->bin_of_mode)
        return XP_OUT_OF_MEMORY(error, "the modes");
    model *base = *m;
    describe_grid(base, design);
    memset(base->field_of, 0, sizeof base->field_of);
    self->fields[0] = (spectral_field){self->components == 3 ? SOLENOIDAL_FIELD : REAL_FIELD, 0,
                                       self->components, spectral_array(self, MODE_WEIGHT)};
    self->field_count = 1;
    base->problem = (expint_problem){.size = grid->count,
                                     .components = self->components,
                                     .is_complex = true,
                                     .user = self,
                                     .reduce = grid->comm.size > 1 ? reduce : NULL};
    base->global_size = grid->middle.modes * grid->fast.modes * grid->slow.modes;
    base->first_entry = grid->first;
    base->energy_weights = spectral_array(self, MODE_WEIGHT);
    /* In a vorticity the noise of the products grows with k^2, and its modes hardly fall. */
    base->least_atol = !grid->is_mixed ? 0 : grid->dimensions == 3 ? 1e-8 : 1e-6;
    if (design->symbol)
        spectral_declare_sums(self);
    if (fill_tables(self, design, error) != EXPINT_OK)
        return settings_blame(request->settings, "model.points", error);
    return EXPINT_OK;
}

void spectral_release(spectral_model *self) {
    xp_release(self->arrays);
    xp_release(self->slope);
    xp_release(self->bin_sums);
    free(self->bin_of_mode);
    free(self->forced);
    xp_release(self->flow.scratch);
}

double spectral_wavenumber(const model *m, size_t entry) {
    return sqrt(spectral_array((const spectral_model *)m, MODE_K_SQUARED)[entry]);
}

void spectral_shift(model *m, const double *cells, double *y) {
    const spectral_model *self = (spectral_model *)m;
    for (size_t i = 0; i < self->grid.count; i++) {
        double angle = 0;
        for (size_t d = 0; d < (size_t)self->grid.dimensions; d++)
            angle -= spectral_array(self, MODE_KX + d)[i] * cells[d] * m->grid.spacing[d];
        const double complex turn = cexp(I * angle);
        for (double *re = y + i; re < y + 2 * self->components * self->stride;
             re += 2 * self->stride) {
            const double complex moved = turn * (re[0] + I * re[self->stride]);
            re[0] = creal(moved);
            re[self->stride] = cimag(moved);
        }
    }
}
