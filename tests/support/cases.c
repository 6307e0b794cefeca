#include "tests/support/cases.h"

#include "models/catalog.h"

#include <string.h>

const char *put_case(const char *content) {
    return put_file("case.ini", text("%s[output]\nfigures = no\n", content));
}

const char *small_size(const char *name) {
    if (strstr("goy sabra", name))
        return "model.shells=6";
    return strstr("allen-cahn inverse scalar orbit", name) ? "run.seed=1" : "model.points=8";
}

const char *standard_model(size_t index) {
    static const char *const TEXT[] = {"goy", "sabra", "ks",   "burgers",
                                       "kdv", "cgl",   "ns2d", "ns3d"};
    if (index < XP_COUNT(TEXT))
        return TEXT[index];
    const model_kind *kind = model_kind_at(index - XP_COUNT(TEXT));
    return kind ? kind->name : NULL;
}

simulation *random_flow(const char *points, const char *const *keys) {
    const bool is_3d = strchr(points, ',') != strrchr(points, ',');
    put_file("flow.ini", text("[model]\nname = %s\npoints = %s\nlength = %s\n[initial]\nkind = "
                              "random\ntail = -1\n[time]\nend = 1\n",
                              is_3d ? "ns3d" : "ns2d", points, is_3d ? "5, 7, 6" : "5, 7"));
    NOW("%s with %s kernels", points, instructions_name());
    return simulation_create("flow.ini", keys);
}
