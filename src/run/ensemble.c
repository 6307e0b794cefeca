#include "src/run/ensemble.h"

#include "expint/base/memory.h"
#include "models/fourier/wisdom.h"
#include "src/run/clock.h"
#include "src/run/progress.h"
#include "src/run/resources.h"

#include <stdlib.h>
#include <string.h>

enum { ROW_BLOCK_DOUBLES = 1 << 18 };

/* Threads go back to choosing the member furthest behind this often, so all end together. */
static const double SLICE_SECONDS = 0.005;

/* This often, a run asks whether it has so far to go that its steps are worth fusing. */
static const double UNFUSED_SECONDS = 5e-5;

/* Ranks must use the same plans, so rank 0 measures them for all. */
static expint_status share_wisdom(ensemble *e, expint_error *error) {
    const model_request request = ensemble_request(e);
    model *m = NULL;
    XP_TRY(ON_FIRST_RANK(e->world, model_create(&request, &m, error), error));
    model_free(m);
    char *own = fftw_export_wisdom_to_string();
    const size_t size =
        (size_t)comm_largest(e->world, e->world.rank == 0 && own ? (double)strlen(own) : 0) + 1;
    char *shared = calloc(size, 1);
    const expint_status status = comm_agree(
        e->world, own && shared ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "FFTW's plans"), error);
    if (status == EXPINT_OK && own && shared) {
        snprintf(shared, size, "%s", own);
        comm_broadcast(e->world, 0, shared, size);
        fftw_import_wisdom_from_string(shared);
    }
    free(own);
    free(shared);
    return status;
}

/* Bounds what is allocated along the way: rows that wait and their copies, the pooled sums with the
 * tables that come of them, and the scratch of the transforms. */
static double coming_bytes(const ensemble *e) {
    const member *first = e->members;
    const double members = (double)e->config.members, own = (double)e->built,
                 width = (double)first->row_width;
    const double waiting = fmin((double)e->config.rows,
                                fmax(2, WAITING_DOUBLES / (width * fmin(members, 16))) + 1),
                 rows = 2 * own * waiting * width + 2 * fmax(ROW_BLOCK_DOUBLES, members * width);
    const double sums = (members * (double)averaging_groups(&first->averaging) + 10) *
                            (double)first->averaging.pitch +
                        6 * (double)first->model->tally_count;
    return (rows + sums) * sizeof(double) +
           first->model->transient_bytes * fmin(own, (double)xp_thread_limit());
}

static expint_status build_members(ensemble *e, expint_error *error) {
    run_config *config = &e->config;
    const size_t wanted = e->count > 0 ? e->count : 1,
                 first = comm_share_start(e->sharing, e->sharing.rank, config->members);
    xp_memory_use before = resources_start();
    if (!(e->members = aligned_alloc(_Alignof(member), wanted * sizeof(member))))
        return XP_OUT_OF_MEMORY(error, "the members");
    for (size_t i = 0; i < wanted; i++) {
        const model_request request = ensemble_request(e);
        member *next = &e->members[e->built++];
        *next = (member){.model = NULL};
        if (comm_agree(request.comm, model_create(&request, &next->model, error), error) !=
            EXPINT_OK) {
            if (i == 0)
                return error->status;
            xp_describe(error, error->status, "only %zu of them fit into the memory", i);
            return settings_blame(config->settings, "run.members", error);
        }
        if (i == 0) {
            XP_TRY(config_fit_model(config, next->model, error));
            XP_TRY(resources_reserve(&before, config, next->model, wanted, error));
        }
        XP_TRY(member_init(next, config, first + i, next->model, error));
        if (i == 0 &&
            xp_check_memory((double)(wanted - 1) * (double)averaging_doubles(&next->averaging) *
                                sizeof(double),
                            0, "the statistics", error) != EXPINT_OK)
            return settings_blame(config->settings, "run.members", error);
    }
    e->may_fuse = ensemble_can_fuse(e);
    const expint_progress *in_use = expint_get_progress(e->members[0].integrator);
    settings_record(config->settings, "time.controller", CONTROLLER_NAMES[in_use->controller]);
    settings_record(config->settings, "time.phi", PHI_WAY_NAMES[in_use->phi]);
    return resources_check(&before, coming_bytes(e), e->world.on_machine, error);
}

expint_status ensemble_create(ensemble *e, settings *s, communicator world, expint_error *error) {
    const double start = clock_seconds();
    *e = (ensemble){.world = world};
    XP_TRY(comm_agree(world, config_read(&e->config, s, error), error));
    e->sharing = e->config.members == 1 && e->config.kind->can_spread ? COMM_SELF : world;
    e->count = comm_share(e->sharing, e->sharing.rank, e->config.members);
    if (world.size > 1 && wisdom_is_wanted(s))
        XP_TRY(share_wisdom(e, error));
    expint_status status = comm_agree(world, build_members(e, error), error);
    if (status == EXPINT_NO_MEMORY)
        status = error->status = EXPINT_BAD_INPUT;
    e->wall_seconds = clock_seconds() - start;
    return status;
}

void ensemble_release(ensemble *e) {
    for (size_t i = 0; i < e->built; i++)
        member_release(&e->members[i]);
    free(e->members);
    arena_release(&e->code);
    start_file_close(e->start);
    config_release(&e->config);
    *e = (ensemble){0};
}

static member *furthest_behind(const ensemble *e) {
    member *choice = NULL;
    for (member *m = e->members; m < e->members + e->count; m++)
        if (!m->is_busy && member_can_advance(m) &&
            (!choice || expint_time(m->integrator) < expint_time(choice->integrator)))
            choice = m;
    return choice;
}

