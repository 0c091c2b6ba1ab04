"""Static weights of the variable font, made once in each process.

Given a variable font, WeasyPrint makes each weight anew for each PDF, in Python. HarfBuzz-Subset, which
WeasyPrint needs anyway, does the same in C.
"""

from collections.abc import Callable
from contextlib import ExitStack
from ctypes import CDLL, POINTER, byref, c_char_p, c_float, c_int, c_uint, c_void_p, string_at
from functools import cache
from importlib.resources import files
from typing import Any

_FILES = {"normal": "SourceSans3[wght].ttf", "italic": "SourceSans3-Italic[wght].ttf"}
_WEIGHTS = {"normal": (400, 600, 700), "italic": (400, 700)}
_WEIGHT_AXIS = int.from_bytes(b"wght", "big")
_COPY_THE_DATA = 0
_CHARACTERS, _LAYOUT_FEATURES = 1, 6  # hb_subset_sets_t
_KEEP_THE_MISSING_GLYPH = 0x40  # HB_SUBSET_FLAGS_NOTDEF_OUTLINE
_SIGNATURES: dict[str, tuple[Any, ...]] = {  # The result, then the arguments.
    "blob_create": (c_void_p, c_char_p, c_uint, c_int, c_void_p, c_void_p),
    "blob_destroy": (None, c_void_p),
    "blob_get_data": (c_void_p, c_void_p, POINTER(c_uint)),
    "face_create": (c_void_p, c_void_p, c_uint),
    "face_destroy": (None, c_void_p),
    "face_reference_blob": (c_void_p, c_void_p),
    "subset_input_create_or_fail": (c_void_p,),
    "subset_input_destroy": (None, c_void_p),
    "subset_input_set": (c_void_p, c_void_p, c_int),
    "subset_input_set_flags": (None, c_void_p, c_uint),
    "set_clear": (None, c_void_p),
    "set_invert": (None, c_void_p),
    "subset_input_pin_axis_location": (c_int, c_void_p, c_void_p, c_uint, c_float),
    "subset_or_fail": (c_void_p, c_void_p, c_void_p),
}


@cache
def font_faces() -> tuple[str, dict[str, bytes]]:
    """The `@font-face` rules, and the fonts by the addresses that the rules name."""
    harfbuzz, rules, fonts = _harfbuzz(), [], {}
    for style, name in _FILES.items():
        variable = (files("fontpkg_source_sans_3") / "files" / name).read_bytes()
        faces = {"normal": variable}
        if harfbuzz:
            faces = {str(weight): _instance(harfbuzz, variable, weight) for weight in _WEIGHTS[style]}
        for weight, font in faces.items():
            url = f"font:{style}-{weight}"
            fonts[url] = font
            # A weight descriptor would pin the variable font to one weight.
            descriptors = f"font-style: {style}" + (f"; font-weight: {weight}" if harfbuzz else "")
            rules.append(f'@font-face {{ font-family: "Source Sans 3"; src: url("{url}"); {descriptors} }}')
    return "\n".join(rules), fonts


def _harfbuzz() -> dict[str, Callable[..., Any]] | None:
    """None without HarfBuzz-Subset 6 or later. The variable font then serves, more slowly."""
    try:
        library = CDLL("libharfbuzz-subset.so.0")
        functions = {name: getattr(library, f"hb_{name}") for name in _SIGNATURES}
    except (OSError, AttributeError):
        return None
    for name, (result, *arguments) in _SIGNATURES.items():
        functions[name].restype, functions[name].argtypes = result, arguments
    return functions


def _instance(hb: dict[str, Callable[..., Any]], variable: bytes, weight: int) -> bytes:
    with ExitStack() as stack:

        def owned(kind: str, pointer: int | None) -> int:
            if not pointer:
                raise RuntimeError(f"HarfBuzz made no {kind} for weight {weight}.")
            stack.callback(hb[f"{kind}_destroy"], pointer)
            return pointer

        blob = owned("blob", hb["blob_create"](variable, len(variable), _COPY_THE_DATA, None, None))
        face = owned("face", hb["face_create"](blob, 0))
        plan = owned("subset_input", hb["subset_input_create_or_fail"]())
        hb["subset_input_set_flags"](plan, _KEEP_THE_MISSING_GLYPH)
        for kind in (_CHARACTERS, _LAYOUT_FEATURES):
            kept = hb["subset_input_set"](plan, kind)
            hb["set_clear"](kept)
            hb["set_invert"](kept)
        hb["subset_input_pin_axis_location"](plan, face, _WEIGHT_AXIS, weight)
        static = owned("face", hb["subset_or_fail"](face, plan))
        length = c_uint()
        data = hb["blob_get_data"](owned("blob", hb["face_reference_blob"](static)), byref(length))
        return string_at(data, length.value)
