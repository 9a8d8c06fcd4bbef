"""The methods of the Casualty Actuarial Society's papers, as worksheet functions and as Python functions.

Each worksheet function is an attribute of this package under its name in lower case, such as
``xlcasact.makeham_q(65, 0.00022, 0.0000027, 1.124)``. Bad input raises ``xlcasact.CasactError``.
"""

from typing import Any

__version__ = "1.0.0"


def __getattr__(name: str) -> Any:
    # Resolved on first use, so that the command line starts without numpy.
    # Python also asks here before it imports a subpackage, whose name never looks like a function's.
    if name == "dist" or (name.islower() and "_" in name and not name.startswith("_")):
        from xlcasact.catalogue.python import for_python
        from xlcasact.catalogue.registry import functions

        if name.upper() in functions():
            globals()[name] = for_python(functions()[name.upper()])
            return globals()[name]
    if name == "CasactError":
        from xlcasact.catalogue.errors import CasactError

        return CasactError
    raise AttributeError(f"module 'xlcasact' has no attribute {name!r}")


def __dir__() -> list[str]:
    from xlcasact.catalogue.registry import functions

    return ["CasactError", "__version__", *(name.lower() for name in functions())]
