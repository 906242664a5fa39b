# Shared by the set-up scripts, which source it from the repository's root.

# Run a command as root, through sudo where needed.
as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Install those of the named Debian packages that are missing.
apt_install() {
    local missing=() package
    for package in "$@"; do
        dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -eq 0 ] && return 0
    echo "Installing ${missing[*]}"
    # An unrelated source that fails to update must not stop the install.
    as_root apt-get update -qq || true
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        -o DPkg::Lock::Timeout=600 "${missing[@]}" >/dev/null
}

# What QGIS and the tests need from Debian, under the same names in Debian 12 and 13.
QGIS_PACKAGES=(
    qgis python3-qgis qgis-providers python3-geopandas python3-rasterio python3-sklearn python3-scipy
    python3-matplotlib python3-jinja2 python3-openpyxl python3-pytest xvfb xauth fonts-dejavu-core git
)
