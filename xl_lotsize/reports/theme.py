"""The one palette, as the cell properties that each role gets."""

from typing import Any

INK = "#1F3A5F"
GREY = "#667085"
RULE = "#E1E5EB"
BAR = "#A9C1DD"
LINES = (INK, "#C77C2B", "#4E8F7B", "#8A6BA8", GREY, "#B5524B", "#4A90C2", "#9A9A3C")
ALERT = {"font_color": "#8A3B12", "bg_color": "#FDEBDA"}

ROLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": INK},
    "heading": {"bold": True, "font_size": 12, "font_color": INK, "bottom": 1, "bottom_color": INK},
    "plain": {},
    "note": {"font_color": GREY},
    "warning": {"bold": True, "font_color": ALERT["font_color"]},
    "header": {
        "bold": True,
        "font_color": "#FFFFFF",
        "bg_color": INK,
        "text_wrap": True,
    },
    "cell": {"bottom": 1, "bottom_color": RULE},
    "input": {"bg_color": "#FFF9E3", "font_color": INK, "border": 1, "border_color": "#C9B977"},
}
