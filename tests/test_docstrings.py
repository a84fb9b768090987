"""Every public name is documented as in scipy.stats, and its example runs."""

import doctest
import inspect
import re

import pytest

import reliability

PUBLIC = {name: getattr(reliability, name) for name in reliability.__all__}
_NOT_FOR_THE_USER = {"kind", "version"}  # fields that a saved file fills in


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_names_every_parameter_and_its_example_runs(name, tmp_path, monkeypatch):
    public = PUBLIC[name]
    text = inspect.getdoc(public)
    described = re.search(r"Parameters\n-+\n(.*)\nReturns\n-+\n.*Examples\n-+\n", text, re.DOTALL)[
        1
    ]
    named = set(re.findall(r"\w+", " ".join(re.findall(r"(?m)^\S.*", described))))
    parameters = inspect.signature(public.__init__ if name == "InputError" else public).parameters
    wanted = set(getattr(public, "model_fields", parameters)) - {"self"}
    assert wanted - named <= (_NOT_FOR_THE_USER if inspect.isclass(public) else set())
    monkeypatch.chdir(tmp_path)
    names = vars(inspect.getmodule(public)) | PUBLIC
    example = doctest.DocTestParser().get_doctest(text, names, name, None, None)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed
