"""Text in pictures: labels that keep clear of each other, and fonts that have its letters."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Annotation, Text

Offset = tuple[float, float]  # in points


class Labels(Artist):
    """Each label takes the first of its offsets that is free, or is left out.

    That is settled as the picture is drawn, since only then is its size known.
    """

    zorder = -1  # so that it acts before the labels are drawn

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self.wanted: list[tuple[Annotation, Sequence[Offset]]] = []
        self.ax = ax
        self.set_in_layout(False)
        ax.add_artist(self)

    def add(self, text: str, at: Any, offsets: Sequence[Offset], **style: Any) -> None:
        """Earlier labels have the first choice."""
        label = self.ax.annotate(
            text, at, offsets[0], textcoords="offset points", fontsize="small", **style
        )
        label.set_in_layout(False)
        self.wanted.append((label, offsets))

    def draw(self, renderer: Any) -> None:
        taken: list[Any] = []
        frame, point = self.ax.get_window_extent(renderer), renderer.points_to_pixels(1)
        for label, offsets in self.wanted:
            label.set_visible(True)
            for across, up in offsets:
                label.xyann = across, up
                box = label.get_window_extent(renderer)
                inward = max(frame.x0 - box.x0, 0) - max(box.x1 - frame.x1, 0)
                box = box.translated(inward, 0).padded(point)
                if not box.count_overlaps(taken):
                    label.xyann = across + inward / point, up
                    taken.append(box)
                    break
            else:
                label.set_visible(False)


def find_fonts(axes_or_figure: Any) -> list[str]:
    """Give each text the installed fonts that it needs. Returns those that no font can draw."""
    undrawable = []
    for text in axes_or_figure.findobj(Text):
        if (words := text.get_text()).isascii():
            continue
        own = font_manager.findfont(text.get_fontproperties())
        families = [_family_with(c) for c in words if c != "\n" and ord(c) not in _letters_of(own)]
        if others := [*dict.fromkeys(filter(None, families))]:
            text.set_fontfamily([*text.get_fontfamily(), *others])
        if None in families:
            undrawable.append(words)
    return undrawable


def warning_about(undrawable: Sequence[str]) -> str:
    name = min(undrawable, key=len)
    return (
        f"no installed font has the letters of {name!r:.60}, so the picture shows boxes for them; "
        "install one that has, such as Noto Sans CJK."
    )


@cache
def _letters_of(path: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()


@cache
def _installed() -> list[Any]:
    """Plain sans-serif faces first. matplotlib's own list lacks fonts that were added since."""
    manager = font_manager.fontManager
    for path in {*font_manager.findSystemFonts()} - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError, NotImplementedError):
            manager.addfont(path)
    # The last-resort font has a box for every letter.
    fonts = [
        font for font in manager.ttflist if "lastresort" not in font.name.lower().replace(" ", "")
    ]
    plain = [
        font for font in fonts if font.style == "normal" and font.weight in (400, 500, "normal")
    ]
    return sorted(plain, key=lambda font: ("Sans" not in font.name, font.name))


@cache
def _family_with(letter: str) -> str | None:
    return next((f.name for f in _installed() if ord(letter) in _letters_of(f.fname)), None)
