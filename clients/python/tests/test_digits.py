import numpy as np
import pandas as pd
from conftest import MODEL

from actorgeo._digits import scientific


def test_every_float_reads_back_from_its_digits():
    random = np.random.default_rng(1)
    edges = np.concatenate([10.0 ** np.arange(-8, 20), 2.0 ** np.arange(-30, 70), [0, 5e-324, 1e308, np.inf]])
    spread = random.normal(size=100_000) * 10 ** random.uniform(-8, 20, 100_000)
    values = np.concatenate([spread, edges, -np.nextafter(edges, 0), np.nextafter(edges, np.inf), [np.nan]])
    cells = [f"{digits}{exponent}" for digits, exponent in zip(*scientific(values))]
    assert [float(cell) for cell in cells[:-1]] == values[:-1].tolist()
    assert cells[-1] == "NA"


def test_the_product_reads_a_long_table_exactly(run, stations):
    random = np.random.default_rng(1)
    targets = pd.DataFrame(
        random.random((20_000, 3)) * [1e5, 5e4, 1e3] + [45e4, 384e4, 0], columns=["x", "y", "altitude"]
    )
    predictions = run("krige", data=stations, targets=targets, **MODEL).predictions
    pd.testing.assert_frame_equal(predictions[["x", "y"]], targets[["x", "y"]], check_exact=True)
