"""A seed for each model and vintage, so that no result depends on what else was run."""

import zlib

import numpy as np


def derive_seed(base_seed: int, model: str, vintage: object) -> int:
    key = zlib.crc32(f"{model} {vintage}".encode())
    return int(np.random.SeedSequence([base_seed, key]).generate_state(1)[0] >> 1)
