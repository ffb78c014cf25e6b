import numpy as np

from seisimp_gui._ui.plots.ranges import round_values


def test_even_the_narrowest_axis_has_two_labels_inside_it():
    random = np.random.default_rng(0)
    for low, length in random.uniform([-5, 0.01], [5, 9], (500, 2)) * 10.0 ** random.integers(-3, 6, (500, 1)):
        values = round_values(low, low + length, random.uniform(0.5, 4))
        assert len(set(values)) >= 2 and low <= min(values) and max(values) <= low + length
