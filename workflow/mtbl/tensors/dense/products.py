"""Products of blocks: by direct calls of BLAS, or by their plain twins."""

from mtbl.compiler.switches import TUNED

if "blas" in TUNED:
    from mtbl.tensors.dense.blas import add_product, add_rows, row_overlaps
else:
    from mtbl.tensors.dense.plain import add_product, add_rows, row_overlaps

PRODUCT_ALLOCATES = "blas" not in TUNED

__all__ = ["PRODUCT_ALLOCATES", "add_product", "add_rows", "row_overlaps"]
