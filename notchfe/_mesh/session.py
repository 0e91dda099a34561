"""Gmsh, started the same way on every machine. Its state is global, so sessions take turns."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from notchfe._errors import ComputationError, NotchfeError
from notchfe._paths import GEOMETRIES
from notchfe.fields._tensors import Array

# Shapes are built at this outer diameter and scaled back: kernels have absolute tolerances.
WORKING_DIAMETER = 10.0

_LIBRARIES = "libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libxrender1 libgomp1"
_lock = threading.RLock()


def _import_gmsh() -> Any:
    try:
        import gmsh
    except OSError as error:
        raise ComputationError(
            f"Gmsh cannot start: {error}. On Debian or Ubuntu run: apt-get install {_LIBRARIES}"
        ) from None
    return gmsh


@contextmanager
def session() -> Iterator[Any]:
    """Yield the `gmsh` module with an empty model. Gmsh's own errors become ComputationErrors."""
    gmsh = _import_gmsh()
    with _lock:
        if gmsh.isInitialized():
            raise ComputationError("Gmsh is in use in this process. Call gmsh.finalize() first.")
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.parser.clear()
            yield gmsh
        except Exception as error:
            if isinstance(error, NotchfeError) or type(error) is not Exception:
                raise  # Gmsh raises only the bare Exception
            raise ComputationError(f"Gmsh failed: {error}") from None
        finally:
            gmsh.finalize()


def script_path(name: str) -> Path:
    return GEOMETRIES / f"{name}.geo"


def run_script(gmsh: Any, script: Path, constants: Mapping[str, Any]) -> None:
    """Run a .geo script with its `DefineConstant` values overridden by numbers or lists of them."""
    for name, value in constants.items():
        gmsh.parser.setNumber(name, np.atleast_1d(value).astype(float).tolist())
    gmsh.merge(str(script))


def group_elements(gmsh: Any, dimension: int, name: str, element_type: int) -> Array:
    """Return the node tags, (element, node), of the physical group `name`."""
    width = gmsh.model.mesh.getElementProperties(element_type)[3]
    blocks = [
        gmsh.model.mesh.getElementsByType(element_type, entity)[1]
        for _, group in gmsh.model.getPhysicalGroups(dimension)
        if gmsh.model.getPhysicalName(dimension, group) == name
        for entity in gmsh.model.getEntitiesForPhysicalGroup(dimension, group)
    ]
    return np.concatenate([np.empty(0, np.uint64), *blocks]).astype(np.int64).reshape(-1, width)


def node_coordinates(gmsh: Any) -> Array:
    """Return the (tag, 3) coordinates, indexed by node tag."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    return points
