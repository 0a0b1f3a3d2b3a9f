import os
from pathlib import Path

# Before NumPy loads: the tests run side by side, and their matrices are small.
os.environ.setdefault("OMP_NUM_THREADS", "1")

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture
def public_data():
    if not os.environ.get("FDR_TEST_DATA"):
        pytest.skip("FDR_TEST_DATA does not name a folder of the public data (docs/development.md)")
    return Path(os.environ["FDR_TEST_DATA"])
