"""A script: convert the ANSYS result RST to VTU, with the stresses of set N in the array "N"."""

import sys
from contextlib import suppress


def convert(source: str, target: str) -> None:
    from ansys.mapdl.reader import read_binary

    result = read_binary(source, ignore_cyclic=True)
    grid = result.quadgrid.copy()
    grid.clear_data()
    for index in range(result.nsets):
        with suppress(ValueError):  # the set holds no stresses
            grid.point_data[str(index + 1)] = result.nodal_stress(index)[1]
    grid.save(target)


if __name__ == "__main__":
    convert(*sys.argv[1:])
