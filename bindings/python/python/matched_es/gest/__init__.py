"""A generator for the gest-api standard, which Xopt follows. It needs the extra `gest`."""

from importlib.util import find_spec as _find_spec

if _find_spec("gest_api") is None:
    raise ModuleNotFoundError("matched_es.gest needs `pip install gest-api`", name="gest_api")

from ._generator import ExtremumSeekingGenerator

__all__ = ["ExtremumSeekingGenerator"]
