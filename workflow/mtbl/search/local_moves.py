"""A generic operator on every three neighbouring sites, to expand a tangent space with.

H's own terms never change what H conserves locally, such as the spin of a rung. Bases that they
expand thus lack a bubble of another phase, even one of four sites.
"""

from math import isqrt

import numpy as np

from mtbl.mps.operator import Operator
from mtbl.symmetry.charges import Symmetry
from mtbl.tensors.group import add_outer, negated
from mtbl.tensors.tensor import NEUTRAL


def local_moves(symmetry: Symmetry, dtype: np.dtype) -> Operator:
    """It conserves the charges. An index of a bond is nothing yet, a whole term, a matrix unit on
    the site before, or one that is due on the site after."""
    changes = [add_outer(negated(local), local) for local in symmetry.local]
    none, rng = np.zeros(0, np.int64), np.random.default_rng(0)
    arrays, bonds, begun, due = [], [], none, none
    for own, following in zip(changes, [*changes[1:], none], strict=True):
        d, units, shape = isqrt(len(own)), np.eye(len(own)), (len(begun), len(own), len(following))
        is_allowed = add_outer(add_outer(begun, own), following).reshape(shape) == 0
        array = np.zeros((2 + len(begun) + len(due), d * d, 2 + d * d + len(following)), dtype)
        array[0, :, 0] = array[1, :, 1] = np.eye(d).ravel()
        array[0, :, 2 : 2 + len(own)] = units
        array[2 : 2 + len(begun), :, 2 + len(own) :] = is_allowed * rng.normal(size=shape)
        array[2 + len(begun) :, :, 1] = units[: len(due)]
        arrays.append(array.reshape(len(array), d, d, -1))
        begun, due = own, negated(following)
        bonds.append(np.concatenate([[0, 0], begun, due]))
    arrays[0] = arrays[0][:1]
    arrays[-1], bonds[-1] = arrays[-1][..., 1:2], NEUTRAL
    return Operator.from_arrays(arrays, bonds)
