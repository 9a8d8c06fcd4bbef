"""Text in a workbook's XML, in both directions."""

import re

_ENTITY = re.compile(r"&(?:#(\d+)|#x([0-9a-fA-F]+)|(\w+));")
_NAMED = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}
_CODED = re.compile(r"_x([0-9a-fA-F]{4})_")
# What XML cannot hold is written _xHHHH_, and so is the underscore of text that already looks like that.
_UNFIT = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_ATTRIBUTE = re.compile(r"""([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")


def unescaped(xml: str) -> str:
    if "&" in xml:
        xml = _ENTITY.sub(lambda m: _NAMED[m[3]] if m[3] else chr(int(m[1]) if m[1] else int(m[2], 16)), xml)
    return decoded(xml)


def decoded(text: str) -> str:
    return _CODED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def escaped(text: str) -> str:
    text = _UNFIT.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def attributes(tag: str) -> dict[str, str]:
    """A tag's attributes, with their values as written."""
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(tag)}


def spelled_attributes(values: dict[str, str]) -> str:
    return "".join(f' {name}="{value.replace(chr(34), "&quot;")}"' for name, value in values.items())
