/* The figures of bench, order, check and modes. */
#include "src/figures/figure_parts.h"
#include "src/figures/figures.h"

/* clang-format off */
/* Tables of several runs number them in the column curve, and name them in the column label. */
#define CURVES_OF(table) \
    "stats " table " using 'curve' nooutput\n" \
    "curves = int(STATS_max)\n" \
    "array labels[curves]\n" \
    "do for [i=1:curves] { labels[i] = '' }\n" \
    "stats " table " using (labels[int(column('curve'))] = strcol('label'), 0) nooutput\n"
#define CURVES(caption) \
    TITLED(caption) CURVES_OF("data") "on(i, value) = column('curve') == i ? value : NaN\n"
#define TO_THE_END "caption = heading.\"\\n\".sprintf('to t = %g', until)\n"
#define MARGINS "set offsets graph 0.04, graph 0.04, 0, 0\n"
#define PLOT_CURVES(x, y, style) \
    "plot for [i=1:curves] data using (on(i, column('" x "'))):'" y "' with " style " \\\n" \
    "     linetype i title labels[i] noenhanced"
#define WORK(x, x_label) \
    CURVES(TO_THE_END) LOG_XY(x, "error") MARGINS LABELS(x_label, "relative error") PLOT_CURVES(x, "error", "linespoints") "\n"
#define IN_TIME(axes, y, label) CURVES(TO_THE_END) axes LABELS("t", label) PLOT_CURVES("t", y, "lines")

#define REGIONS \
    "set contour base\nset cntrparam levels discrete 1\nunset surface\n" \
    "do for [i=1:curves] {\n" \
    "    eval sprintf('set table $edge%d', i)\n" \
    "    splot 'stability.csv' using 1:2:(column(columns[i])) with lines\n" \
    "    eval sprintf('set table $side%d', i)\n" \
    "    plot 'stability.csv' using 1:2:(column(columns[i]) <= 1) with table\n    unset table\n" \
    "}\n" \
    "set datafile separator whitespace\nset key noautotitle\nset size ratio -1\nset autoscale fix\nset grid front\n" \
    "set zeroaxis linetype -1\nset xlabel (is_split ? 'Re h dF/dy' : 'Re z')\nset ylabel (is_split ? 'Im h dF/dy' : 'Im z')\n" \
    "set title (is_split ? 'stability of y'' = A y + F' : 'stability').': the stable side is shaded'\n" \
    "tint(i, shift) = (int('0x'.word(colors, i)[2:]) >> shift) & 255\n" \
    "plot for [i=1:curves] sprintf('$side%d', i) using 1:2:(tint(i, 16)):(tint(i, 8)):(tint(i, 0)):(45 * $3) \\\n" \
    "        with rgbalpha, \\\n" \
    "     for [i=1:curves] sprintf('$edge%d', i) using 1:2 with lines linetype i title labels[i] noenhanced\n"

/* A line has the sign of its wavenumber, and shells need a logarithmic axis. */
#define OVER_WAVENUMBER(label) \
    "set title heading noenhanced\nunset key\nset ylabel '" label "'\nset zeroaxis linetype -1\n" \
    "stats data using 'branch' nooutput\nsize = STATS_records > 4000 ? 0.2 : 0.6\n" \
    "first = second = ''\n" \
    "stats data using (first = columnhead(1), second = columnhead(2), column('k')) every ::0::0 nooutput\n" \
    "along = first eq 'kx' && second eq 'k' ? 'kx' : 'k'\nset xlabel (along eq 'k' && first eq 'kx' ? '|k|' : 'k')\n"
#define PLOT_MODES(y) \
    "if (first eq 'shell') { set logscale x; set format x '10^{%T}' }\n" \
    "plot data using (column(along)):'" y "' with points pointtype 7 pointsize size linecolor 1\n"

