#!/bin/sh
# Build a wheel, install it with no extras outside the checkout, and use it as a stranger would.
# Usage, from the repository's root: from_wheel.sh PYTHON CORES
set -eu
python=$1
cores=$2

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# The space is part of the test.
home="$scratch/clean install"
mtbl="$home/venv/bin/mtbl"

"$python" -m pip wheel --quiet --no-deps --wheel-dir "$home" .
"$python" -m venv --without-pip "$home/venv"
# Only the modules that get imported are compiled, at their first import.
"$python" -m pip --python "$home/venv/bin/python" install --quiet --no-compile \
    --constraint workflow/pins.txt "$home"/mtbl-*.whl

cd "$home"
unset PYTHONPATH PYTHONDONTWRITEBYTECODE
NUMBA_CACHE_DIR="$scratch/cache" "$mtbl" solve --model xxz -L 8 -k 2 -o chain.h5
if find "$scratch" -path "$scratch/cache/*" -name '*-mtbl.*.nbc' | grep .; then
    echo "The wheel lacks these compiled kernels." >&2
    exit 1
fi
"$mtbl" show chain.h5 >/dev/null
"$mtbl" reproduce paper --cores "$cores" --scale smoke >reproduce.log 2>&1 || {
    tail -n 80 reproduce.log
    exit 1
}

(cd paper && ../venv/bin/python -m snakemake --config scale=smoke --report report.html --quiet rules)

for number in 01 02 03 04 05 06 07 08 09 10 11 12 13 14 15 16; do
    for format in pdf png; do
        set -- paper/out/smoke/figures/fig"$number"_*."$format"
        [ -s "$1" ] || { echo "The wheel's smoke run did not make $1" >&2; exit 1; }
    done
done
echo "From the wheel, mtbl solve works and mtbl reproduce made all 16 figures."
