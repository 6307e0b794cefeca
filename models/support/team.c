#include "models/support/team.h"

expint_status team_agree(team t, expint_status status, expint_error *error) {
    const double from_last = team_largest(t, status == EXPINT_OK ? 0 : (double)(t.size - t.rank));
    if (from_last == 0 || t.size == 1)
        return status;
    error->status = status;
    team_broadcast(t, t.size - (size_t)from_last, error, sizeof *error);
    return error->status;
}
