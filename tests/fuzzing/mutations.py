"""Ways to spoil a sound file. Most keep its syntax, so that they reach the code behind the parser."""

import io
import json
import re
import zipfile

from tests.fuzzing.samples import zipped

NUMBERS = (
    "0", "-0.0", "-1", "1", "2", "0.5", "1e-6", "1e-9", "1e-320", "999", "1e5", "1e9", "-1e9", "1e18", "1e308",
    "-1e308", "1e999", "9" * 20, "9" * 400, "9" * 5000, "0." + "3" * 5000,
)  # fmt: skip
WORDS = (
    "", " ", "nan", "inf", "-inf", "true", "²", "٣", "1,5", "1" * 5000, "x" * 5000, "nowhere", "E1", "a>b", "{0}%s",
    "../x", "\0", "=1+1", "$", "*", "#1", "#99999", "99:99", "[[0,0,1e999]]", "POLYGON EMPTY", "POINT (0 0)",
)  # fmt: skip
JSON_VALUES = (
    "NaN", "Infinity", "-Infinity", "null", "true", "false", "[]", "{}", "[[]]", "[null]", '{"a": 1}', '"\\ud800"',
    '"a\\udc00"', "[" * 90 + "]" * 90, "[" * 900 + "]" * 900, "[" * 9000 + "]" * 9000,
)  # fmt: skip
_NUMBER = re.compile(r"(?<![\w#.$])-?\d+(?:\.\d*)?(?:[eE][+-]?\d+)?")
_TOKEN = re.compile(r"""(?<=")[^"\n<>=,]*(?=")|[\w#.$-]+""")
_MARK = "@@"


def _replace(text, rng, pattern, choices):
    found = list(pattern.finditer(text))
    if not found:
        return text
    old = rng.choice(found)
    new = rng.choice(choices) if choices else rng.choice(found)[0]
    return text[: old.start()] + new + text[old.end() :]


def odd_number(text, rng):
    return _replace(text, rng, _NUMBER, NUMBERS)


def odd_word(text, rng):
    return _replace(text, rng, _TOKEN, rng.choice([WORDS, JSON_VALUES]))


def borrowed_word(text, rng):
    """This makes duplicates, dangling ids and loops."""
    return _replace(text, rng, rng.choice([_TOKEN, _NUMBER, re.compile(r"#\d+|\w+")]), None)


def moved_piece(text, rng):
    """A line or an XML element is dropped, or given twice."""
    piece = rng.choice(list(re.finditer(r"(?=(<([\w:]+)[ >].*?</\2>))", text)) or list(re.finditer(r"(.*\n?)", text)))
    return text[: piece.start(1)] + piece[1] * rng.choice([0, 2]) + text[piece.end(1) :]


def _slots(parent):
    for key in parent if isinstance(parent, dict) else range(len(parent)):
        yield parent, key
        if isinstance(parent[key], dict | list):
            yield from _slots(parent[key])


def odd_member(text, rng):
    """Of JSON, one value is dropped, given twice, or replaced by one of any type."""
    try:
        document = json.loads(text)
        slots = list(_slots(document))
    except (ValueError, TypeError, RecursionError):
        return odd_word(text, rng)
    if not slots:
        return text
    (parent, key), (other, other_key), change = rng.choice(slots), rng.choice(slots), rng.randrange(6)
    borrowed = json.dumps(other[other_key])
    if change == 0:
        del parent[key]
    elif change == 1 and isinstance(parent, list):
        parent.append(parent[key])
    else:
        parent[key] = _MARK
    new = rng.choice(rng.choice([NUMBERS, JSON_VALUES, [json.dumps(word) for word in WORDS], [borrowed]]))
    return json.dumps(document).replace(f'"{_MARK}"', new)


def _damaged(content, rng):
    at = rng.randrange(len(content) or 1)
    return content[:at] if rng.random() < 0.2 else content[:at] + bytes([rng.randrange(256)]) + content[at + 1 :]


def _contents_changed(content, rng):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = rng.choice([name for name in members if re.search(r"project|sheet1|sharedS|workbook\.xml$", name)])
    return zipped(members | {name: mutated(members[name], rng)})


def mutated(content, rng):
    if rng.random() < 0.1:
        return _damaged(content, rng)
    if content.startswith(b"PK"):
        return _contents_changed(content, rng)
    text = content.decode()
    changes = [odd_number, odd_number, odd_word, borrowed_word, moved_piece]
    changes += [odd_member] * 5 if text.startswith("{") else []
    for _ in range(rng.choice([1, 1, 2, 3])):
        text = rng.choice(changes)(text, rng)
    return text.encode()
