/* The figures of bench, order and check. */
#include "src/files/figure_parts.h"
#include "src/files/figures.h"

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

const figure study_figures[] = {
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
    {"stability", "stability.csv", "result",
     "stats data using 'estimate' nooutput\n"
     "has_estimate = exists('STATS_records') && STATS_records > 0\n"
     "set contour base\nset cntrparam levels discrete 1\nunset surface\n"
     "set table $result\nsplot data using 're':'im':'result' with lines\n"
     "if (has_estimate) { set table $estimate; splot data using 're':'im':'estimate' with lines }\n"
     "unset table\nset datafile separator whitespace\nset key noautotitle outside right top\n"
     "set size ratio -1\nset zeroaxis linetype -1\nset xlabel 'Re z'\nset ylabel 'Im z'\n"
     "set title 'where the amplification has modulus 1'\n"
     "if (has_estimate) {\n"
     "    plot $result with lines title 'result', $estimate with lines dashtype 2 title 'estimate'\n"
     "} else {\n"
     "    plot $result with lines title 'result'\n"
     "}\n"},
    {NULL, NULL, NULL, NULL}};
/* clang-format on */
