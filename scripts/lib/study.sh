# shellcheck shell=bash
# What the measured and the projected scaling studies share: the scheme that they time.

# shellcheck source=scripts/lib/script.sh
source "$(dirname "${BASH_SOURCE[0]}")/script.sh"

dimension=3 degree=3 method=ader seconds=5

# read_study_option NAMES --NAME VALUE: as read_option, with the scheme's options as well.
read_study_option() { read_option "$1 dimension degree method seconds" "${@:2}"; }

# Checks the scheme's options, and sets bench to the arguments that time the scheme.
# shellcheck disable=SC2034
define_scheme() {
    expect --dimension "$dimension" '2|3' "2 or 3"
    expect --degree "$degree" "[0-$((dimension == 2 ? 6 : 4))]" "from 0 to 6 in 2D, or to 4 in 3D"
    expect --method "$method" 'ader|rk4|ssprk3|euler' "ader, rk4, ssprk3 or euler"
    expect_positive --seconds "$seconds"
    bench=(bench --csv --dimensions "$dimension" --degrees "$degree" --methods "$method" --seconds "$seconds")
}
