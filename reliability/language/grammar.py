"""The endings that depend on what fills a blank: English plurals and Korean particles."""

import re
from typing import Any

_COUNTED = re.compile(r"(\{(\w+)[^{}]*\}[^{}(]*)\(s\)")
_PARTICLE = re.compile(r"(은|이|을|과|으로)\((는|가|를|와|로)\)")
_UNSPOKEN = re.compile(r"(?<=\S)\s?\([^()]*\)$|[\s'\"\]).…]+$")  # an aside in brackets, or quotes
# How the last digit or Latin letter is read aloud. The other letters end in a vowel.
_READ_AS = dict(zip("0123456789LMNRlmn", "영일이삼사오육칠팔구엘엠엔알엘엠엔"))
_FINALS, _RIEUL = 28, 8  # Unicode orders Hangul by final consonant, with none first


def with_plurals(template: str, blanks: dict[str, Any]) -> str:
    return _COUNTED.sub(lambda noun: noun[1] + ("" if blanks[noun[2]] == 1 else "s"), template)


def with_particles(text: str) -> str:
    def choose(pair: re.Match[str]) -> str:
        final = _final_consonant(_UNSPOKEN.sub("", text[: pair.start()][-80:]))
        return pair[2] if not final or (final == _RIEUL and pair[2] == "로") else pair[1]

    return _PARTICLE.sub(choose, text)


def _final_consonant(word: str) -> int:
    sound = "터" if word.endswith("km") else _READ_AS.get(word[-1:], word[-1:])
    return (ord(sound) - ord("가")) % _FINALS if "가" <= sound <= "힣" else 0
