#include "src/files/figures.h"

/* clang-format off */
#define LOG_X "set logscale x\nset format x '10^{%T}'\n"
#define LOG_Y "set logscale y\nset format y '10^{%T}'\n"
/* For ranges that may span less than a decade. */
#define PLAIN_LOG_X "set logscale x\nset format x '%h'\n"

/* The guide lies a little above the spectrum, and the axis stops where the spectrum has died. */
#define SPECTRUM_AXES \
    "stats data using (column('k') > 0 ? column('energy') * column('k')**(5./3) : NaN) name 'C' nooutput\n" \
    "stats data using (column('k') > 0 && column('energy') > 0 ? column('energy') : NaN) name 'E' nooutput\n" \
    "set yrange [(E_min > 1e-24 * E_max ? E_min : 1e-24 * E_max) / 3:10 * E_max]\n" \
    "set autoscale xfix\n" LOG_Y \
    "set xlabel 'k'\nset ylabel 'E(k)'\n"
#define GUIDE "'' using 'k':(3 * C_max * column('k')**(-5./3)) with lines linecolor 'gray40' dashtype 2 title 'k^{-5/3}'"

#define FLUX_OF(column, label) \
    PLAIN_LOG_X "set autoscale xfix\nset xzeroaxis linetype -1\n" \
    "set xlabel 'k'\nset ylabel '" label "'\n" \
    "plot data using 'k':'" column "':'" column "_error' with yerrorbars linetype 1 notitle, \\\n" \
    "     '' using 'k':'" column "' with linespoints linetype 1 notitle\n"

#define AGAINST_TIME(column, label) \
    "set xlabel 't'\nset ylabel '" label "'\n" \
    "plot data using 't':'" column "' with lines notitle\n"

#define PICTURE(value) \
    "stats data using '" value "' nooutput\n" \
    "top = STATS_max > -STATS_min ? STATS_max : -STATS_min\n" \
    "if (STATS_min < -0.1 * top) {\n" \
    "    set palette defined (0 '#053061', 1 '#4393c3', 2 'white', 3 '#d6604d', 4 '#67001f')\n" \
    "    set cbrange [-top:top]\n" \
    "} else {\n" \
    "    set palette defined (0 'white', 1 '#fddbc7', 2 '#d6604d', 3 '#67001f')\n" \
    "}\n" \
    "unset grid\nset autoscale fix\nset tics out nomirror\n"

/* Tables of several runs number them in the column curve, and name them in the column label. */
#define CURVES \
    "stats data using 'curve' nooutput\n" \
    "curves = int(STATS_max)\n" \
    "array labels[curves]\n" \
    "do for [i=1:curves] { labels[i] = '' }\n" \
    "stats data using (labels[int(column('curve'))] = strcol('label'), 0) nooutput\n" \
    "set autoscale xfix\nset offsets graph 0.04, graph 0.04, 0, 0\n" \
    "on(i, value) = column('curve') == i ? value : NaN\n" \
    "set key outside right top\n"
#define PLOT_CURVES(x, y, style) \
    "plot for [i=1:curves] data using (on(i, column('" x "'))):'" y "' with " style " \\\n" \
    "     linetype i title labels[i] noenhanced"
#define COMPARISON(axes, x, x_label, y, y_label, style) \
    CURVES axes "set xlabel '" x_label "'\nset ylabel '" y_label "'\n" PLOT_CURVES(x, y, style) "\n"

