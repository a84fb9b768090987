"""Which names in two tables stand for the same item or lot."""

from collections import defaultdict
from collections.abc import Iterable

from reliability.tables.kinds.inventory import plain_name


def spellings(names: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """Each of the names, with the known name that it matches. Any other stays as it is."""
    alike = _by_plain_name(known)
    found = {}
    for plain, own in _by_plain_name(names).items():
        for name in own:
            found[name] = name if name in alike[plain] or not alike[plain] else alike[plain][-1]
    return found


def _by_plain_name(names: Iterable[str]) -> dict[str, list[str]]:
    found = defaultdict(list)
    for name in dict.fromkeys(names):
        found[plain_name(name)].append(name)
    return found
