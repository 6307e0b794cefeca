/* Pieces of gnuplot that several figures share. They use the variables of figure_caption.c. */
#ifndef SRC_FIGURES_FIGURE_PARTS_H
#define SRC_FIGURES_FIGURE_PARTS_H

/* clang-format off */
#define OVER_TIME "caption = heading.\"\\n\".method.sprintf(' to t = %g', until)\n"
#define AT_END "caption = heading.\"\\n\".(is_slice ? 'the plane z = 0 at ' : '').sprintf('t = %g', until)\n"
#define AVERAGED "caption = heading.\"\\n\".sprintf('mean over t = %g to %g', from, until)\n"
#define TITLED(caption) caption "set title caption noenhanced\n"

/* A logarithmic axis with enough numbers on it, however little it spans. gnuplot takes no
 * statistics once an axis is logarithmic, so both are surveyed first. */
#define SURVEY(axis, value) \
    axis "_min = " axis "_max = 1\n" \
    "stats data using (" value " > 0 ? " value " : NaN) name '" axis "' nooutput\n"
#define LOG_AXIS(axis) \
    "if (" axis "_max > 3 * " axis "_min) {\n" \
    "    set logscale " axis "\n" \
    "    set format " axis " '10^{%T}'\n" \
    "    if (" axis "_max < 300 * " axis "_min) {\n" \
    "        set " axis "tics (" axis "_min / 100)\n" \
    "        set for [e=floor(log10(" axis "_min)) - 1:ceil(log10(" axis "_max))] for [m in '1 2 5'] " axis "tics add (m * 10.**e)\n" \
    "        set format " axis " '%h'\n" \
    "    }\n" \
    "}\n"
#define COLUMN(name) "column('" name "')"
#define LOG_X(name) SURVEY("x", COLUMN(name)) LOG_AXIS("x") "set autoscale xfix\n"
#define LOG_Y(name) SURVEY("y", COLUMN(name)) LOG_AXIS("y")
#define LOG_XY(x, y) SURVEY("y", COLUMN(y)) LOG_X(x) LOG_AXIS("y")
#define DECADES_Y "set logscale y\nset format y '10^{%T}'\n"
#define ALL_DIGITS_Y "set format y '%.13g'\n"
#define LABELS(x, y) "set xlabel '" x "'\nset ylabel '" y "'\n"
#define GREY_DASHES "linecolor 'gray40' dashtype 2"

/* Further curves, which "@more" at the end of a plot command draws if the test holds. */
#define MORE(test, curves) "more = " test " ? \", " curves "\" : ''\n"

/* Each guide lies a little above the spectrum; of two, one goes to each side of the peak. */
#define PLACE_GUIDES(spectrum) \
    "array slope[2]\narray level[2]\narray peak[2]\n" \
    "do for [j=1:words(slopes)] {\n" \
    "    eval 'slope[j] = 1. * '.word(slopes, j)\n" \
    "    stats data using 'k':(" spectrum " * column('k')**slope[j]) name 'C' nooutput\n" \
    "    level[j] = 3 * C_max_y\n    peak[j] = C_pos_max_y\n" \
    "}\n" \
    "guide(j, k) = words(slopes) == 1 || (j == 1 ? k <= peak[1] : k >= peak[1]) ? level[j] * k**-slope[j] : NaN\n" \
    "power(j) = slope[j] < 0 ? word(slopes, j)[2:] : '-'.word(slopes, j)\n"
#define GUIDES(k) \
    MORE("words(slopes) > 0", "for [j=1:words(slopes)] data using (" k "):(guide(j, column('k'))) with lines " \
         "linecolor 'gray40' dashtype 1 + j title 'k^{'.power(j).'}'")

/* The axis stops where the spectrum has died. */
#define SPECTRUM_AXES \
    PLACE_GUIDES(COLUMN("energy")) SURVEY("y", "(column('k') > 0) * column('energy')") LOG_X("k") DECADES_Y \
    "set yrange [(y_min > 1e-24 * y_max ? y_min : 1e-24 * y_max) / 3:10 * y_max]\n" \
    LABELS("k", "E(k)")

/* Colours for the column `value`: white at zero if it has both signs. */
#define PALETTE(value) \
    "stats data using " value " nooutput\n" \
    "top = STATS_max > -STATS_min ? STATS_max : -STATS_min\n" \
    "if (STATS_min < -0.1 * top && STATS_max > 0.1 * top || top == 0) {\n" \
    "    set palette defined (0 '#053061', 1 '#4393c3', 2 'white', 3 '#d6604d', 4 '#67001f')\n" \
    "    set cbrange [-top - (top == 0):top + (top == 0)]\n" \
    "} else {\n" \
    "    set palette defined (0 'white', 1 '#fddbc7', 2 '#d6604d', 3 '#67001f')\n" \
    "    set cbrange [STATS_min - 1e-5 * top:STATS_max + 1e-5 * top]\n" \
    "}\n"
#define PICTURE_AXES "unset grid\nset autoscale fix\nset tics out nomirror\n"

#define EXPONENT_AXES TITLED(AVERAGED) LABELS("p", "{/Symbol z}_p") "set xrange [0:*]\nunset pointintervalbox\nset offsets 0, 0.3, 0, 0\n"
/* clang-format on */

#endif
