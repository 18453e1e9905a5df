"""Checks that every include in kernels/, src/ and drivers/ points to its own layer or to an earlier one."""

import argparse
import posixpath
import re
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

# Each layer may include itself and those before it.
LAYERS = (
    "kernels/core",
    "kernels/geometry",
    "kernels/physics",
    "kernels/equations",  # This only keeps the header that users' equations have always included.
    "kernels/storage",
    "kernels/method",
    "kernels/traversal",
    "kernels/terms",
    "kernels/limiter",
    "kernels/shores",
    "kernels/observe",
    "kernels/formula",
    "kernels/registered",  # CMake generates these headers, which name the equations of a build.
    "src/base",
    "src/operators",
    "src/mesh",
    "src/equations",
    "src/data",
    "src/formula",
    "src/case",
    "src/space",
    "src/time",
    "src/analysis",
    "src/solver",
    "src/output",
    "src/run",
    "drivers",
)
TREES = ("kernels", "src", "drivers")
# These files lie outside the folder of their layer.
FILES_OF_LAYERS = {
    "kernels/registered_equation.hpp": "kernels/registered",
    "kernels/registered_equations.hpp": "kernels/registered",
}
# Every other folder in kernels/physics belongs to one equation.
SHARED_PHYSICS = ("contract",)

SOURCE_NAME = re.compile(r"\.(hpp|cpp|h|c|cu|cuh|inc)(\.in)?$")
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def layer_of(path: str) -> str | None:
    """Returns the layer of a file, or None if its folder is not one. A template counts as what it becomes."""
    in_folder = (layer for layer in LAYERS if path.startswith(f"{layer}/"))
    return next(in_folder, FILES_OF_LAYERS.get(path.removesuffix(".in")))


def equation_of(path: str) -> str | None:
    """Returns the folder of the equation that a file belongs to, if there is one."""
    match PurePosixPath(path).parts:
        case ("kernels", "physics", folder, _, *_) if folder not in SHARED_PHYSICS:
            return f"kernels/physics/{folder}"
    return None


def includes_of(root: Path, path: str) -> Iterator[tuple[int, str]]:
    """Yields each line that includes a file of the trees, with that file's path from the root."""
    for number, line in enumerate((root / path).read_text(encoding="utf-8").splitlines(), 1):
        if not (include := INCLUDE.match(line)):
            continue
        beside = posixpath.normpath(posixpath.join(posixpath.dirname(path), include[1]))
        target = beside if (root / beside).is_file() else posixpath.normpath(include[1])
        if target.split("/")[0] in TREES:
            yield number, target


def why_refused(path: str, layer: str, target: str) -> str | None:
    """Returns why a file of this layer may not include the target, or None if it may."""
    target_layer = layer_of(target)
    if target_layer is None:
        return "which is in no layer"
    if LAYERS.index(target_layer) > LAYERS.index(layer):
        return f"but {target_layer} comes after {layer}"
    equation = equation_of(target)
    if equation not in (None, equation_of(path)):
        return f"which only {equation} may include"
    return None


def faults(root: Path) -> Iterator[str]:
    files = (file for tree in TREES for file in (root / tree).rglob("*") if SOURCE_NAME.search(file.name))
    for path in sorted(file.relative_to(root).as_posix() for file in files):
        layer = layer_of(path)
        if layer is None:
            yield f"{path}: is in no layer"
            continue
        for number, target in includes_of(root, path):
            if reason := why_refused(path, layer, target):
                yield f"{path}:{number}: includes {target}, {reason}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "root", type=Path, nargs="?", default=Path(__file__).resolve().parents[1], help="the checkout"
    )
    root = parser.parse_args().root
    for tree in TREES:
        if not (root / tree).is_dir():
            parser.error(f"{root} has no folder {tree}")

    found = list(faults(root))
    if found:
        print(*found, "LAYERS in .ci/check_layers.py lists the layers in order.", sep="\n", file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
