import networkx as nx
import pandas as pd
import pytest
from matplotlib.figure import Figure

import burstwise as bw
from burstwise.results import plots, report, wording
from burstwise.results.plots.curves import draw_groups
from tests.burstwise.results.altering import altered
from tests.scenery import exponential, fixed, renewal, simulate


@pytest.fixture(scope="module")
def result():
    return simulate(
        renewal(exponential(1), nx.complete_graph(30)),
        {"kind": "sir", "infectious": fixed(1)},
        sweep={"contagion.probability": [0.01, 0.08, 0.1]},
        baseline=1,
        stop={"time": 4},
        runs=300,
        record=["transitions"],
    )


def labelled(result, labels):
    manifest = result.manifest | {"swept": ["label", *result.manifest["swept"]]}
    return altered(result, summary=result.summary.assign(label=labels), manifest=manifest)


def page_of(result, folder, monkeypatch):
    """Without the pictures, which take most of the time."""
    monkeypatch.setattr(report, "_save_plot", lambda *_: "")
    report.write_report(result, folder / "report.html", "")
    return (folder / "report.html").read_text(encoding="utf-8")


def test_the_page_gives_the_effects_and_the_major_outbreaks(result, tmp_path, monkeypatch):
    page = page_of(labelled(result, ["<i>few", "some", "many"]), tmp_path, monkeypatch)
    row, split = result.summary.iloc[0], bw.major_outbreaks(result).iloc[2]
    effect, low, high = (row[f"attack_rate_effect{end}"] for end in ("", "_low", "_high"))
    assert f"{effect:+.3f}<small>{low:+.3f} to {high:+.3f}</small>" in page
    assert f"{split['probability']:.3f}<small>{split['probability_low']:.3f} to" in page
    for words in ("less the baseline, some,", "not bimodal", "cut off", "&lt;i&gt;few", "900 runs"):
        assert words in page
    assert "<i>" not in page
    assert "This is from" not in page


def test_what_comes_from_a_sample_of_the_runs_says_so(result, tmp_path, monkeypatch):
    runs, log = (table.query("run < 200") for table in (result.runs, result.transitions))
    manifest = result.manifest | {"sampled_runs": 200}
    sampled = altered(result, runs=runs, transitions=log, manifest=manifest)
    saying = [kind for kind, text in plots.available(sampled).items() if "600 of the 900" in text]
    assert saying == ["sizes", "times", "outbreaks", "transmission"]
    page = page_of(sampled, tmp_path, monkeypatch)
    assert "900 runs on" in page
    assert "Why a sample of 600 ended" in page


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        (["a", "b", "c"], ["a", "b", "c"]),
        (["a", None, "c"], ["a", "contagion.probability: 0.08", "c"]),
        (["a", "a", "c"], ["a, 0.01", "a, 0.08", "c, 0.1"]),
    ],
)
def test_a_label_names_a_point_with_whatever_else_tells_it_apart(result, labels, names):
    assert wording.point_names(labelled(result, labels)) == names


def test_named_points_are_rows_with_their_intervals(result):
    long = "[{kind: immunise, share: 0.2, by: degree}] " * 9
    axes = plots.draw(labelled(result, ["2021", "$x", f"{long}end"]), "effects").axes[0]
    first, second, third = (label.get_text() for label in axes.get_yticklabels())
    assert (first, second, third[-3:]) == ("2021", r"\$x", "end")
    assert len(third) < 100
    bars = [bar[:, 0].tolist() for bar in axes.containers[0].lines[2][0].get_segments()]
    ends = result.summary[["attack_rate_effect_low", "attack_rate_effect_high"]].to_numpy()
    assert bars == [pytest.approx(pair) for pair in ends]


def test_the_plots_draw_the_tables(result):
    chances = plots.draw(result, "outbreaks").axes[0].containers[0].lines[0]
    assert chances.get_ydata().tolist() == bw.major_outbreaks(result)["probability"].tolist()
    _, offspring, over_time = plots.draw(result, "transmission").axes
    traced = bw.transmission(result, 2)
    assert offspring.lines[2].get_ydata()[:4] == pytest.approx(traced.offspring()["share"][:4])
    dotted, solid = (line.get_ydata() for line in over_time.lines[4:6])
    table = traced.reproduction()[: len(dotted)]
    assert dotted.tolist() == table["reproduction"].tolist()
    assert pd.isna(solid).tolist() == (table["unfinished"] > 0.05).tolist()
    assert pd.isna(solid).any()


def test_each_group_has_its_own_line_in_each_points_row(result):
    halved = result.curves.assign(group="$young", mean=result.curves["mean"] / 2)
    curves, figure = pd.concat([result.curves.assign(group=65), halved]), Figure()
    draw_groups(figure, curves, wording.TimeScale(1, None), {0: "few", 2: "many"})
    assert [strip.get_suptitle() for strip in figure.subfigs] == ["few", "many"]
    assert [text.get_text() for text in figure.legends[0].texts] == ["65", r"\$young"]
    old, young = (line.get_ydata() for line in figure.subfigs[1].axes[2].lines)
    assert (
        old[:50].tolist()
        == result.curves.query("point == 2 and state == 'R'")["mean"][:50].tolist()
    )
    assert young == pytest.approx(old / 2)


def test_a_missing_plot_says_what_it_needs(result):
    with pytest.raises(bw.InputError, match=r"needs `record: \[transitions\]`"):
        plots.draw(altered(result, transitions=None), "transmission")
    with pytest.raises(bw.InputError, match="effects"):
        plots.draw(result, "efects")
