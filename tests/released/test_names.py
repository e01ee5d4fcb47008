import dataclasses
import importlib
import inspect

import numpy as np
import pytest

from ratebench.harness import Case
from ratebench.problems import Ball, Function, InputError, Instance, Skip, l1

from .surface import breaks, recorded, signature

NAMES = recorded("names")


def attributes(cls):
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    return {*(field.name for field in fields), *dir(cls)}


@pytest.mark.parametrize("path", NAMES)
def test_a_name_is_there_and_takes_the_same_calls(path):
    home, _, rest = path.partition(":")
    name, _, member = rest.partition(".")
    module, old = importlib.import_module(home), NAMES[path]
    assert name in module.__all__
    thing = getattr(module, name)
    if member:
        assert member in attributes(thing)
        is_field = member in getattr(thing, "__dataclass_fields__", ())  # whose default may be a function
        thing = None if is_field else getattr(thing, member, None)
    if old["is"] == "attribute":
        assert not inspect.isfunction(thing)
    if old["is"] == "class":
        assert inspect.isclass(thing)
    if "signature" in old:
        assert breaks(old["signature"], signature(thing)) == []


@pytest.mark.parametrize(
    ("new", "compatible"),
    [
        (lambda a, b=1, *, c=2: None, True),
        (lambda a, b=1, d=0, *, e=0, c=2: None, True),
        (lambda a=0, b=1, *, c=2: None, True),
        (lambda a, b=1: None, False),
        (lambda z, b=1, *, c=2: None, False),
        (lambda a, d=0, b=1, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda a, b=None, *, c=2: None, False),
        (lambda a, b, *, c=2: None, False),
        (lambda a, b=1, *, c=2, d: None, False),
    ],
)
def test_a_signature_may_only_gain_optional_parameters(new, compatible):
    assert (not breaks(signature(lambda a, b=1, *, c=2: None), signature(new))) == compatible


@pytest.mark.parametrize("keys", [{}, {"domain": None}])
def test_an_instance_is_unconstrained_and_unpenalised_by_default(keys):
    instance = Instance(Function(np.sum, np.ones_like), [1, 2], **keys)
    assert (instance.domain.kind, instance.penalty.kind, instance.x0.dtype) == ("space", "none", float)
    assert (instance.notes, instance.witness) == ({}, {})


def test_an_instance_can_be_copied_with_changes():
    instance = Instance(Function(np.sum, np.ones_like), np.zeros(2))
    changed = dataclasses.replace(instance, domain=Ball(np.zeros(2), 3.0), penalty=l1(0.5))
    assert (changed.domain.radius, changed.penalty.lam) == (3.0, 0.5)


@pytest.mark.parametrize(("lam", "expected"), [(0.5, ("l1", 0.5, True)), (0, ("none", 0, False))])
def test_an_l1_penalty_of_no_weight_is_none(lam, expected):
    penalty = l1(lam)
    assert (penalty.kind, penalty.lam, bool(penalty)) == expected


def test_a_case_keeps_what_it_is_given():
    case = Case("bowl", iterations=5, n=3)
    assert (case.use, case.iterations, case.keys) == ("bowl", 5, {"n": 3})


def test_errors_keep_their_bases_and_attributes():
    error = InputError("bad", "a.csv", 3)
    assert (error.cause, error.file, error.line, str(error)) == ("bad", "a.csv", 3, "a.csv, line 3: bad")
    assert isinstance(error, ValueError)
    assert str(Skip("why")) == "why"
    assert issubclass(Skip, Exception)
