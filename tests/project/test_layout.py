"""The direction of imports."""

import ast
import graphlib
import re

import lsmo
from lsmo._base.files import PACKAGE

# A folder imports only from itself and from those before it.
LAYERS = [
    *("_base", "_jit", "kernels", "parallel", "core", "problems", "metrics", "rendering"),
    *(
        "analysis",
        "algorithms",
        "runs",
        "readers",
        "experiments",
        "reproduction",
        "commands",
        "cli",
    ),
]
REPRODUCTION = ["protocols", "judging", "reports", "figures", "columns"]
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path.read_text("utf-8")
    for path in PACKAGE.rglob("*.py")
    if path.name != "__init__.py"
}


def imports(module):
    """Wherever they stand: in a function, or behind TYPE_CHECKING."""
    for node in ast.walk(ast.parse(MODULES[module])):
        if isinstance(node, ast.Import):
            assert not any(each.name.startswith("lsmo.") for each in node.names), module
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, module
            if node.module.split(".")[0] == "lsmo":
                # The fingerprint of the code follows this form alone.
                assert node.module in MODULES, f"{module} must import from a module"
                yield node.module


def level(module):
    _, folder, *rest = module.split(".")
    if folder != "reproduction":
        return LAYERS.index(folder), 0
    return LAYERS.index(folder), REPRODUCTION.index(rest[0]) if rest[1:] else len(REPRODUCTION)


def test_imports_point_one_way():
    against = [(a, b) for a in MODULES for b in imports(a) if level(b) > level(a)]
    assert against == []


def test_no_imports_form_a_circle():
    order = graphlib.TopologicalSorter({each: set(imports(each)) - {each} for each in MODULES})
    assert set(order.static_order()) == set(MODULES)


def test_nothing_that_computes_can_see_a_published_number():
    computing = [each for each in MODULES if level(each)[0] < LAYERS.index("reproduction")]
    assert computing and not [each for each in computing if "published.csv" in MODULES[each]]


def test_three_modules_know_numbas_private_names():
    private = re.compile(r"numba\.core(?! import event\n)|\b_nrt\b|\._cache\b")
    assert sorted(module for module, text in MODULES.items() if private.search(text)) == [
        "lsmo._jit.cache",
        "lsmo._jit.deferred",
        "lsmo._jit.linking",
    ]


def test_no_folder_or_module_hides_a_public_name():
    assert not {path.stem for path in PACKAGE.iterdir()} & set(lsmo.__all__)


def test_a_studys_private_parts_are_its_own():
    assert [module for module, text in MODULES.items() if re.search(r"\bstudy\._", text)] == []
