"""Products of blocks: in tiles, by direct calls of BLAS, or by their plain twins."""

from typing import Any

from mtbl.compiler.switches import TUNED, processor_features

if "blas" in TUNED:
    from mtbl.tensors.dense.blas import add_product, add_rows, row_overlaps
else:
    from mtbl.tensors.dense.plain import add_product, add_rows, row_overlaps

PRODUCT_ALLOCATES = "blas" not in TUNED

__all__ = ["PRODUCT_ALLOCATES", "TILED", "add_product", "add_rows", "add_tiled", "row_overlaps"]


def _largest_tiled() -> int:
    """Tiles are the quicker while the operands stay in the cache. With AVX-512, OpenBLAS has wider
    ones of its own, and ours only save the call."""
    features = processor_features() if "tiles" in TUNED else set()
    if not features >= {"+avx2", "+fma"}:
        return 0
    return 16**2 if "+avx512f" in features else 150**2


TILED = _largest_tiled()
"""The most numbers in an operand of a real product that is made in tiles."""

add_tiled: Any = None
if TILED:
    from mtbl.tensors.dense import tiles

    add_tiled = tiles.add_tiled
