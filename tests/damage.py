"""Strategies that damage a stored file: in its bytes, in one value of its JSON, or in one of its arrays."""

import copy
import json

import numpy as np
from hypothesis import strategies as st

JUNK = [*(bytes([byte]) for byte in b'019,;.\n\t "#-e{}[]:\0\xff'), b"nan", b"1e308", b"9" * 30, b"Total", b"x,y"]
VALUES = [None, True, 0, -1, 3, 1e300, 10**400, float("nan"), "", "a", [], [0], [[1, 2]], {}]
CHANGES = [
    *(np.zeros_like, np.flip, np.ravel, np.atleast_3d),
    lambda array: array.ravel()[:0],
    lambda array: array.ravel()[:1],
    lambda array: array.astype(str),
    *(lambda array, value=value: np.full(array.shape, value) for value in (-1, np.nan, 1e300)),
    *(
        lambda array, last=last: np.append(array.ravel()[:-1], last).reshape(array.shape)
        for last in (-(10**12), 10**10)
    ),
]


@st.composite
def damaged_bytes(draw, data):
    for _ in range(draw(st.integers(1, 3))):
        place, junk = draw(st.integers(0, len(data))), b"".join(draw(st.lists(st.sampled_from(JUNK), max_size=3)))
        data = data[:place] + junk + data[place + (len(junk) or 3) :]
    return data[:place] if draw(st.booleans()) else data


@st.composite
def damaged_json(draw, text):
    inner = whole = json.loads(text)
    while True:
        key = draw(st.sampled_from(list(inner) if isinstance(inner, dict) else range(len(inner))))
        if not (inner[key] and isinstance(inner[key], dict | list) and draw(st.integers(0, 4))):
            break
        inner = inner[key]
    if draw(st.integers(0, 9)):
        inner[key] = copy.deepcopy(draw(st.sampled_from(VALUES)))
    else:
        del inner[key]
    return json.dumps(whole).encode()


@st.composite
def damaged_arrays(draw, arrays):
    name = draw(st.sampled_from(sorted(arrays)))
    return arrays | {name: draw(st.sampled_from(CHANGES))(arrays[name])}
