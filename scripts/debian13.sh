#!/usr/bin/env bash
# Run a command in a Debian 13 root (QGIS 3.40), in this checkout. The root is made on first use.
#   scripts/debian13.sh python3 -m pytest tests
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh

root=${REDDFRAME_DEBIAN13:-/var/cache/reddframe/debian13}
packages="${QGIS_PACKAGES[*]} python3-pyogrio"

if [ "$(cat "$root/packages" 2>/dev/null)" != "$packages" ]; then
    apt_install debootstrap debian-archive-keyring
    if [ ! -e "$root/bootstrapped" ]; then
        find_mirror() {
            apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p
        }
        [ -n "$(find_mirror)" ] || as_root apt-get update -qq || true
        mirror=$(find_mirror)
        [ -n "$mirror" ] || { echo "apt's configuration names no Debian mirror." >&2; exit 1; }
        as_root mkdir -p "$root"
        as_root unshare --mount debootstrap --variant=minbase trixie "$root" "$mirror" >/dev/null
        as_root touch "$root/bootstrapped"
    fi
    as_root cp -L /etc/resolv.conf /etc/hosts "$root/etc/"
    apt-config dump | { grep -i '^Acquire::https\?::Proxy' || true; } |
        as_root tee "$root/etc/apt/apt.conf.d/90proxy" >/dev/null
    as_root unshare --mount bash -ec '
        mount -t proc proc "$1/proc"; mount --rbind /dev "$1/dev"
        chroot "$1" apt-get update -qq
        DEBIAN_FRONTEND=noninteractive chroot "$1" apt-get install -y -qq --no-install-recommends $2 >/dev/null
        chroot "$1" apt-get clean
        echo "$2" >"$1/packages"' - "$root" "$packages"
fi

data=$(realpath -m "${REDDFRAME_REFERENCE_DATA:-../shared/data}")
# The mounts live in a private namespace, so they end with the command.
as_root unshare --mount bash -ec '
    root=$1 checkout=$2 data=$3; shift 3
    mkdir -p "$root/src/reddframe" "$root/data"
    mount -t proc proc "$root/proc"; mount --rbind /dev "$root/dev"; mount -t tmpfs tmpfs "$root/tmp"
    mount --bind "$checkout" "$root/src/reddframe"
    [ ! -d "$data" ] || mount --bind "$data" "$root/data"
    exec chroot "$root" env -i -C /src/reddframe HOME=/tmp LANG=C.UTF-8 PATH=/usr/bin:/bin PYTHONPATH=/src \
        PYTHONDONTWRITEBYTECODE=1 REDDFRAME_REFERENCE_DATA=/data $(env | grep ^OPENBLAS_ || true) "$@"
' - "$root" "$PWD" "$data" "$@"
