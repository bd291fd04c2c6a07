import numpy as np
import pytest

from ccconsole.astro.covariance import Condition, from_triangle, inspect, to_triangle


def correlated(correlation):
    return from_triangle((100.0, correlation * 1000.0, 10_000.0, 0.0, 0.0, 25.0))


def test_a_triangle_is_read_row_by_row():
    matrix = from_triangle(tuple(range(1, 22)))
    assert matrix[2, :3].tolist() == matrix[:3, 2].tolist() == [4, 5, 6]
    assert matrix[5].tolist() == [16, 17, 18, 19, 20, 21]
    assert to_triangle(matrix) == tuple(range(1, 22))
    assert not correlated(0.5)[3:].any()


@pytest.mark.parametrize("correlation", [0.0, -0.999, 1.0])
def test_a_valid_covariance_is_left_alone(correlation):
    matrix, condition = inspect(correlated(correlation))
    assert condition is Condition.SOUND
    assert np.array_equal(matrix, correlated(correlation))


def test_a_slightly_indefinite_covariance_is_moved_only_as_far_as_its_negative_eigenvalue():
    matrix, condition = inspect(correlated(1.001))
    negative = 5050.0 - np.hypot(4950.0, 1001.0)
    assert condition is Condition.REPAIRED and condition.usable
    assert np.linalg.eigvalsh(matrix).min() > -1e-9
    assert np.linalg.norm(matrix - correlated(1.001)) == pytest.approx(-negative)


@pytest.mark.parametrize(
    ("given", "condition"),
    [
        (np.zeros((6, 6)), Condition.ZERO),
        (np.diag([0, 0, 0, 1.0, 1.0, 1.0]), Condition.ZERO),
        (np.eye(6) * 4.07e15, Condition.PLACEHOLDER),
        (correlated(1.5), Condition.INVALID),
        (np.diag([-4.0, 100, 100, 0, 0, 0]), Condition.INVALID),
    ],
)
def test_a_covariance_that_says_nothing_is_never_used(given, condition):
    matrix, found = inspect(given)
    assert found is condition and not found.usable
    assert not matrix.any()