static expint_status advance_side_by_side(ensemble *e, double deadline, size_t threads,
                                          expint_error *error) {
    expint_status status = EXPINT_OK;
#pragma omp parallel num_threads((int)threads) if (threads > 1)
    {
        member *m = NULL;
        expint_status own = EXPINT_OK;
        expint_error own_error;
        for (bool is_first = true; is_first || m; is_first = false) {
#pragma omp critical(choose_member)
            {
                if (m)
                    m->is_busy = false;
                if (own != EXPINT_OK && status == EXPINT_OK) {
                    status = own;
                    *error = own_error;
                }
                const bool goes_on = status == EXPINT_OK &&
                                     (is_first || (clock_seconds() < deadline && stop_signal == 0));
                if ((m = goes_on ? furthest_behind(e) : NULL))
                    m->is_busy = true;
            }
            if (m)
                own =
                    member_advance(m, fmin(deadline, clock_seconds() + SLICE_SECONDS), &own_error);
        }
    }
    return status;
}

static expint_status advance_until(ensemble *e, double deadline, expint_error *error) {
    if (e->count > 1)
        return advance_side_by_side(e, deadline, xp_least(xp_thread_limit(), e->count), error);
    return furthest_behind(e) ? member_advance(e->members, deadline, error) : EXPINT_OK;
}

expint_status ensemble_advance(ensemble *e, double seconds, expint_error *error) {
    const double deadline = clock_seconds() + seconds;
    expint_status status = EXPINT_OK;
    do {
        const double pause = e->may_fuse ? clock_seconds() + UNFUSED_SECONDS : INFINITY;
        status = advance_until(e, fmin(deadline, pause), error);
        if (e->may_fuse && ensemble_fusing_pays(e))
            ensemble_fuse(e);
    } while (status == EXPINT_OK && furthest_behind(e) && clock_seconds() < deadline &&
             stop_signal == 0 && ensemble_model(e)->comm.size == 1);
    /* The other ranks of a spread state wait inside a step, where no message reaches them. */
    if (status == EXPINT_NO_MEMORY && ensemble_model(e)->comm.size > 1) {
        fprintf(stderr, "expturb: rank %zu: %s\n", e->world.rank, error->message);
        comm_abort(e->world, 1);
    }
    return comm_agree(e->world, status, error);
}

double ensemble_time(const ensemble *e) {
    double least = INFINITY;
    for (size_t i = 0; i < e->count; i++)
        least = fmin(least, expint_time(e->members[i].integrator));
    return -comm_largest(e->sharing, -least);
}

static void gather_rows(const ensemble *e, size_t first, size_t count, double *block) {
    const size_t width = e->members[0].row_width, members = e->config.members;
    memset(block, 0, count * members * width * sizeof *block);
    for (const member *m = e->members; m < e->members + e->count; m++)
        for (size_t row = 0; row < count; row++)
            memcpy(block + (row * members + m->index) * width, m->rows + (first + row) * width,
                   width * sizeof *block);
    comm_sum(e->sharing, block, count * members * width);
}

expint_status ensemble_take_rows(ensemble *e, row_taker take, void *context, expint_error *error) {
    double least = INFINITY;
    for (size_t i = 0; i < e->count; i++)
        least = fmin(least, (double)e->members[i].waiting_rows);
    const size_t ready = (size_t)-comm_largest(e->sharing, -least),
                 width = e->config.members * e->members[0].row_width;
    const size_t at_once = xp_least(ready, xp_pieces(ROW_BLOCK_DOUBLES, width));
    double *block = xp_allocate(at_once * width);
    expint_status status = comm_agree(
        e->world, block ? EXPINT_OK : XP_OUT_OF_MEMORY(error, "the rows of the series"), error);
    size_t taken = take ? 0 : ready;
    while (block && taken < ready && status == EXPINT_OK) {
        const size_t count = xp_least(at_once, ready - taken);
        gather_rows(e, taken, count, block);
        status = ON_FIRST_RANK(e->world, take(context, e->rows_taken + taken, count, block, error),
                               error);
        taken += status == EXPINT_OK ? count : 0;
    }
    xp_release(block);
    for (size_t i = 0; i < e->count; i++)
        member_drop_rows(&e->members[i], taken);
    e->rows_taken += taken;
    return status;
}

expint_status ensemble_run(ensemble *e, bool shows_progress, row_taker take, void *context,
                           expint_error *error) {
    XP_TRY(ensemble_start(e, error));
    progress shown =
        progress_start(!shows_progress, e->config.start, e->config.start, e->config.end);
    expint_status status = EXPINT_OK;
    while (status == EXPINT_OK && ensemble_time(e) < e->config.end) {
        status = ensemble_advance(e, ROUND_SECONDS, error);
        if (status == EXPINT_OK)
            status = ensemble_take_rows(e, take, context, error);
        progress_update(&shown, ensemble_time(e));
    }
    progress_finish(&shown);
    e->wall_seconds += clock_seconds() - shown.started;
    return status;
}

void ensemble_pool(const ensemble *e, const double *row, size_t pitch, double *pooled) {
    const size_t values = e->members[0].values, members = e->config.members;
    for (size_t i = 0; i < values; i++) {
        double sum = row[i], squares = 0;
        for (size_t m = 1; m < members; m++)
            sum += row[m * pitch + i];
        pooled[i] = sum / (double)members;
        for (size_t m = 0; m < members; m++)
            squares += (row[m * pitch + i] - pooled[i]) * (row[m * pitch + i] - pooled[i]);
        pooled[values + i] = members > 1 ? sqrt(squares / (double)(members * (members - 1))) : NAN;
    }
}
