"""Describe the public surface. The files `surface*.json` describe the releases so."""

import argparse
import dataclasses
import inspect

import ztpgini as zg
from ztpbook.cli import _parser
from ztpgini import book


def arguments(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def describe(thing):
    if not inspect.isclass(thing):
        return {"arguments": arguments(thing)} if inspect.isfunction(thing) else {}
    own = [base for base in thing.__mro__ if base.__module__.startswith(("ztpgini", "ztpbook"))]
    names = {name for base in own for name in vars(base)}
    if dataclasses.is_dataclass(thing):
        names |= {field.name for field in dataclasses.fields(thing)}
    found = {"attributes": sorted(name for name in names if not name.startswith("_"))}
    # Only `analyze` makes an Analysis.
    return found if thing is zg.Analysis else found | {"arguments": arguments(thing)}


def names():
    modules = [zg, zg.datasets, zg.derivation, zg.general, book]
    return {
        f"{module.__name__}.{name}": describe(getattr(module, name))
        for module in modules
        for name in module.__all__
    }


def flags():
    (commands,) = [a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction)]
    return {
        name: [flag for action in parser._actions for flag in action.option_strings]
        for name, parser in {"": _parser(), **commands.choices}.items()
    }
