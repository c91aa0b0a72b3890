"""The syntax files colour the same words, in Vim itself and by the rules of a TextMate grammar."""

import json
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

EDITORS = Path("compiler/packaging/editors").resolve()

# A line, a word in it, and the word's Vim group and TextMate scope.
EXAMPLES = [
    ("field p : scalar [Pa]", "field", "sphStatement", "keyword.control.statement"),
    ("field p : scalar [Pa]", "scalar", "sphShape", "storage.type.shape"),
    ("param c = 1.5e-3 [m/s]", "m/s", "sphUnit", "support.type.unit"),
    ("param c = 1.5e-3 [m/s]", "-3", "sphNumber", "constant.numeric"),
    ("field = rho0", "field", "", ""),
    ("field = rho0", "0", "", ""),
    ("drho/dt = -div_c(u)", "drho", "sphRate", "keyword.control.rate"),
    ("drho/dt = -div_c(u)", "div_c", "sphCall", "entity.name.function"),
    ("a = sum_j(W_ij, fluid)", "sum_j", "sphBuiltin", "support.function.builtin"),
    ("a = sum_j(W_ij, fluid)", "W_ij", "sphKnown", "variable.language"),
    ("a = sum_j(W_ij, fluid)", "fluid", "", ""),
    ("domain (0, 0) to (1, 1) periodic x", "to", "sphClause", "keyword.other.clause"),
    ("domain (0, 0) to (1, 1) periodic x", "domain", "sphStatement", "keyword.control.statement"),
    ("    approximates gradient(f)", "approximates", "sphClause", "keyword.other.clause"),
    ("a = 2*velocity", "velocity", "", ""),
    ("a = if b then c else d", "then", "sphConditional", "keyword.control.conditional"),
    ('use "a#b.sph" # if so', "b.sph", "sphString", "string.quoted.double"),
    ('use "a#b.sph" # if so', "if", "sphComment", "comment.line.number-sign"),
]


def all_examples():
    """Those above, and one for each keyword in the compiler's own table."""
    table = Path("compiler/front/keywords.c").read_text()
    statements, clauses = (re.findall(r'\{"(\w+)",\s+TOKEN_', part) for part in table.split("} clauses[]"))
    assert len(statements) > 20 and len(clauses) > 15
    return (
        EXAMPLES
        + [(f"{word} b", word, "sphStatement", "keyword.control.statement") for word in statements]
        + [(f"b = 1 {word} c", word, "sphClause", "keyword.other.clause") for word in clauses]
    )


def vim_groups(examples):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.sph").write_text("".join(line + "\n" for line, *_ in examples))
        places = [[row + 1, line.index(word) + 1] for row, (line, word, *_) in enumerate(examples)]
        Path(folder, "vimrc").write_text(
            "set nocompatible\nlet &rtp .= ',' . escape($SYNTAX, ',')\nfiletype plugin on\nsyntax on\n"
        )
        ask = f"call writefile(map({places}, 'synIDattr(synID(v:val[0], v:val[1], 1), \"name\")'), 'out')"
        command = ["env", f"SYNTAX={EDITORS / 'vim'}", "vim", "-u", "vimrc", "-i", "NONE", "-n", "-es"]
        subprocess.run([*command, "-c", ask, "-c", "q", "a.sph"], cwd=folder, stdin=subprocess.DEVNULL, check=True)
        return Path(folder, "out").read_text().splitlines()


def scope_at(patterns, line, column):
    """The leftmost match wins, and of equals the first pattern."""
    start = 0
    while matches := [(m, p["name"]) for p in patterns if (m := re.compile(p["match"]).search(line, start))]:
        match, name = min(matches, key=lambda found: found[0].start())
        if match.end() > column:
            return name.removesuffix(".sph") if match.start() <= column else ""
        start = match.end()
    return ""


class Editors(unittest.TestCase):
    def test_vim(self):
        examples = all_examples()
        for (line, word, group, _), found in zip(examples, vim_groups(examples), strict=True):
            self.assertEqual(found, group, f"{word} in {line}")

    def test_vscode(self):
        offered = json.loads((EDITORS / "vscode/package.json").read_text())["contributes"]
        settings = json.loads((EDITORS / "vscode" / offered["languages"][0]["configuration"]).read_text())
        grammar = json.loads((EDITORS / "vscode" / offered["grammars"][0]["path"]).read_text())
        self.assertEqual(settings["comments"]["lineComment"], "#")
        self.assertEqual(grammar["scopeName"], offered["grammars"][0]["scopeName"])
        for line, word, _, scope in all_examples():
            self.assertEqual(scope_at(grammar["patterns"], line, line.index(word)), scope, f"{word} in {line}")
