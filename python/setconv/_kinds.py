"""Recognizes the objects of other libraries by the names of their types, without importing them."""

from __future__ import annotations


def full_name(value: object) -> str:
    kind = type(value)
    return f"{kind.__module__}.{kind.__qualname__}".removeprefix("builtins.")


def is_a(value: object, package: str, *names: str) -> bool:
    """Whether `value` is an instance of a class of `package` with one of these names."""
    return any(
        kind.__name__ in names and kind.__module__.partition(".")[0] == package
        for kind in type(value).__mro__
    )


def is_sparse(value: object) -> bool:
    return is_a(value, "scipy", "spmatrix", "sparray")


def is_networkx_edges(value: object) -> bool:
    return type(value).__module__.startswith("networkx") and "Edge" in type(value).__name__
