"""Says plainly when the Python that runs it cannot install macro_assets. Any Python can run it."""

import platform
import sys

OLDEST, NEWEST_TESTED, NEWEST_FOR_DAGSTER = (3, 11), (3, 13), (3, 14)
REMEDY = "Install Python 3.13 and run make again, or name one: make demo PYTHON=/path/to/python3.13"


def refusal(version, system, machine):
    # type: (tuple[int, int], str, str) -> str
    name = "Python " + ".".join(map(str, version))
    if version < OLDEST:
        return name + " is too old: macro_assets needs 3.11 or newer. " + REMEDY
    if version > NEWEST_FOR_DAGSTER:
        return "Dagster, which macro_assets runs on, does not support " + name + ". " + REMEDY
    if (system, machine) == ("Darwin", "x86_64"):
        return (
            "JAX, which macro_assets needs, has no build for Intel Macs. Use Linux, in a "
            "container if need be. On Apple silicon, this Python runs under Rosetta: install the "
            "arm64 one."
        )
    return ""


if __name__ == "__main__":
    problem = refusal(sys.version_info[:2], platform.system(), platform.machine())
    if not problem and sys.version_info[:2] > NEWEST_TESTED:
        print("macro_assets is not tested on this Python, and gets the newest of each library.")
    sys.exit(problem or 0)
