#include "src/figures/figure_parts.h"
#include "src/figures/figures.h"

/* clang-format off */
/* A decay has no scatter to estimate, so its means get no error bars. */
#define FLUX_OF(column, label) \
    TITLED(AVERAGED) LOG_X("k") "set xzeroaxis linetype -1\n" LABELS("k", label) ALL_DIGITS_Y \
    MORE("!decays", "data using 'k':'" column "':'" column "_error' with yerrorbars linetype 1 notitle") \
    "plot data using 'k':'" column "' with linespoints linetype 1 notitle @more\n"

#define AGAINST_TIME(column, label) \
    TITLED(OVER_TIME) LABELS("t", label) ALL_DIGITS_Y \
    "plot data using 't':'" column "' with lines notitle\n"

const figure run_figures[] = {
        {"spectrum", "spectrum.csv", "energy",
     TITLED(AVERAGED) SPECTRUM_AXES
     GUIDES("column('k')") "plot data using 'k':'energy' with linespoints pointsize 0.7 title 'mean' @more\n"},
    {"spectrum_in_time", "spectra.csv", "energy",
     TITLED(OVER_TIME)
     "stats data using 't' name 'T' nooutput\n"
     "stats data using (column('t') == T_min) name 'FIRST' nooutput\n"
     "bands = int(FIRST_sum)\nrows = int(T_records) / bands\ncurves = rows < 6 ? rows : 6\n"
     "row(i) = curves > 1 ? (i - 1) * (rows - 1) / (curves - 1) : 0\n"
     "array times[curves]\n"
     "do for [i=1:curves] {\n"
     "    stats data every ::row(i) * bands::row(i) * bands using 't' nooutput\n    times[i] = STATS_max\n"
     "}\n"
     SPECTRUM_AXES GUIDES("column('t') == times[1] ? column('k') : NaN")
     "plot for [i=1:curves] data using 'k':(column('t') == times[i] ? column('energy') : NaN) with linespoints \\\n"
     "        linetype i pointsize 0.5 title sprintf('t = %g', times[i]) @more\n"},
    {"flux", "spectrum.csv", "flux", FLUX_OF("flux", "energy flux")},
    {"helicity_flux", "spectrum.csv", "helicity_flux",
     TITLED(AVERAGED) LOG_X("k") DECADES_Y LABELS("k", "|helicity flux|")
     "plot data using 'k':'helicity_flux' title 'positive', \\\n"
     "     '' using 'k':(-column('helicity_flux')) title 'negative'\n"},
    {"enstrophy_flux", "spectrum.csv", "enstrophy_flux", FLUX_OF("enstrophy_flux", "enstrophy flux")},
    {"energy", "series.csv", "t", AGAINST_TIME("energy", "energy")},
    {"dissipation", "series.csv", "dissipation", AGAINST_TIME("dissipation", "dissipation")},
    {"reynolds", "series.csv", "taylor_reynolds", AGAINST_TIME("taylor_reynolds", "Taylor Reynolds number")},
    {"error", "series.csv", "error",
     TITLED(OVER_TIME) DECADES_Y LABELS("t", "error, and step size")
     "plot data using 't':'error' with linespoints pointsize 0.3 title 'largest error', \\\n"
     "     '' using 't':'step' with linespoints pointsize 0.3 title 'step size'\n"},
    {"solution", "exact.csv", "t",
     TITLED(OVER_TIME) LABELS("t", "y")
     "plot 'series.csv' using 't':'y' with points pointsize 0.7 title 'computed', \\\n"
     "     data using 't':'y' with lines linecolor 'black' title 'exact'\n"},
    {"state", "final_state.csv", "x",
     TITLED(AT_END)
     "stats data using 1 nooutput\nskip = 1 + STATS_records / 20000\n"
     "set xlabel 'x'\nset ylabel (STATS_columns == 2 ? field : 'fields') noenhanced\nset autoscale xfix\nset key noenhanced\n"
     MORE("has_exact", "for [i=2:STATS_columns] 'exact.csv' using 1:i every skip with lines linecolor 'black' dashtype 2 "
          "title (i == 2 ? 'exact' : '')")
     "plot for [i=2:STATS_columns] data using 1:i every skip with lines linewidth 1 + has_exact @more\n"},
    {"structure_functions", "structure_functions.csv", "absolute1",
     TITLED(AVERAGED) "stats data using 'absolute1' nooutput\norders = (STATS_columns - 1) / 4\n"
     LOG_X("r") DECADES_Y LABELS("r", "<|u(x + r) - u(x)|^p>")
     "plot for [p=1:orders] data using 'r':(column('absolute1') > 1e-8 * STATS_max ? column(1 + orders + p) : NaN) \\\n"
     "     with linespoints title 'p = '.p\n"},
    {"structure_functions", "structure_functions.csv", "flux1",
     TITLED(AVERAGED) "stats data using 'flux1' nooutput\n"
     "orders = (STATS_columns - 2) / 4\n"
     LOG_X("k") DECADES_Y "set yrange [(1e-4 * STATS_max)**orders:*]\n" LABELS("k", "<|flux / k|^{p/3}>")
     "plot for [p=1:orders] data using 'k':(column(2 + orders + p)) with linespoints title 'p = '.p\n"},
    {"exponents", "exponents.csv", "zeta",
     EXPONENT_AXES
     "plot data using 'p':'zeta':'zeta_error' with yerrorbars title 'from the flux', \\\n"
     "     '' using 'p':'zeta_ess':'zeta_ess_error' with yerrorbars pointtype 4 pointsize 1.5 title 'by ESS', \\\n"
     "     x / 3 " GREY_DASHES " title 'p/3'\n"},
    {"pdf", "pdf.csv", "derivative",
     TITLED(AVERAGED) SURVEY("y", COLUMN("density")) "stats data using (column('density') > 0 ? abs(column(1)) : 0) nooutput\n"
     DECADES_Y "set xrange [-STATS_max - 1:STATS_max + 1]\nset yrange [y_min / 3:3 * y_max]\nset samples 400\n"
     LABELS("du/dx over its rms", "probability density")
     "plot data using 1:'density' with linespoints pointsize 0.5 title 'measured', \\\n"
     "     exp(-x * x / 2) / sqrt(2 * pi) " GREY_DASHES " title 'Gaussian'\n"},
    {"pdf", "pdf.csv", "amplitude",
     TITLED(AVERAGED) "stats data using 'shell' nooutput\n"
     "gap = 1 + int(STATS_max) / 6\n"
     DECADES_Y "set xrange [0:15]\nset yrange [1e-7:10]\n" LABELS("|u| / rms", "probability density")
     "plot for [n=0:int(STATS_max):gap] data \\\n"
     "     using (column('shell') == n ? column('amplitude') / column('rms') : NaN):(column('density') * column('rms')) \\\n"
     "     with lines title 'shell '.n, \\\n"
     "     2 * x * exp(-x * x) " GREY_DASHES " title 'Gaussian'\n"},
    {"budget", "budget.csv", "duration",
     "set title heading.\"\\n\".sprintf('from t = %g to %g', from, until) noenhanced\n"
     "set style fill solid 0.8\nset boxwidth 0.6\nset xrange [0.5:4.5]\nset xzeroaxis linetype -1\n"
     "set xtics ('injected' 1, 'dissipated' 2, 'change' 3, 'residual' 4)\nset ylabel 'energy'\n"
     "plot for [i=1:4] data using (i):(column(i + 1)) with boxes notitle\n"},
    /* The damped exponents can be a thousand times the positive ones. */
    {"lyapunov", "lyapunov.csv", "index",
     AVERAGED "stats data using 'exponent' nooutput\ntop = abs(STATS_max)\n"
     "stats data using (column('exponent') > -5 * top) name 'LEADING' nooutput\n"
     "shown = LEADING_sum > 2 ? LEADING_sum : 2\npanels = shown < STATS_records ? 2 : 1\n"
     "if (panels == 2) { eval page(1100, 520); set output figure }\n"
     "set multiplot layout 1, panels title caption noenhanced\n"
     LABELS("index", "Lyapunov exponent") "set xzeroaxis linetype -1\n"
     "do for [panel=1:panels] {\n"
     "    last = panel == 1 ? shown : STATS_records\n"
     "    set xrange [0.5:last + 0.5]\n    set xtics 1 + int(last) / 10\n"
     "    if (panels == 2) { set title (panel == 1 ? 'the leading exponents' : 'all exponents') }\n"
     "    plot data every ::0::last - 1 using 'index':'exponent' with linespoints linetype 1 notitle, \\\n"
     "         '' every ::0::last - 1 using 'index':'exponent':'exponent_error' with yerrorbars linetype 1 notitle\n"
     "}\nunset multiplot\n"},
    {"space_time", "space_time.csv", "x",
     TITLED(OVER_TIME) PALETTE("'value'") PICTURE_AXES LABELS("x", "t") "set cblabel field noenhanced\n"
     "plot data using 'x':'t':'value' with image notitle\n"},
    {"vorticity", "vorticity.csv", "x",
     TITLED(AT_END) PALETTE("'vorticity'") PICTURE_AXES LABELS("x", "y")
     "set cblabel (is_slice ? 'vorticity along z' : 'vorticity')\nset size ratio -1\n"
     "plot data using 'x':'y':'vorticity' with image notitle\n"},
    {NULL, NULL, NULL, NULL}};
/* clang-format on */
