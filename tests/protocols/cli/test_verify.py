import json

import pytest

from protocols import engine
from protocols.cli.verify import main
from tests.protocols.engine.campaigns import PAPER, PAPER_CUTS


def record_of(protocol, *, close=True):
    played = engine.simulate(engine.State.start(PAPER, protocol), PAPER_CUTS)
    ending = [engine.Closed(engine.best_matching(played.state))] if close else []
    return json.dumps(engine.record(PAPER, protocol, played.events + ending))


@pytest.fixture
def run(tmp_path, capsys):
    def run(content):
        path = tmp_path / "run.json"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return main([str(path)]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_optimal_run_is_confirmed(run, encoding):
    status, out, _ = run(record_of("safe").encode(encoding))
    assert status == 0
    assert "The final matching is worth 7, which is optimal." in out


def test_a_run_that_falls_short_still_replays(run):
    status, out, _ = run(record_of("max"))
    assert status == 0
    assert "worth 5, which is 2 below the best possible, 7." in out


def test_a_run_still_going_has_no_final_matching(run):
    status, out, _ = run(record_of("safe", close=False))
    assert status == 0
    assert "The run is not closed." in out


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (record_of("sequential").replace('"5"', '"3"'), "At step 1 the rule gives student 1"),
        (record_of("safe")[:-9], "is not JSON: line 1, column"),
        ('{"version": 1, "version": 2}', 'the field "version" is given twice'),
        ("[]", "not the record of a run"),
        pytest.param("[" * 100_000, "not the record of a run", id="nested"),
        ("", "it is empty"),
        (b"PK\x03\x04\xff\xfe", "not Unicode text"),
    ],
)
def test_what_does_not_replay_is_named(run, content, cause):
    status, out, err = run(content)
    assert (status, out) == (1, "")
    assert cause in err


@pytest.mark.parametrize(("name", "cause"), [("absent.json", "No such file"), ("", "a folder")])
def test_a_path_that_is_no_file_is_named(tmp_path, capsys, name, cause):
    assert main([str(tmp_path / name)]) == 1
    assert cause in capsys.readouterr().err
