"""The fingerprint of the sources, and the cache of compiled code that it names."""

import errno
import gc
import os
import shutil
import subprocess
import sys
import types
from collections import namedtuple
from pathlib import Path

import numba
import numpy as np
import pytest

from lsmo._base.files import PACKAGE
from lsmo._base.sources import summarise
from lsmo._jit import cache as disk
from lsmo._jit import notices
from lsmo._jit.compiler import inline, kernel, loop, standalone
from lsmo.kernels.arrays import fill, total
from lsmo.problems.instance import Instance
from lsmo.runs import compile_time
from lsmo.runs.compile_time import compile_seconds
from lsmo.runs.progress import Progress
from lsmo.runs.run import Run

SOURCE = '''"""A module."""
from lsmo._jit.compiler import loop

class Rule: pass
def scale(x, *, by=2.0, name=None):
    """Double it."""
    if x:
        x = x * by  # why
    return f"{x:>{by}} of {name!r}" + "é"
'''


def test_the_fingerprint_is_the_same_on_every_python():
    assert summarise(SOURCE.encode()) == ["c37e80161a15ed77", "lsmo._jit.compiler"]


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        ("# why", "\n\n# another reason", False),
        ('"""Double it."""', "", False),
        ("A module.", "Another\nmodule.", False),
        ("x * by", "(\n x*by\n)", False),
        ('"é"', "u'\\xe9'", False),
        ("\n", "\r\n", False),
        ("2.0", "2", True),
        ("x * by", "by * x", True),
        ("    return", "        return", True),
        ("name=None", "name", True),
        ('"é"', '"é # no comment"', True),
        (" of ", " in ", True),
    ],
)
def test_only_what_python_runs_counts(old, new, counts):
    edited = SOURCE.replace(old, new)
    assert edited != SOURCE
    assert (summarise(edited.encode()) != summarise(SOURCE.encode())) == counts


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(disk, "FOLDER", tmp_path / "compiled")
    monkeypatch.setattr(notices, "FOLDER", tmp_path / "compiled")
    monkeypatch.setattr(compile_time, "FOLDER", tmp_path / "compiled")
    monkeypatch.setattr(notices, "_said", set())
    return tmp_path / "compiled"


def is_loaded(value=3.0):
    """Call a small kernel as a new process would, and say whether the cache had it."""
    fresh, x = inline(fill.py_func), np.zeros(2, type(value))
    fresh(x, value)
    assert x.tolist() == [value, value]
    return bool(fresh.stats.cache_hits)


def test_a_damaged_file_is_compiled_again_and_mended(cache, capsys):
    assert not is_loaded() and is_loaded()
    (path,) = cache.rglob("*.bin")
    whole = path.read_bytes()
    assert not is_loaded(3)
    (other,) = set(cache.rglob("*.bin")) - {path}
    flipped = whole[:2000] + bytes([whole[2000] ^ 1]) + whole[2001:]
    for damaged in (b"", whole[:500], flipped, other.read_bytes()):
        path.write_bytes(damaged)
        assert not is_loaded() and is_loaded()
    assert capsys.readouterr().err.count("lsmo: compiling") == 1


def test_two_writers_of_one_kernel_keep_each_others_work(cache, monkeypatch):
    def interrupted(draft, target, replace=Path.replace):
        if target.suffix == ".bin":
            monkeypatch.setattr(Path, "replace", replace)
            assert not is_loaded(3) and not is_loaded(3.0)
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", interrupted)
    assert not is_loaded(3.0)
    assert is_loaded(3) and is_loaded(3.0)


@pytest.mark.parametrize("fault", ["unwritable", "filling up"])
def test_a_cache_without_room_costs_one_line(cache, monkeypatch, capsys, fault):
    def write(path, content, write=Path.write_bytes):
        if path.parent != cache:
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, content)

    if fault == "unwritable":
        cache.touch()
    else:
        monkeypatch.setattr(Path, "write_bytes", write)
    assert not is_loaded() and not is_loaded()
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) == (1 if fault == "unwritable" else 2)
    assert str(cache) in lines[-1] and "LSMO_CACHE" in lines[-1]


def test_named_tuples_whose_fields_differ_in_order_do_not_share_code():
    kinds = [numba.typeof(namedtuple("Pair", fields)(1, 2)) for fields in ("a b", "b a")]
    assert str(kinds[0]) == str(kinds[1])
    assert disk._describe(kinds[0]) != disk._describe(kinds[1])


def test_a_callee_gets_no_machine_code_of_its_own(cache):
    fragment = inline(fill.py_func)

    @loop
    def caller(x):
        fragment(x[:1], 1.0)
        fragment(x[1:], 2.0)

    caller(x := np.zeros(3))
    assert x.tolist() == [1, 2, 2] and gc.isenabled() and not fragment.overloads


@pytest.fixture
def later(cache, monkeypatch):
    """A module with a standalone function that is not compiled yet, and a caller of it."""
    module = types.ModuleType("later")
    monkeypatch.setitem(sys.modules, "later", module)

    def add(x, step) -> int:
        x[0] += step
        return len(x)

    add.__module__, add.__qualname__ = "later", "add"
    module.add = add = standalone(add)
    module.caller = loop(lambda x: add(x, 2) + add(x, 3) if x[0] else 0)
    return module


def test_a_standalone_function_is_compiled_once_a_run_reaches_it(later):
    assert later.caller(np.zeros(4)) == 0 and not later.add.overloads
    assert later.caller(x := np.ones(4)) == 8 and x[0] == 6
    assert len(later.add.overloads) == 1  # not one for each constant


