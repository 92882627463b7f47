import pytest

import burstwise as bw
from burstwise.results.destination import among_others


def test_files_among_others_arrive_together_or_not_at_all(tmp_path):
    def write(text, second):
        with among_others(tmp_path, "figure") as aside:
            (aside / "first").write_text(text)
            (aside / second).write_text(text)

    (tmp_path / "theirs").write_text("kept")
    write("old", "second")
    with pytest.raises(bw.InputError, match="the figure could not be saved"):
        write("new", "missing/second")
    found = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert found == {"theirs": "kept", "first": "old", "second": "old"}
