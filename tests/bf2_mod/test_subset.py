"""The mod keeps to Python 2.3. vermin knows the library calls; a list of allowed nodes covers the syntax."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

MOD = Path(__file__).resolve().parents[2] / "bf2_mod"
MODULES = {"bf2", "errno", "game", "host", "math", "re", "socket", "string", "struct", "sys", "time"}
OLD_NODES = (
    *(ast.Module, ast.FunctionDef, ast.ClassDef, ast.Lambda, ast.arguments, ast.arg, ast.keyword, ast.alias),
    *(ast.Import, ast.ImportFrom, ast.Assign, ast.AugAssign, ast.Delete, ast.Expr, ast.Return, ast.Yield),
    *(ast.If, ast.For, ast.While, ast.Break, ast.Continue, ast.Pass, ast.Raise, ast.Try, ast.ExceptHandler),
    *(ast.BoolOp, ast.BinOp, ast.UnaryOp, ast.Compare, ast.Call, ast.Attribute, ast.Subscript, ast.Slice),
    *(ast.Name, ast.Constant, ast.List, ast.Tuple, ast.Dict, ast.ListComp, ast.comprehension, ast.Starred),
    *(ast.boolop, ast.operator, ast.unaryop, ast.cmpop, ast.expr_context),
)


def is_too_new(node, source):
    match node:
        case ast.FunctionDef(decorator_list=[_, *_]) | ast.ClassDef(decorator_list=[_, *_]):
            return True
        case ast.Try(handlers=[_, *_], finalbody=[_, *_]) | ast.ExceptHandler(name=str()):
            return True
        case ast.Constant(value=bytes()) | ast.Yield(value=None):
            return True
        case ast.Try(finalbody=[_, *_]):
            return any(isinstance(inner, ast.Yield) for inner in ast.walk(node))
        case ast.ClassDef(bases=[]):
            return ast.get_source_segment(source, node).startswith(f"class {node.name}(")
        case ast.Call(func=ast.Attribute(attr="startswith" | "endswith"), args=[ast.Tuple(), *_]):
            return True
        case ast.Call(keywords=keywords):
            return any(each.arg in ("key", "reverse") for each in keywords)
        case ast.Attribute(attr=name):
            return name in ("format", "partition", "rpartition", "rsplit")
        case ast.Import(names=names):
            return any(each.name not in MODULES for each in names)
        case ast.ImportFrom(module=module, level=level):
            return level or module.split(".")[0] not in MODULES or "(" in ast.get_source_segment(source, node)
    return not isinstance(node, OLD_NODES)


def too_new(source):
    return [ast.dump(node) for node in ast.walk(ast.parse(source)) if is_too_new(node, source)]


def vermin(path):
    options = ["--no-config-file", "--no-tips", "--violations", "-p=1", "-t=2.3-"]
    command = [sys.executable, "-c", "import vermin; vermin.main()", *options, str(path)]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize("path", sorted(MOD.rglob("*.py")), ids=lambda path: path.name)
def test_the_syntax_and_the_imports_are_those_of_the_game(path):
    assert too_new(path.read_text(encoding="ascii")) == []


def test_the_library_calls_are_those_of_python_2_3():
    outcome = vermin(MOD)
    assert outcome.returncode == 0, outcome.stdout + outcome.stderr


@pytest.mark.parametrize(
    "source",
    [
        "a if b else c",
        "f(a for a in b)",
        "{1, 2}",
        "b'a'",
        "with a: pass",
        "@a\ndef f(): pass",
        "class A(): pass",
        "try: a\nexcept E as e: b",
        "try: a\nexcept E: b\nfinally: c",
        "def f():\n try: yield 1\n finally: c",
        "a.startswith(('b', 'c'))",
        "a.sort(key=f)",
        "a.rsplit()",
        "import os",
        "from . import a",
        "from game import (a, b)",
    ],
)
def test_newer_syntax_is_noticed(source):
    assert too_new(source)


def test_a_newer_call_is_noticed(tmp_path):
    (tmp_path / "new.py").write_text("sorted([])\n")
    outcome = vermin(tmp_path)
    assert (outcome.returncode, "sorted" in outcome.stdout) == (1, True)
