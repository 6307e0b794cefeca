# Sourced by the scripts beside it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(gcc libc6-dev make cmake pkg-config libfftw3-dev liblapacke-dev libopenblas-dev
                libhdf5-dev libinih-dev libnlopt-dev gnuplot-nox fonts-dejavu-core)
mpi_packages=(libopenmpi-dev openmpi-bin)
python_packages=(python3-dev python3-numpy python3-scipy python3-h5py)
test_packages=("${mpi_packages[@]}" "${python_packages[@]}" python3-pytest libcmocka-dev
               libjansson-dev locales)

# The one that sees Debian's packages.
python=${PYTHON:-/usr/bin/python3}
with_python=(-DEXPTURB_PYTHON=ON -DPython3_EXECUTABLE="$python")

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

is_installed() {
    [ "$1" = gnuplot-nox ] && command -v gnuplot >/dev/null && return
    [[ $(dpkg-query -W -f='${db:Status-Status}\n' "$1" 2>/dev/null) == installed* ]]
}

# Installs those of the Debian packages that are missing.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This system has no apt-get; make sure that it has the equivalents of: $*" >&2
        return
    fi
    local package missing=()
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing ${missing[*]}" >&2
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# build FOLDER "TARGET..." [CMAKE OPTION]...
build() {
    local folder=$root/$1 targets
    read -ra targets <<<"$2"
    shift 2
    echo "Building in $folder" >&2
    cmake -S "$root" -B "$folder" -DCMAKE_RULE_MESSAGES=OFF -DCMAKE_TARGET_MESSAGES=OFF "$@" >/dev/null
    cmake --build "$folder" --target "${targets[@]}" --parallel "$(nproc)"
}

# One line for each C and C++ file of the project.
source_files() {
    (cd "$root" && find phi expint models src python/native tests runs -name '*.[ch]' -o -name '*.cpp' | sort)
}
