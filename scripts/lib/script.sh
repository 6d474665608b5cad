# shellcheck shell=bash
# What the scripts that run from any folder share: their arguments, and where the program is.

# The checkout, or the unpacked archive.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

# Prints the comment at the top of the calling script.
usage() { sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"; }

refuse() {
    echo "error: $*" >&2
    exit 2
}

# expect NAME VALUE PATTERN WHAT: refuses a value that is not all of the pattern.
expect() { [[ $2 =~ ^($3)$ ]] || refuse "$1 must be $4, not \"$2\"."; }

expect_count() { expect "$1" "$2" '[1-9][0-9]{0,8}' "a positive whole number"; }

expect_counts() { expect "$1" "$2" '[1-9][0-9]{0,8}(,[1-9][0-9]{0,8})*' "a list of numbers such as 1,2,4"; }

expect_positive() { expect "$1" "$2" '[1-9][0-9]*(\.[0-9]+)?|0?\.0*[1-9][0-9]*' "a positive number such as 1.5"; }

# read_option NAMES --NAME VALUE: sets the variable NAME, which must be one of the words of NAMES.
read_option() {
    case $2 in -h | --help) usage && exit ;; esac
    [[ $2 =~ ^--[a-z]+$ && " $1 " == *" ${2#--} "* ]] || refuse "$2 is not an option. See $0 --help."
    [ -n "${3:-}" ] || refuse "$2 needs a value."
    printf -v "${2#--}" %s "$3"
}

# Sets SBM, unless the user has: to the checkout's program, the archive's, or the one on the PATH.
find_sbm() {
    SBM=$(PATH="$root/artifacts/sbm:$root/bin:$PATH" command -v "${SBM:-sbm}") && return
    echo "error: the program was not found. Run scripts/build, or set SBM to its path." >&2
    exit 4
}
