# shellcheck shell=bash
# Debian roots of our own, for checks that need another release, or packages that conflict with this machine's.

# shellcheck source=scripts/lib/packages.sh
source "$(dirname "${BASH_SOURCE[0]}")/packages.sh"

# make_root RELEASE FOLDER: a minimal system, unless the folder already holds one.
make_root() {
    [ "$(id -u)" -eq 0 ] || refuse "this check makes a root with debootstrap, so it must run as root."
    [ ! -e "$2/etc/debian_version" ] || return 0
    has_program debootstrap || install_packages debootstrap
    mkdir -p "$2"
    debootstrap --variant=minbase "$1" "$2" > /dev/null
}

# in_root FOLDER [SHARED FOLDER...] -- COMMAND...: the mounts are private, and go away with the command.
# It is no chroot, in which the tests of a full disk could not make their namespaces.
in_root() {
    # shellcheck disable=SC2016
    unshare --mount bash -ec '
        new=$1
        shift
        mount --rbind "$new" "$new"
        for shared in /proc /sys /dev; do mount --rbind "$shared" "$new$shared"; done
        while true; do
            shared=$1
            shift
            [ "$shared" != -- ] || break
            mkdir -p "$new$shared"
            mount --bind "$shared" "$new$shared"
        done
        cp /etc/hosts "$new/etc/hosts"
        cd "$new"
        pivot_root . mnt
        hash -r
        umount --lazy /mnt
        exec "$@"' - "$@"
}
