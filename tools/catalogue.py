"""Collect every message from the source into the Korean catalogue.

python -m tools.catalogue
"""

import ast
from pathlib import Path
from string import Formatter

import jinja2
from babel.messages import Catalog, pofile
from jinja2.ext import extract_from_ast

ROOT = Path(__file__).parents[1]
KOREAN = ROOT / "reliability" / "language" / "ko.po"
HEADER = r"""# Shelfwise in Korean. Model-made, and not yet reviewed by a Korean speaker.
msgid ""
msgstr ""
"Language: ko\n"
"Content-Type: text/plain; charset=utf-8\n"

"""
# The calls that mark a message, and which of their arguments are messages.
MARKS = {
    "_": [0],
    "N_": [0],
    "require": [1],
    "require_among": [2],
    "require_fraction": [0],
    "require_positive": [0],
    "refuse": [1],
    "setting": [1, 2],
    "Role": [1],
    "Schema": [1],
    "Example": [0],
}


def _marked(call):
    name = getattr(call.func, "id", None) or getattr(call.func, "attr", None)
    if name == "Words":
        entries = [value for table in call.args for value in table.values]
        return entries + [keyword.value for keyword in call.keywords]
    return [call.args[place] for place in MARKS.get(name, []) if place < len(call.args)]


def messages_in(source):
    for call in ast.walk(ast.parse(source)):
        for node in _marked(call) if isinstance(call, ast.Call) else []:
            if isinstance(node, ast.JoinedStr | ast.BinOp):
                raise ValueError(f"A message must be one whole text: {ast.unparse(node)}")
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value:
                yield node.value


def source_messages():
    """Each message, with the first file that has it."""
    found = {}
    for path in sorted([*(ROOT / "reliability").rglob("*.*"), *(ROOT / "pages").glob("*.py")]):
        texts = []
        if path.suffix == ".py":
            texts = sorted(messages_in(path.read_text(encoding="utf-8")))
        elif path.suffix == ".html":
            template = jinja2.Environment().parse(path.read_text(encoding="utf-8"))
            calls = extract_from_ast(template, ["_"], babel_style=False)
            texts = [text for _line, _name, (text,) in calls]
        for text in texts:
            found.setdefault(text, path.relative_to(ROOT).as_posix())
    return found


def blanks_of(text):
    return {(name, style) for _, name, style, _ in Formatter().parse(text) if name is not None}


def korean():
    with KOREAN.open("rb") as file:
        return pofile.read_po(file)


def update(translations):
    """Rewrite the catalogue: new messages get an empty translation, and unused ones go."""
    known = {message.id: message.string for message in korean()} | translations
    catalogue = Catalog("ko")
    for text, path in source_messages().items():
        catalogue.add(text, known.get(text, ""), [(path, None)]).flags.clear()
    with KOREAN.open("wb") as file:
        file.write(HEADER.encode())
        pofile.write_po(file, catalogue, width=100, omit_header=True, include_lineno=False)
    return [message.id for message in catalogue if message.id and not message.string]


if __name__ == "__main__":
    print(*(f"Not translated: {text}" for text in update({})), sep="\n")
