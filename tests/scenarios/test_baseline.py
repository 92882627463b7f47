import pytest

from burstwise import InputError
from burstwise.scenarios.baseline import baselines
from burstwise.scenarios.sweep import expand

GRID = expand({"contagion.probability": [0.1, 1], "start.count": [1, 2, 3]})


def test_a_number_is_the_baseline_of_every_point():
    assert baselines(4, GRID) == [4] * 6


def test_values_pair_a_point_with_the_one_that_differs_only_in_them():
    assert baselines({"start.count": 2}, GRID) == [1, 1, 1, 4, 4, 4]
    assert baselines({"contagion.probability": 1.0}, GRID) == [3, 4, 5, 3, 4, 5]


def test_a_label_names_a_point_and_does_not_set_it_apart():
    points = [{"label": "few", "start.count": 1}, {"label": "many", "start.count": 9}]
    assert baselines("many", points) == baselines({"start.count": 9}, points) == [1, 1]
    with pytest.raises(InputError, match="Did you mean 'many'"):
        baselines("mamy", points)
    with pytest.raises(InputError, match="several points"):
        baselines("many", points * 2)


def test_null_stands_for_a_key_that_a_point_leaves_out():
    assert baselines({"stop.time": None}, [{"stop.time": 3}, {}]) == [1, 1]


@pytest.mark.parametrize(
    ("baseline", "message"),
    [(6, "from 0 to 5"), ({"start.cont": 1}, "start.count"), ({"start.count": 9}, "no point")],
)
def test_a_baseline_outside_the_sweep_is_refused(baseline, message):
    with pytest.raises(InputError, match=message):
        baselines(baseline, GRID)
