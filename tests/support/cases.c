#include "tests/support/cases.h"

#include <string.h>

const char *put_case(const char *content) {
    return put_file("case.ini", text("%s[output]\nfigures = no\n", content));
}

const char *small_size(const model_kind *kind) {
    if (strstr("goy sabra", kind->name))
        return "model.shells=6";
    return strstr("allen-cahn inverse scalar orbit", kind->name) ? "run.seed=1" : "model.points=8";
}

simulation *random_flow(const char *points, const char *const *keys) {
    const bool is_3d = strchr(points, ',') != strrchr(points, ',');
    put_file("flow.ini", text("[model]\nname = %s\npoints = %s\nlength = %s\n[initial]\nkind = "
                              "random\ntail = -1\n[time]\nend = 1\n",
                              is_3d ? "ns3d" : "ns2d", points, is_3d ? "5, 7, 6" : "5, 7"));
    NOW("%s with %s kernels", points, xp_instructions_name());
    return simulation_create("flow.ini", keys);
}
