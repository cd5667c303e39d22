import pytest

from tests.release.surface import recorded, surface
from xl_lotsize.cli import main
from xl_lotsize.version import VERSION


@pytest.fixture(scope="module")
def today():
    return surface()


def test_nothing_public_is_removed_or_changed(today):
    lost = [line for line in recorded() if line not in today]
    assert not lost, "\n".join(["Saved workbooks and scripts rely on these. Restore them:", *lost])


def test_every_addition_is_recorded(today):
    known = set(recorded())
    added = [line for line in today if line not in known]
    mend = "These are new. To promise them for good, run: python -m tests.release.surface"
    assert not added, "\n".join([mend, *added])


def test_the_version_is_printed(capsys):
    with pytest.raises(SystemExit) as stop:
        main(["--version"])
    assert (stop.value.code, capsys.readouterr().out) == (0, f"xl-lotsize {VERSION}\n")
