/* Figures of models whose columns are not known beforehand. Their scripts read the header. */
#include "src/figures/figure_parts.h"
#include "src/figures/figures.h"

/* clang-format off */
#define HEADER \
    "stats data using 1 nooutput\n" \
    "columns = STATS_columns\n" \
    "array names[columns]\n" \
    "set key noautotitle\n" \
    "do for [i=1:columns] { stats data every ::0::0 using (names[i] = strcol(i), 0) nooutput }\n" \
    "set key autotitle columnhead\n" \
    "ends(i, tail) = strlen(names[i]) >= strlen(tail) && names[i][strlen(names[i]) - strlen(tail) + 1:] eq tail\n"

/* The columns i that pass the test, as shown[1] to shown[count]. */
#define CHOOSE(test) \
    "array shown[columns]\ncount = 0\n" \
    "do for [i=1:columns] { if (" test ") { count = count + 1; shown[count] = i } }\n"

/* A panel for each, of that size if there are several. */
#define PANELS(width, height) \
    "across = count > 4 ? 3 : count > 1 ? 2 : 1\ndown = (count + across - 1) / across\n" \
    "if (count > 1) { eval page(" #width " * across, " #height " * down + 80); set output figure }\n" \
    "set multiplot layout down, across title caption.\"\\n \" noenhanced\n"
#define EACH_PANEL(body) "do for [j=1:count] {\n    i = shown[j]\n" body "}\nunset multiplot\n"

#define K_AXIS \
    "stats data using (column('k') > 0 ? column('k') : NaN) name 'K' nooutput\n" \
    "base = K_max > 200 * K_min ? 10 : 2\nset logscale x base\nset format x (base == 10 ? '10^{%T}' : '%h')\n" \
    "set autoscale xfix\nset xlabel 'k'\n"

const figure model_file_figures[] = {
    {"spectrum", "spectrum.csv", "k",
     HEADER
     CHOOSE("names[i] ne 'shell' && names[i] ne 'k' && !ends(i, 'flux') && !ends(i, 'dissipation') && \\\n"
            "    !ends(i, 'injection') && !ends(i, '_error')")
     "top = 0\n"
     "do for [j=1:count] {\n"
     "    stats data using (column('k') > 0 ? abs(column(shown[j])) : 0) nooutput\n"
     "    top = STATS_max > top ? STATS_max : top\n"
     "}\n"
     "seen(value) = abs(value) > 1e-24 * top ? abs(value) : NaN\n"
     PLACE_GUIDES("abs(column(shown[1]))") GUIDES("column('k')") K_AXIS
     "if (top > 0 && words(slopes) > 0) { set yrange [*:10 * top] }\n"
     "if (top > 0) { set logscale y; set format y '10^{%T}' } else { seen(value) = 0; set yrange [-1:1] }\n"
     TITLED(AVERAGED) "set ylabel '|spectrum|'\n"
     "plot for [j=1:count] data using 'k':(seen(column(shown[j]))) with linespoints pointsize 0.5 \\\n"
     "     linetype j title names[shown[j]] noenhanced @more\n"},
    {"flux", "spectrum.csv", "*flux",
     HEADER CHOOSE("ends(i, 'flux')") AVERAGED PANELS(600, 420) K_AXIS "set xzeroaxis linetype -1\n"
     MORE("!decays", "data using 'k':i:(column(names[i].'_error')) with yerrorbars linetype 1 pointsize 0.5 notitle")
     EACH_PANEL("    set ylabel (names[i] eq 'flux' ? 'energy_flux' : names[i]) noenhanced\n"
                "    plot data using 'k':i with linespoints linetype 1 pointsize 0.5 notitle @more\n")},
    {"quantities", "series.csv", "t",
     HEADER "last = 0\ndo for [i=1:columns] { last = names[i] eq 'step' ? i : last }\n"
     CHOOSE("i > 1 && i < last") OVER_TIME PANELS(560, 360) "set xlabel 't'\n" ALL_DIGITS_Y
     EACH_PANEL("    set ylabel names[i] noenhanced\n"
                "    plot data using 1:i with lines linetype 1 notitle\n")},
    {"structure_functions", "structure_functions.csv", "shell",
     HEADER "last = names[columns / 2 + 1]\n"
     "digits = strstrt('0123456789', last[strlen(last) - 1:strlen(last) - 1]) > 0 ? 2 : 1\n"
     "orders = int(last[strlen(last) - digits + 1:])\n"
     CHOOSE("i > 2 && i <= columns / 2 + 1 && (i - 3) % orders == 0") AVERAGED PANELS(680, 460)
     K_AXIS "set logscale y\nset format y '10^{%T}'\n"
     EACH_PANEL("    set yrange [*:*]\n    unset logscale\n    stats data using i nooutput\n    set logscale x base\n    set logscale y\n"
                "    if (STATS_max > 0) { set yrange [(1e-4 * STATS_max)**orders:*] } else { set yrange [1e-3:1] }\n"
                "    name = names[i][1:strlen(names[i]) - 1]\n"
                "    set ylabel (name eq 'flux' ? '<|flux / k|^(p/3)>' : '<|'.name.'|^p>') noenhanced\n"
                "    plot for [p=1:orders] data using 'k':(column(i + p - 1) + 1e-300) with linespoints linetype p title 'p = '.p\n")},
    {"exponents", "exponents.csv", "zeta",
     HEADER EXPONENT_AXES
     "plot for [i=2:columns:2] data using 1:i:i + 1 with yerrorbars linetype i / 2 title names[i] noenhanced, \\\n"
     "     x / 3 linecolor 'gray40' dashtype 2 title 'p/3'\n"},
    {"fields", "fields.csv", "x",
     HEADER CHOOSE("i > 2") AT_END PANELS(620, 520)
     PICTURE_AXES "set size ratio -1\n" LABELS("x", "y")
     EACH_PANEL(PALETTE("i") "    set cblabel names[i] noenhanced\n"
                "    plot data using 1:2:i with image notitle\n")},
    {NULL, NULL, NULL, NULL}};
/* clang-format on */
