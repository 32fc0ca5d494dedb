#!/bin/sh
# Prints one working interpreter for each supported Python version found, oldest first.
# constraints.txt is tested up to 3.13, so a later version is offered only if there is no other.
# Dagster supports 3.14. One beyond it is still printed, for check_python.py to refuse by name.

list() {
    for minor in "$@"; do
        for python in "python3.$minor" python3 python \
            "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3."$minor".*/bin/python; do
            "$python" -c "import sys, ensurepip, sqlite3, ssl
assert sys.version_info[:2] == (3, $minor)
print(sys.executable)" 2>/dev/null && break
        done
    done
}

found=$(list 11 12 13)
[ -n "$found" ] || found=$(list 14)
[ -n "$found" ] || found=$(list 15 16 17 18 19)
[ -z "$found" ] || echo "$found"
