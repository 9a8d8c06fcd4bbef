"""Builds the extension, an .oxt file, from the catalogue."""

import io
import json
import sys
import zipfile
import zlib
from pathlib import Path

import xlcasact
from xlcasact.catalogue.declaration import Function
from xlcasact.catalogue.registry import functions
from xlcasact.hosts.calls import CALC_SERVICE
from xlcasact.hosts.places import IMPORT_ROOT
from xlcasact.xlsx.markup import escaped

IDENTIFIER = "org.xlcasact.addin"
FILE_NAME = "xlcasact.oxt"
SECONDS_FOR_A_CALL = 90

_BINDER = "org.xlcasact.Binder"
_START_WORKER = "import sys; sys.path.insert(0, sys.argv[1]); from xlcasact.hosts.calc.worker import serve; serve()"
_MEDIA_TYPES = {
    "Functions.idl": "application/vnd.sun.star.uno-typelibrary;type=RDB",
    "addin.py": "application/vnd.sun.star.uno-component;type=Python",
    "CalcAddIns.xcu": "application/vnd.sun.star.configuration-data",
    "Jobs.xcu": "application/vnd.sun.star.configuration-data",
}


def worker_command() -> list[str]:
    """-E and -P keep the environment and the current folder from choosing what is imported."""
    return [sys.executable, "-E", "-P", "-c", _START_WORKER, str(IMPORT_ROOT)]


def stamp() -> str:
    """The extension's version: ours, then a number that changes with the functions and with the Python."""
    described = [*worker_command(), *(function.signature for function in functions().values())]
    return f"{xlcasact.__version__}.{zlib.crc32(json.dumps(described).encode()) % 10**6}"


def build_extension(command: list[str] | None = None, timeout: float = SECONDS_FOR_A_CALL) -> bytes:
    settings = {"service": CALC_SERVICE, "binder": _BINDER, "functions": list(functions()), "timeout": timeout}
    files = {
        "description.xml": _description(),
        "META-INF/manifest.xml": _manifest(),
        "Functions.idl": _interface(),
        "CalcAddIns.xcu": _configuration("CalcAddIns", _node("AddInInfo", _add_in(), add=False)),
        "Jobs.xcu": _configuration("Jobs", _job_on_loading()),
        "addin.py": Path(__file__).with_name("addin.py").read_text(encoding="utf-8"),
        "pythonpath/xlcasact_blanks.py": Path(__file__).with_name("blanks.py").read_text(encoding="utf-8"),
        "settings.json": json.dumps(settings | {"command": command or worker_command()}),
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _description() -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<description xmlns="http://openoffice.org/extensions/description/2006">'
        f'<identifier value="{IDENTIFIER}"/><version value="{stamp()}"/>'
        '<display-name><name lang="en">xlcasact: actuarial functions</name></display-name></description>'
    )


def _manifest() -> str:
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}" manifest:media-type="{kind}"/>'
        for name, kind in _MEDIA_TYPES.items()
    )
    namespace = 'xmlns:manifest="http://openoffice.org/2001/manifest"'
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<manifest:manifest {namespace}>{entries}</manifest:manifest>'


def _interface() -> str:
    """Every argument is `any`. Calc hides the first, and fills it with the document."""

    def method(function: Function) -> str:
        arguments = "".join(f", [in] any a{number}" for number in range(len(function.arguments)))
        document = "[in] com::sun::star::beans::XPropertySet document"
        return f"  sequence< sequence<any> > {function.name}({document}{arguments});\n"

    methods = "".join(map(method, functions().values()))
    return f"module org {{ module xlcasact {{ interface XFunctions {{\n{methods}}}; }}; }};\n"


def _configuration(name: str, body: str) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" '
        f'oor:name="{name}" oor:package="org.openoffice.Office">{body}</oor:component-data>'
    )


def _node(name: str, body: str = "", add: bool = True, operation: str = "replace") -> str:
    return f'<node oor:name="{name}"' + (f' oor:op="{operation}"' if add else "") + f">{body}</node>\n"


def _property(name: str, value: str, localized: bool = True) -> str:
    language = ' xml:lang="en-US"' if localized else ""
    return f'<prop oor:name="{name}"><value{language}>{escaped(value)}</value></prop>'


def _add_in() -> str:
    def described(function: Function) -> str:
        arguments = "".join(
            _node(f"a{number}", _property("DisplayName", a.name) + _property("Description", a.help))
            for number, a in enumerate(function.arguments)
        )
        names = _property("DisplayName", function.name) + _property("CompatibilityName", function.name)
        about = _property("Description", function.summary) + _property("Category", "Add-In", localized=False)
        return _node(function.name, names + about + _node("Parameters", arguments, add=False))

    return _node(CALC_SERVICE, _node("AddInFunctions", "".join(map(described, functions().values())), add=False))


def _job_on_loading() -> str:
    job = _node("Jobs", _node(_BINDER, _property("Service", _BINDER, localized=False)), add=False)
    on_each = _node("JobList", _node(_BINDER), add=False)
    return job + _node(
        "Events", "".join(_node(event, on_each, operation="fuse") for event in ("OnLoad", "OnNew")), add=False
    )
