"""The add-in's VBA: the fixed modules in `vba/`, and those that are generated from the catalogue."""

import re
import site
import sys
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path, PurePath

from xlcasact.catalogue.declaration import Function
from xlcasact.catalogue.registry import functions, topic_of
from xlcasact.hosts.places import IMPORT_ROOT

# VBA refuses these as names, and one would break the whole module.
_RESERVED_WORDS = """
abs addressof and any array as attribute boolean byref byte byval call case cbool cbyte ccur cdate cdbl cdec cdecl cint
circle clng clnglng clngptr close const csng cstr currency cvar cverr date debug decimal declare dim do doevents double
each else elseif empty end endif enum eqv erase event exit false fix for friend function get global gosub goto if imp
implements in input inputb int integer is lbound len lenb let like local lock long longlong longptr loop lset me mod
name new next not nothing null on open option optional or paramarray preserve print private pset public put raiseevent
redim rem resume return rset scale seek select set sgn shared single spc static stop string sub tab then to true type
typeof ubound unlock until variant wend while with withevents write xor
"""
_RESERVED = frozenset(_RESERVED_WORDS.split())


@dataclass(frozen=True)
class Installation:
    """The Python that the add-in starts, the folder of xlwings' DLLs, and the folder that holds our package."""

    python: PurePath
    dll_folder: PurePath
    import_root: PurePath

    @classmethod
    def current(cls) -> "Installation":
        python = Path(sys.executable)
        windowless = python.with_name("pythonw.exe")
        folders = [Path(sys.prefix), python.parent, Path(site.getuserbase())]
        dll_folder = next((folder for folder in folders if any(folder.glob(dll_pattern()))), folders[0])
        return cls(_in_ascii(windowless if windowless.exists() else python), dll_folder, IMPORT_ROOT)

    @property
    def command(self) -> str:
        """xlwings' DLL fills in $(CLSID), and runs this with no shell.

        -E and -P keep the environment and the current folder, which may be a workbook's, off the import path. The
        import root is in hexadecimal, so that no character of it needs quoting.
        """
        root = str(self.import_root).encode().hex()
        code = (
            f"import sys; sys.path.insert(0, bytes.fromhex('{root}').decode()); import xlwings; "
            "xlwings.serve('$(CLSID)')"
        )
        return f'"{self.python}" -E -P -c "{code}"'


def dll_pattern() -> str:
    return f"xlwings[36][24]-{version('xlwings')}.dll"


def _in_ascii(program: Path) -> Path:
    """The DLL takes its command in the system's code page, so a folder with accents goes by its short name."""
    if sys.platform == "win32" and not str(program).isascii():
        import win32api

        return Path(win32api.GetShortPathName(str(program.parent)), program.name)
    return program


def literal(text: str) -> str:
    """Text as a VBA expression in ASCII, on lines that are short enough."""
    pieces = [
        '"' + piece.replace('"', '""') + '"' if " " <= piece[0] <= "~" else _characters(piece)
        for piece in re.findall(r"[ -~]{1,200}|[^ -~]", text)
    ]
    lines = [""]
    for piece in pieces or ['""']:
        if len(lines[-1]) + len(piece) > 800:
            lines.append("")
        lines[-1] += f" & {piece}" if lines[-1] else piece
    return " & _\n        ".join(lines)


def _characters(character: str) -> str:
    units = character.encode("utf-16-le")
    return " & ".join(f"ChrW({int.from_bytes(units[i : i + 2], 'little')})" for i in range(0, len(units), 2))


def parameter_name(name: str) -> str:
    return f"{name}_" if name in _RESERVED else name


def _wrapper(function: Function) -> str:
    """Every argument is optional here, so that a missing one gets our reason and not a bare #VALUE!."""
    names = [parameter_name(argument.name) for argument in function.arguments]
    declared = ", ".join(f"Optional {name} As Variant" for name in names)
    return (
        f"Public Function {function.name}({declared}) As Variant\n"
        + "    Application.Volatile\n" * function.volatile
        + f"    {function.name} = CallFromCell({', '.join([literal(function.name), *names])})\nEnd Function\n"
    )


def _description(function: Function) -> str:
    """One procedure for each function, since VBA limits a procedure's size."""
    helps = [f"    helps({i}) = {literal(argument.help)}\n" for i, argument in enumerate(function.arguments)]
    return (
        f"Private Sub Describe_{function.name}()\n"
        + (f"    Dim helps(0 To {len(helps) - 1}) As String\n" if helps else "")
        + "".join(helps)
        + f'    Application.MacroOptions Macro:="\'" & ThisWorkbook.Name & "\'!{function.name}", _\n'
        + f"        Description:={literal(function.summary)}, _\n"
        + f"        Category:={literal('xlcasact: ' + topic_of(function))}"
        + (", ArgumentDescriptions:=helps" if helps else "")
        + "\nEnd Sub\n"
    )


def _constant(name: str, text: str) -> str:
    return f"Public Function {name}() As String\n    {name} = {literal(text)}\nEnd Function\n"


def modules(installation: Installation) -> dict[str, str]:
    """Each module's source, by name."""
    catalogue = list(functions().values())
    prefixes = dict.fromkeys(f.name.partition("_")[0] + ("_" if "_" in f.name else "(") for f in catalogue)
    heading = "' Generated by xlcasact install.\nOption Explicit\n"
    calls = "".join(f"    Describe_{function.name}\n" for function in catalogue)
    settings = {
        "PythonCommand": installation.command,
        "DllFolder": str(installation.dll_folder),
        "FunctionPrefixes": " ".join(prefixes),
    }
    generated = {
        "CasactFunctions": "\n".join([heading, *map(_wrapper, catalogue)]),
        "CasactWizard": "\n".join(
            [
                f"{heading}Option Private Module\n",
                f"Public Sub DescribeFunctions()\n{calls}End Sub\n",
                *map(_description, catalogue),
            ]
        ),
        "CasactSettings": "\n".join(
            [f"{heading}Option Private Module\n", *(_constant(*item) for item in settings.items())]
        ),
    }
    fixed = {path.stem: path.read_text(encoding="ascii") for path in sorted(Path(__file__).with_name("vba").iterdir())}
    return {name: source.replace("@XLWINGS@", version("xlwings")) for name, source in fixed.items()} | generated
