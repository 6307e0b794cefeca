/* u_t = viscosity u_xx + u - u^3 with u(-1) = -1 and u(1) = 1, by Chebyshev collocation. Its A is
 * dense and not normal. */
#include "models/core/model.h"

enum { MAX_DEGREE = 2000 };

typedef struct {
    model base;
    size_t degree;
    double *matrix, *boundary_terms, *quadrature;
} allen_cahn;

static double node(size_t degree, size_t j) {
    return sin(M_PI * (2 * (double)j - (double)degree) / (2 * (double)degree));
}

static double coordinate(const model *m, size_t i) {
    return node(((const allen_cahn *)m)->degree, i + 1);
}

static int source(double t, const double *y, double *out, void *user) {
    (void)t;
    const allen_cahn *self = user;
    for (size_t i = 0; i + 1 < self->degree; i++)
        out[i] = y[i] * (1 - y[i] * y[i]) + self->boundary_terms[i];
    return 0;
}

static int jacobian(double t, const double *y, double *out, size_t pitch, void *user) {
    (void)t;
    for (size_t i = 0; i + 1 < ((allen_cahn *)user)->degree; i++)
        out[i + i * pitch] += 1 - 3 * y[i] * y[i];
    return 0;
}

static void initial(model *m, random_stream *stream, double *y) {
    (void)stream;
    for (size_t i = 0; i < m->problem.size; i++)
        y[i] = 0.53 * coordinate(m, i) + 0.47 * sin(-1.5 * M_PI * coordinate(m, i));
}

static void observe(model *m, double t, const double *y, double *row) {
    (void)t;
    const allen_cahn *self = (allen_cahn *)m;
    const size_t n = m->problem.size;
    row[SERIES_ENERGY] = row[SERIES_DISSIPATION] = 0;
    for (size_t i = 0; i < n; i++) {
        double diffusion = self->boundary_terms[i];
        for (size_t j = 0; j < n; j++)
            diffusion += self->matrix[i * n + j] * y[j];
        row[SERIES_ENERGY] += self->quadrature[i] * y[i] * y[i] / 2;
        row[SERIES_DISSIPATION] -= self->quadrature[i] * y[i] * diffusion;
    }
}

/* Off the diagonal of the first derivative, from the barycentric weights. */
static double first_derivative(size_t degree, size_t i, size_t j) {
    return ((i + j) % 2 ? -1 : 1) * (j == 0 || j == degree ? 0.5 : 1) /
           (node(degree, i) - node(degree, j));
}

/* Each diagonal entry is minus the rest of its row, which differentiates constants exactly. */
static void fill_row(allen_cahn *self, size_t i, double viscosity) {
    const size_t degree = self->degree;
    double *row = self->matrix + (i - 1) * (degree - 1), first_diagonal = 0;
    for (size_t j = 0; j <= degree; j++)
        first_diagonal -= j == i ? 0 : first_derivative(degree, i, j);
    for (size_t j = 0; j <= degree; j++) {
        if (j == i)
            continue;
        const double entry = 2 * viscosity * first_derivative(degree, i, j) *
                             (first_diagonal - 1 / (node(degree, i) - node(degree, j)));
        row[i - 1] -= entry;
        if (j == 0 || j == degree)
            self->boundary_terms[i - 1] += node(degree, j) * entry;
        else
            row[j - 1] = entry;
    }
    self->quadrature[i - 1] = (node(degree, i + 1) - node(degree, i - 1)) / 2;
}

static void release(model *m) {
    xp_release(((allen_cahn *)m)->matrix);
}

static expint_status create(const model_request *request, model **m, expint_error *error) {
    static const model_ops OPS = {
        .initial = initial, .observe = observe, .free = release, .coordinate = coordinate};
    static const char *const FIELDS[] = {"u", NULL};
    const size_t degree = settings_count(request->settings, "model.degree", 20, 2, MAX_DEGREE),
                 n = degree - 1;
    const double viscosity =
        settings_real(request->settings, "model.viscosity", 0.01, NOT_NEGATIVE);
    XP_TRY(model_allocate(request, sizeof(allen_cahn), &OPS, "humps", m, error));
    allen_cahn *self = (allen_cahn *)*m;
    if (!(self->matrix = xp_allocate(n * (n + 2))))
        return XP_OUT_OF_MEMORY(error, "the differentiation matrix");
    self->degree = degree;
    self->boundary_terms = self->matrix + n * n;
    self->quadrature = self->boundary_terms + n;
    for (size_t i = 1; i < degree; i++)
        fill_row(self, i, viscosity);
    model_set_line(*m, n, 2 / (double)degree, "x", FIELDS);
    (*m)->least_sizes[0] = 1; /* of the boundary values */
    (*m)->problem.source = source;
    (*m)->problem.dense = self->matrix;
    (*m)->problem.jacobian = jacobian;
    return EXPINT_OK;
}

const model_kind allen_cahn_model = {
    .name = "allen-cahn",
    .summary = "Allen-Cahn by Chebyshev collocation; a dense A that is not normal",
    .create = create,
    .natural_end = 1};
