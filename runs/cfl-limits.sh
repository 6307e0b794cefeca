#!/bin/sh
# Carpenter and Kennedy's Figure 1: the CFL limit of sixth-order compact differences, for the
# stability polynomial 1 + z + z^2/2 + z^3/6 + alpha z^4.
#   runs/cfl-limits.sh FOLDER
set -eu
mkdir -p "$1"
cd "$1"

largest_wavenumber=1.98944
echo "inverse_alpha,cfl" >cfl.csv
for inverse in 20 22 23 23.9 24 25 26 28 30 32 36 40 44 48; do
    printf 'a2 = 6/%s\na3 = 0, 1/3\na4 = 0, 0, 1/2\nb = 0, 0, 0, 1\n' $inverse >alpha.tableau
    expturb check alpha.tableau >check.txt
    awk "/^delta_I/ { print $inverse \",\" \$2 / $largest_wavenumber }" check.txt >>cfl.csv
done
rm alpha.tableau check.txt

gnuplot <<'END'
set terminal pngcairo size 900,600 font 'sans,12' linewidth 1.5
set output 'cfl.png'
set datafile separator comma
set grid
set title 'four stages of linear order 3, with sixth-order compact differences'
set xlabel '1 / {/Symbol a}'
set ylabel 'largest stable CFL number'
plot 'cfl.csv' using 'inverse_alpha':'cfl' with linespoints pointtype 5 linecolor rgb '#0072b2' notitle
END