const figure study_figures[] = {
    {"dispersion", "modes.csv", "frequency", OVER_WAVENUMBER("frequency") PLOT_MODES("frequency")},
    /* Where some modes grow, the strongly damped ones would hide them. */
    {"growth", "modes.csv", "growth",
     OVER_WAVENUMBER("growth rate") "stats data using 'growth' nooutput\n"
     "if (STATS_max > 0 && STATS_min < -2 * STATS_max) { set yrange [-2 * STATS_max:1.2 * STATS_max] }\n"
     PLOT_MODES("growth")},
    {"growth_map", "modes.csv", "ky",
     "set title heading noenhanced\nunset key\nthird = ''\n"
     "stats data using (third = columnhead(3), column('growth')) nooutput\n"
     "top = STATS_max > 0 ? STATS_max : -STATS_min + (STATS_min == 0)\n"
     "stats data using (column('kx') > 0 ? column('kx') : NaN):(column('ky') != 0 ? abs(column('ky')) : NaN) name 'K' nooutput\n"
     "set palette defined (0 '#053061', 1 '#4393c3', 2 'white', 3 '#d6604d', 4 '#67001f')\nset cbrange [-top:top]\n"
     "set cblabel 'largest growth rate'.(third eq 'kz' ? ' at k_z = 0' : '')\n"
     PICTURE_AXES LABELS("k_x", "k_y") "set size ratio -1\nset style fill solid noborder\n"
     "is_shown(unused) = column('branch') == 1 && (third ne 'kz' || column(3) == 0)\n"
     "plot for [s in '1 -1'] data using (is_shown(0) ? s * column('kx') : NaN):(s * column('ky')):(K_min_x / 2):(K_min_y / 2):'growth' \\\n"
     "     with boxxyerror linecolor palette\n"},
    {"error_evaluations", "bench.csv", "error", WORK("source_evaluations", "source evaluations")},
    {"error_time", "bench.csv", "error", WORK("wall_seconds", "seconds")},
    {"relative_work", "bench.csv", "relative_evaluations",
     CURVES(TO_THE_END) "baseline = 'the baseline'\n"
     "stats data using (baseline = column('is_baseline') == 1 ? strcol('label') : baseline, 0) nooutput\n"
     LOG_XY("error", "relative_evaluations") MARGINS
     "set xlabel 'relative error'\nset ylabel 'evaluations / those of '.baseline noenhanced\n"
     PLOT_CURVES("error", "relative_evaluations", "linespoints") "\n"},
    {"spectra", "bench_spectra.csv", "energy",
     CURVES(AVERAGED) SPECTRUM_AXES GUIDES("on(1, column('k'))") PLOT_CURVES("k", "energy", "linespoints") " @more\n"},
    {"energies", "bench_series.csv", "t", IN_TIME("", "energy", "energy") "\n"},
    {"solutions", "bench_series.csv", "y",
     MORE("has_exact", "'bench_exact.csv' using 't':'y' with lines linecolor 'black' dashtype 2 title 'exact'")
     IN_TIME("", "y", "y") " @more\n"},
    {"errors", "bench_series.csv", "error", IN_TIME(LOG_Y("error"), "error", "largest error") "\n"},
    {"step_sizes", "bench_series.csv", "step", IN_TIME(LOG_Y("step"), "step", "step size") "\n"},
    /* A slope for each order that a method should have, or has at its finest step. */
    {"order_error", "order.csv", "error_l2",
     CURVES(TO_THE_END) "stats data using 'h' name 'H' nooutput\narray level[8]\n"
     "do for [p=1:8] {\n"
     "    stats data using (column('h') == H_min && column('error_l2') > 0 && (column('classical_order') == p || \\\n"
     "        column('classical_order') > p && abs(column('observed_order') - p) < 0.5) ? column('error_l2') : 1e300) nooutput\n"
     "    level[p] = STATS_min < 1e300 ? STATS_min / 2 : 0\n"
     "}\n"
     "orders = ''\ndo for [p=1:8] { if (level[p] > 0) { orders = orders.' '.p } }\n"
     LOG_XY("h", "error_l2") MARGINS LABELS("h", "error")
     "reference(p, h) = level[p] * (h / H_min)**p\n"
     MORE("words(orders) > 0", "for [j=1:words(orders)] data using (on(1, column('h'))):(reference(word(orders, j) + 0, column('h'))) "
          "with lines linecolor 'gray40' dashtype 1 + j title 'h^'.word(orders, j)")
     PLOT_CURVES("h", "error_l2", "linespoints") " @more\n"},
    {"order_scaled", "order.csv", "scaled_error",
     CURVES(TO_THE_END) LOG_XY("h", "scaled_error") MARGINS LABELS("h", "error / h^p, with p the classical order")
     PLOT_CURVES("h", "scaled_error", "linespoints") "\n"},
        /* The first release wrote no regions.csv. */
    {"stability", "regions.csv", "curve",
     CURVES_OF("data") "array columns[curves]\ndo for [i=1:curves] { columns[i] = 0 }\n"
     "stats data using (columns[int(column('curve'))] = int(column('column')), column('is_split')) nooutput\n"
     "is_split = STATS_max > 0\n" REGIONS},
    {"stability", "stability.csv", "result",
     "curves = 1\nis_split = 0\narray columns[1] = [3]\narray labels[1] = ['result']\n" REGIONS},
    {NULL, NULL, NULL, NULL}};
/* clang-format on */