const figure figure_catalog[] = {
    {"spectrum", "spectrum.csv", "shell",
     SPECTRUM_AXES LOG_X
     "plot data using 'k':'energy' with linespoints title 'time average', \\\n     " GUIDE "\n"},
    {"spectrum", "spectrum.csv", "energy",
     SPECTRUM_AXES PLAIN_LOG_X
     "set ylabel 'energy in each band of k'\n"
     "plot data using 'k':'energy' with linespoints pointsize 0.5 title 'time average', \\\n     " GUIDE "\n"},
    {"flux", "spectrum.csv", "flux", FLUX_OF("flux", "energy flux")},
    {"helicity_flux", "spectrum.csv", "helicity_flux", LOG_X LOG_Y "set autoscale xfix\nset key left top\nset xlabel 'k'\nset ylabel '|helicity flux|'\n"
     "plot data using 'k':'helicity_flux' title 'positive', \\\n"
     "     '' using 'k':(-column('helicity_flux')) title 'negative'\n"},
    {"enstrophy_flux", "spectrum.csv", "enstrophy_flux", FLUX_OF("enstrophy_flux", "enstrophy flux")},
    {"energy", "series.csv", "t", AGAINST_TIME("energy", "energy")},
    {"dissipation", "series.csv", "dissipation", AGAINST_TIME("dissipation", "dissipation")},
    {"error", "series.csv", "error",
     LOG_Y "set xlabel 't'\nset key outside right top\n"
     "plot data using 't':'error' with lines title 'largest error', \\\n"
     "     '' using 't':'step' with lines title 'step size'\n"},
    {"state", "final_state.csv", "x",
     "stats data using 1 nooutput\n"
     "set xlabel 'x'\nset autoscale xfix\n"
     "plot for [i=2:STATS_columns] data using 1:i every 1 + STATS_records / 20000 with lines\n"},
    {"structure_functions", "structure_functions.csv", "flux1",
     "stats data using 'flux1' nooutput\n"
     "orders = (STATS_columns - 2) / 4\n"
     "set yrange [(1e-4 * STATS_max)**orders:*]\n"
     LOG_X LOG_Y "set autoscale xfix\nset key left bottom\n"
     "set xlabel 'k'\nset ylabel '<|flux / k|^{p/3}>'\n"
     "plot for [p=1:orders] data using 'k':(column(2 + orders + p)) with linespoints title 'p = '.p\n"},
    {"exponents", "exponents.csv", "zeta",
     "set key left top\nset xlabel 'p'\nset ylabel '{/Symbol z}_p'\nset xrange [0:*]\nset offsets 0, 0.3, 0, 0\n"
     "plot data using 'p':'zeta':'zeta_error' with yerrorbars title 'from the flux', \\\n"
     "     '' using 'p':'zeta_ess':'zeta_ess_error' with yerrorbars pointtype 4 pointsize 1.5 \\\n"
     "        title 'by extended self-similarity', \\\n"
     "     x / 3 linecolor 'gray40' dashtype 2 title 'p/3'\n"},
    {"pdf", "pdf.csv", "density",
     "stats data using 'shell' nooutput\n"
     "gap = 1 + int(STATS_max) / 6\n"
     LOG_Y "set xrange [0:15]\nset yrange [1e-7:10]\nset xlabel '|u| / rms'\nset ylabel 'probability density'\n"
     "plot for [n=0:int(STATS_max):gap] data \\\n"
     "     using (column('shell') == n ? column('amplitude') / column('rms') : NaN):(column('density') * column('rms')) \\\n"
     "     with lines title 'shell '.n, \\\n"
     "     2 * x * exp(-x * x) linecolor 'gray40' dashtype 2 title 'Gaussian'\n"},
    {"budget", "budget.csv", "duration",
     "set style fill solid 0.8\nset boxwidth 0.6\nset xrange [0.5:4.5]\nset xzeroaxis linetype -1\n"
     "set xtics ('injected' 1, 'dissipated' 2, 'change' 3, 'residual' 4)\nset ylabel 'energy'\n"
     "plot for [i=1:4] data using (i):(column(i + 1)) with boxes notitle\n"},
    {"lyapunov", "lyapunov.csv", "index",
     "set xlabel 'index'\nset ylabel 'Lyapunov exponent'\nset xzeroaxis linetype -1\nset offsets 0.5, 0.5, 0, 0\n"
     "plot data using 'index':'exponent' with linespoints notitle, \\\n"
     "     '' using 'index':'exponent':'exponent_error' with yerrorbars linetype 1 notitle\n"},
    {"space_time", "space_time.csv", "x",
     PICTURE("value") "set xlabel 'x'\nset ylabel 't'\n"
     "plot data using 'x':'t':'value' with image notitle\n"},
    {"vorticity", "vorticity.csv", "x",
     PICTURE("vorticity") "set xlabel 'x'\nset ylabel 'y'\nset cblabel 'vorticity'\nset size ratio -1\n"
     "plot data using 'x':'y':'vorticity' with image notitle\n"},
    {"error_evaluations", "bench.csv", "error",
     COMPARISON(PLAIN_LOG_X LOG_Y, "source_evaluations", "source evaluations", "error", "relative error", "linespoints")},
    {"error_time", "bench.csv", "error",
     COMPARISON(PLAIN_LOG_X LOG_Y, "wall_seconds", "seconds", "error", "relative error", "linespoints")},
    {"relative_work", "bench.csv", "relative_evaluations",
     COMPARISON(LOG_X "set logscale y\n", "error", "relative error", "relative_evaluations",
                "evaluations / those of the baseline at the same error", "linespoints")},
    {"spectra", "bench_spectra.csv", "energy",
     CURVES SPECTRUM_AXES LOG_X PLOT_CURVES("k", "energy", "linespoints") ", \\\n"
     "     '' using (on(1, column('k'))):(3 * C_max * column('k')**(-5./3)) with lines linecolor 'gray40' \\\n"
     "        dashtype 2 title 'k^{-5/3}'\n"},
    {"energies", "bench_series.csv", "t", COMPARISON("", "t", "t", "energy", "energy", "lines")},
    {"solutions", "bench_series.csv", "y", COMPARISON("", "t", "t", "y", "y", "lines")},
    {"errors", "bench_series.csv", "error", COMPARISON(LOG_Y, "t", "t", "error", "largest error", "lines")},
    {"step_sizes", "bench_series.csv", "step", COMPARISON(LOG_Y, "t", "t", "step", "step size", "lines")},
    {"order_error", "order.csv", "error_l2", COMPARISON(PLAIN_LOG_X LOG_Y, "h", "h", "error_l2", "error", "linespoints")},
    {"order_scaled", "order.csv", "scaled_error",
     COMPARISON(PLAIN_LOG_X "set logscale y\n", "h", "h", "scaled_error", "error / h^p, with p the classical order", "linespoints")},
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
