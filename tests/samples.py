"""Real files that others wrote. They have no licence for copying, so they lie beside the checkout."""

from pathlib import Path

import pytest

SAMPLES = Path(__file__).resolve().parents[2] / "shared" / "samples"


def sample(name):
    """The path of a sample, such as `gaeb/AVA_3.3.X86`. Skips the test where the folder is absent."""
    if not SAMPLES.is_dir():
        pytest.skip("the third-party sample files are not beside this checkout")
    return SAMPLES / name
