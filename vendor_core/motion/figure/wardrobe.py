"""The builds, clothes and colours of the built-in people."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Figure:
    female: bool
    girth: float  # 0 is slim, 1 is heavy
    hair: Literal["short", "crop", "curls", "bob", "long", "ponytail", "bun"]
    top: Literal["t-shirt", "jumper", "jacket"]
    bottom: Literal["trousers", "shorts", "skirt"] = "trousers"
    beard: bool = False
    backpack: bool = False


FIGURES = (
    Figure(False, 0.2, "short", "jacket"),
    Figure(True, 0.1, "ponytail", "t-shirt"),
    Figure(False, 0.1, "crop", "t-shirt", "shorts"),
    Figure(True, 0.3, "bob", "jacket"),
    Figure(False, 0.9, "crop", "jumper", beard=True),
    Figure(True, 0.2, "long", "jumper", "skirt"),
    Figure(False, 0.0, "curls", "jumper", backpack=True),
    Figure(True, 0.8, "bun", "jumper"),
    Figure(False, 0.4, "short", "t-shirt"),
    Figure(True, 0.0, "long", "jacket", backpack=True),
    Figure(False, 0.6, "short", "jacket", beard=True),
    Figure(True, 0.5, "curls", "t-shirt", "skirt"),
)
STATURE = {False: 1.0, True: 0.945}  # the mean scale of men and of women

# Colours in sRGB, by the fabric that takes them.
SKINS = ("f0c8ad", "e3b090", "d39e78", "b98058", "8f5b3c", "5f3b28")
HAIRS = ("171312", "2b1d16", "4a2f1e", "7a5230", "b8955c", "8a4020", "9b9892")
TOPS = (
    "2c3e63", "a83a32", "e4e0d6", "3f6248", "d4a03a", "2a2a2e",
    "6f9cc4", "74304a", "b08d64", "287880", "8a8d92", "d0785a",
)  # fmt: skip
BOTTOMS = ("27344f", "1e1e22", "45607f", "a39273", "4b4d52", "4a3a2e", "4d5540")
SHIRTS = ("ecebe6", "b9cde0", "30323a", "d8c9b0")
SHOES = ("1c1b1c", "4a2e1d", "dedcd6", "5a6068")
BAGS = ("23272e", "7a3b26", "35505f")
FIXED = {"Sole": "b9b4aa", "Eye": "e2ddd6", "Iris": "23170f"}
ROUGHNESS = {"Skin": 0.55, "Lips": 0.45, "Hair": 0.6, "Shoes": 0.5, "Eye": 0.25, "Iris": 0.2}  # cloth is 0.9


def colours(outfit: int, seed: int) -> dict[str, str]:
    """A colour for each fabric. The top goes by `outfit`, and the rest by `seed`."""

    def draw(choices: tuple[str, ...]) -> str:
        nonlocal seed
        seed, index = divmod(seed, len(choices))
        return choices[index]

    skin = draw(SKINS)
    hair = draw(HAIRS if SKINS.index(skin) < 2 else (*HAIRS[:3], *HAIRS[:2], HAIRS[-1]))
    lips = bytes(round(level * tint) for level, tint in zip(bytes.fromhex(skin), (0.86, 0.66, 0.7), strict=True)).hex()
    chosen = {"Bottom": draw(BOTTOMS), "Shirt": draw(SHIRTS), "Shoes": draw(SHOES), "Bag": draw(BAGS)}
    return {"Skin": skin, "Lips": lips, "Hair": hair, "Top": TOPS[outfit], **chosen, **FIXED}
