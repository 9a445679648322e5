"""Gives Schemathesis a real model, so that its requests also reach jobs that exist and end."""

import zlib
from pathlib import Path

import schemathesis

# scripts/check-api has just made it.
MODEL = Path("curl.step").read_text()


@schemathesis.hook
def before_call(
    ctx: schemathesis.HookContext, case: schemathesis.Case, kwargs: dict[str, object]
) -> None:
    """Puts the model into most of the forms that are meant to be valid. The rest test refusals."""
    is_valid = case.meta is not None and case.meta.generation.mode.is_positive
    is_form = case.media_type == "multipart/form-data" and isinstance(case.body, dict)
    if is_valid and is_form and zlib.crc32(repr(case.body).encode()) % 4:
        params = {name: value for name, value in case.body.items() if name == "params"}
        case.body = {"file": MODEL, **params}
