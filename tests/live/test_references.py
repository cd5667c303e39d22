import pytest

from xl_lotsize.live.references import find_area, whole_sheet
from xl_lotsize.reports.page import Area


@pytest.mark.parametrize(
    ("text", "area"),
    [
        ("Demand!D7: sd is blank.", Area("Demand", 6, 3)),
        ("B: 'Bob''s Q1!'!AA2:AB4: too few.", Area("Bob's Q1!", 1, 26, 3, 2)),
        ("=Prévision!$1:$1048576", whole_sheet("Prévision")),
        ('sd is "#DIV/0!". Type a number.', None),
        ("=Plan!#REF!", None),
    ],
)
def test_the_first_reference_is_found(text, area):
    assert find_area(text) == area
