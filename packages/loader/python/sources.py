"""Finds the Python files that an agent is made of, so that an edit of any of them plays it again."""

import ast
import os
import site
import sys
import sysconfig


def imported_names(path):
    """Each module that a file may import, at any time, as its level of dots and its name."""
    try:
        with open(path, "rb") as file:
            tree = ast.parse(file.read())
    except (SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((0, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ((node.level, f"{node.module or ''}.{alias.name}") for alias in node.names)
        elif isinstance(node, ast.Call) and node.args and isinstance(node.args[0], ast.Constant):
            if getattr(node.func, "attr", getattr(node.func, "id", None)) in ("import_module", "__import__"):
                yield 0, str(node.args[0].value)


def files_along(folder, name):
    """The modules and packages on the way to a dotted name."""
    for part in filter(None, name.split(".")):
        folder = os.path.join(folder, part)
        yield from filter(os.path.isfile, (f"{folder}.py", os.path.join(folder, "__init__.py")))


def own_files(entry):
    """Those loaded so far, and those that they name. The standard library and installed packages are left out."""
    places = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    places += [*site.getsitepackages(), site.getusersitepackages(), os.path.dirname(__file__)]
    installed = tuple(os.path.join(os.path.realpath(place), "") for place in places)

    def is_own(path):
        return not os.path.join(os.path.realpath(path), "").startswith(installed)

    loaded = (getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values()))
    files = [entry, *(path for path in loaded if str(path).endswith(".py") and os.path.isfile(path) and is_own(path))]
    roots = [os.path.dirname(entry), *filter(is_own, sys.path)]
    found = set()
    while files:
        path = os.path.realpath(files.pop())
        if path in found:
            continue
        found.add(path)
        for level, name in imported_names(path):
            for folder in [os.path.normpath(os.path.join(path, *[".."] * level))] if level else roots:
                files.extend(files_along(folder, name))
    return sorted(found)