def test_ctrl_c_while_it_compiles_reaches_the_user_and_spoils_nothing(later, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(later.add, "compile", interrupt)
        later.caller(np.ones(4))
    assert later.caller(np.ones(4)) == 8


def test_a_wrong_annotation_of_a_standalone_function_is_an_error(later):
    later.add.deferred_result = numba.float64
    with pytest.raises(TypeError, match="add returns int64, but is annotated as float64"):
        later.caller(np.ones(4))


def test_a_function_that_cannot_be_standalone_is_refused_at_once():
    def nested() -> int:
        return 1

    for function in (nested, total.py_func):  # the second returns a float
        with pytest.raises(TypeError, match="top level of its module, annotated as returning"):
            standalone(function)


def test_a_kernel_may_hold_a_closure(cache):
    @kernel
    def ends(x):
        def at(j):
            return x[j]

        return at(0) + at(-1)

    assert ends(np.arange(1.0, 4.0)) == 4


def test_a_users_compiled_function_calls_ours_in_numbas_own_way(cache):
    ours, x = inline(fill.py_func), np.zeros(2)
    numba.njit(lambda x: ours(x, 4.0))(x)
    assert x.tolist() == [4, 4] and len(ours.overloads) == 1


def test_a_progress_bar_tells_of_compiling_on_its_own_line(cache, capsys):
    run = Run(Instance("UF1", 2, 5), "moead", (), 200)
    with Progress({run: 10.0}, jobs=1, compiling={"moead": 60.0}) as progress:
        assert not is_loaded()
        with notices.compiling("lsmo.kernels.sorts"):
            assert progress.outlook(0).startswith("01:")
            assert progress.status().endswith(" left, compiling MOEA/D")
        assert progress.status().endswith("left")
    assert "lsmo: compiling" not in capsys.readouterr().err


def test_only_what_has_not_run_here_is_forecast_to_compile(cache):
    run = Run(Instance("UF1", 2, 5), "moead", (), 200)
    other = Run(Instance("UF2", 2, 5), "nsga2", (), 200)
    forecast = compile_seconds([run], 1)
    assert forecast.keys() == {"suite:uf", "moead"}
    with Progress({run: 1.0}, jobs=1, compiling=forecast) as progress:
        progress.finish(run)
        assert progress.outlook(0) == "00:00 left"
    assert compile_seconds([run], 1) == {}
    (name, seconds), *rest = compile_seconds([run, other], 1).items()
    assert name == "nsga2" and not rest and seconds < sum(forecast.values()) / 2  # they share code


def test_a_slow_compilation_leaves_the_forecast_of_the_later_ones(cache):
    runs = {Run(Instance("UF1", 2, 5), method, (), 200): 0.001 for method in ("moead", "nsga2")}
    with Progress(runs, jobs=1, compiling={"moead": 10.0, "nsga2": 30.0}) as progress:
        progress._compiling_seconds = 500.0
        assert progress.outlook(0) == "00:30 left"


LIVE = """
import importlib, pathlib, sys
from lsmo._base.sources import fingerprint
from lsmo.parallel.workers import each

def answer(_):
    from lsmo.kernels.caller import caller
    return caller(), len(caller.stats.cache_hits), fingerprint("lsmo.kernels.caller")

if "edit" in sys.argv:
    before, path = fingerprint("lsmo.kernels.caller"), pathlib.Path("lsmo/kernels/callee.py")
    path.write_text(path.read_text().replace("return 1", "return 2"))
    assert {found[::2] for _, found in each(answer, [1, 2], 2)} == {(1, before)}
print(*answer(0))
if "edit" in sys.argv:
    try:
        importlib.reload(sys.modules["lsmo.kernels.callee"])
    except ImportError:
        print("refused")
"""


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["loop", "standalone"])
def test_copies_share_a_cache_and_an_edit_reaches_only_later_processes(tmp_path, kind):
    def copy(name, comment):
        kernels = shutil.copytree(PACKAGE, tmp_path / name / "lsmo") / "kernels"
        head = f"{comment}\nfrom lsmo._jit.compiler import loop, standalone\n"
        (kernels / "callee.py").write_text(f"{head}@{kind}\ndef callee() -> int: return 1\n")
        head += "from lsmo.kernels.callee import callee\n"
        (kernels / "caller.py").write_text(f"{head}@loop\ndef caller(): return callee()\n")
        return tmp_path / name

    def run(folder, *words):
        settings = os.environ | {"LSMO_CACHE": str(tmp_path / "cache")}
        command = [sys.executable, "-c", LIVE, *words]
        return subprocess.check_output(command, cwd=folder, env=settings, text=True).split()

    first, second = copy("first", ""), copy("second", "# A comment.")
    value, hits, name, reloading = run(first, "edit")
    assert (value, reloading) == ("1", "refused")
    assert run(second) == ["1", "1", name]
    for path in tmp_path.glob("cache/compiled/*callee*/*.bin"):  # the cached caller finds it anew
        path.unlink()
    assert run(second) == ["1", "1", name]
    value, hits, edited = run(first)
    assert (value, hits) == ("2", "0") and edited != name


@pytest.mark.slow
def test_it_runs_with_one_warning_if_numba_lacks_a_private_name(tmp_path):
    code = """if True:
        import numba.core.bytecode as module
        kept, module.FunctionIdentity = module.FunctionIdentity, object
        import lsmo._jit.compiler
        module.FunctionIdentity = kept
        print(lsmo.get_problem("ZDT1", 2, 2).evaluate([0.25, 0]))"""
    settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", code], env=settings, capture_output=True, text=True
    )
    assert done.stdout.split() == ["[0.25", "0.5", "]"] and done.stderr.count("Warning") == 1
