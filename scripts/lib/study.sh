# shellcheck shell=bash source-path=SCRIPTDIR
# What the measured and the projected scaling studies share: the scheme that they time, and their tables and plots.

source "$(dirname "${BASH_SOURCE[0]}")/script.sh"

# awk and printf must write a decimal point.
export LC_ALL=C

dimension=3 degree=3 method=ader seconds=5

# read_study_option NAMES --NAME VALUE: as read_option, with the scheme's options as well.
read_study_option() { read_option "$1 dimension degree method seconds" "${@:2}"; }

# Checks the scheme's options, and sets from them: bench, the arguments that time the scheme; modes, the degrees of
# freedom of a cell; and scheme, its name.
# shellcheck disable=SC2034
define_scheme() {
    expect --dimension "$dimension" '2|3' "2 or 3"
    expect --degree "$degree" "[0-$((dimension == 2 ? 6 : 4))]" "from 0 to 6 in 2D, or to 4 in 3D"
    expect --method "$method" 'ader|rk4|ssprk3|euler' "ader, rk4, ssprk3 or euler"
    expect_positive --seconds "$seconds"
    bench=(bench --csv --dimensions "$dimension" --degrees "$degree" --methods "$method" --seconds "$seconds")
    modes=$(((degree + 1) * (degree + 2) * (dimension == 2 ? 3 : degree + 3) / 6))
    scheme="${dimension}D, P$degree, $method"
}

# table PROGRAM [NAME=VALUE | FILE]...: runs awk on the rows of CSV files, where field("NAME") reads a column.
table() {
    awk -F, 'function field(name) { return $(column[name]) }
        FNR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }'"$1" "${@:2}"
}

# plot TITLE NOTES: see plot.awk.
plot() { awk -v title="$1" -v notes="$2" -f "$root/scripts/lib/plot.awk"; }
