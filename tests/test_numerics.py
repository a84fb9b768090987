import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from reliability.numerics import distinct_rows, root_near

LEVELS = np.array([1e-9, 0.01, 0.5, 0.9, 1 - 1e-9])


@pytest.mark.parametrize("start", [-50, -3, 0, 7])
def test_a_root_is_found_from_any_start_however_flat_the_function_is_there(start):
    roots = root_near(lambda x: ndtr(x) - LEVELS, np.full(5, start), -40, 40, 1e-6)
    assert roots == pytest.approx(ndtri(LEVELS), abs=1e-6)


def test_a_jump_is_found_and_a_function_that_never_crosses_gives_the_nearer_end():
    jumps = np.array([-9, 0.3, 9])
    roots = root_near(lambda x: np.where(x > jumps, 1e9, -1e-9), np.zeros(3), -2, 5, 1e-6)
    assert roots == pytest.approx([-2, 0.3, 5], abs=1e-6)


@pytest.mark.parametrize(("most", "columns"), [(0, 70), (1, 52), (1, 60), (9, 3), (10**12, 2)])
@pytest.mark.parametrize("kind", [int, float])
def test_distinct_rows_tell_apart_rows_that_differ_by_one_count(most, columns, kind):
    counts = np.tile(np.maximum(most - np.eye(columns, dtype=kind), 0), (2, 1))
    distinct, place = distinct_rows(counts)
    assert len(distinct) == len(np.unique(counts, axis=0))
    assert np.array_equal(distinct[place], counts)
