"""Installs the project into the environment that runs this: python tools/install.py [EXTRA]

uv does it several times faster than pip, but does not read pip's settings. So those that say
where packages come from are passed on. If there are others, or uv fails, pip does the work.
"""

import ast
import os
import subprocess
import sys

CONSTRAINTS = "constraints.txt"
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
UV = [sys.executable, "-m", "uv"]

# Addresses may hold a password, so they go in the environment and not on the command line.
_AS_VARIABLES = {
    "index-url": "UV_DEFAULT_INDEX",
    "extra-index-url": "UV_INDEX",
    "trusted-host": "UV_INSECURE_HOST",
    "cert": "SSL_CERT_FILE",
    "client-cert": "SSL_CLIENT_CERT",
    "proxy": "ALL_PROXY",
}
_HARMLESS = {
    *("timeout", "default-timeout", "retries", "cache-dir", "no-cache-dir", "progress-bar"),
    *("quiet", "verbose", "no-color", "no-input", "disable-pip-version-check"),
    *("require-virtualenv", "root-user-action", "break-system-packages"),
}


def pip_settings() -> dict[str, str]:
    """What `pip install` would go by: the environment, then [install], then [global]."""
    listed = subprocess.run([*PIP, "config", "list"], capture_output=True, text=True, check=True)
    pairs = [line.partition("=") for line in listed.stdout.splitlines()]
    return {
        key.removeprefix(section): ast.literal_eval(value)
        for section in ("global.", "install.", ":env:.")
        for key, _, value in pairs
        if key.startswith(section)
    }


def uv_options(settings: dict[str, str]) -> tuple[list[str], dict[str, str]] | None:
    """uv's flags and variables for pip's settings. None if it cannot honour them all."""
    # As pip does, take the best version that any index has.
    flags, variables = ["--index-strategy", "unsafe-best-match"], {}
    for name, value in settings.items():
        if name in _AS_VARIABLES:
            variables[_AS_VARIABLES[name]] = " ".join(value.split())
        elif name == "find-links":
            variables["UV_FIND_LINKS"] = ",".join(value.split())
        elif name == "constraint":
            for path in value.split():
                flags += ["--constraint", path, "--build-constraint", path]
        elif name not in _HARMLESS:
            return None
    if proxy := variables.get("ALL_PROXY"):
        variables |= {"HTTP_PROXY": proxy, "HTTPS_PROXY": proxy}
    return flags, {name: value for name, value in variables.items() if value}


def installed_by_uv(arguments: list[str]) -> bool:
    try:
        options = uv_options(pip_settings())
    except (subprocess.CalledProcessError, ValueError, SyntaxError):
        return False
    get_uv = [*PIP, "install", "--quiet", "--only-binary", ":all:", "-c", CONSTRAINTS, "uv"]
    if options is None or subprocess.run(get_uv).returncode:
        return False
    flags, variables = options
    if sys.dont_write_bytecode:  # or every command would compile the libraries again
        flags = [*flags, "--compile-bytecode"]
    # uv's own settings could name another index than pip's.
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("UV_") or name == "UV_CACHE_DIR"
    }
    command = [*UV, "pip", "install", "--no-config", "--python", sys.executable, *flags, *arguments]
    return subprocess.run(command, env=inherited | variables).returncode == 0


def main(extras: list[str]) -> int:
    project = f".[{','.join(extras)}]" if extras else "."
    arguments = ["--constraint", CONSTRAINTS, "--editable", project]
    print(f"Installing macro_assets and its libraries into {sys.prefix}", flush=True)
    if installed_by_uv(arguments):
        return 0
    print("Installing with pip, which takes a few minutes.", flush=True)
    return subprocess.run([*PIP, "install", *arguments]).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
