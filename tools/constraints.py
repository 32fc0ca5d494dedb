"""Prints constraints.txt from two tested environments, each with every extra installed.

python tools/constraints.py .venv-oldest/bin/python .venv/bin/python > constraints.txt
"""

import subprocess
import sys

# Python 3.11 resolves to PyMC 5 and ArviZ 0; from 3.12 they are PyMC 6 and ArviZ 1.
MARKERS = ('python_version == "3.11"', 'python_version >= "3.12" and python_version < "3.14"')
EITHER = 'python_version < "3.14"'


def pins(python: str) -> set[str]:
    command = [python, "-m", "pip", "freeze", "--exclude-editable"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split("\n")
    return {line.lower().replace("_", "-") for line in lines if "==" in line}


if __name__ == "__main__":
    old, new = map(pins, sys.argv[1:])
    print("# The versions that the tests pass with. tools/constraints.py writes this file.")
    for pin in sorted(old | new):
        print(f"{pin} ; {EITHER if pin in old & new else MARKERS[pin in new]}")
