"""Kernels that call one another by name, so that each is turned into machine code once.

numba copies every callee into its caller, and optimises and translates it there again. With calls
six deep, that would be most of the time of compiling. Here only short kernels are copied.
"""

from functools import cache, partial
from typing import Any, NamedTuple

from llvmlite import binding

from mtbl.compiler.switches import TUNED

INLINED_UP_TO = 20_000
"""The characters of a kernel's LLVM code up to which its callers may inline it."""

_loaded: set[str] = set()


class Links(NamedTuple):
    """What the callers of a kernel need of it."""

    machine_code: dict[str, bytes]
    """The machine code, by symbol, of all the kernels that it calls by name, however indirectly."""
    bitcode: bytes | None
    """The kernel's own LLVM code, if its callers copy it."""


def links_of(result: Any, is_inlined: bool) -> Links:
    """The links of a kernel that has just been compiled."""
    library, needed = result.library, dict[str, bytes]()
    for callee in library._linking_libraries:
        needed |= getattr(callee, "for_callers", {})
    is_short = (
        "linker" not in TUNED
        or len(str(library.get_function(result.fndesc.mangled_name))) <= INLINED_UP_TO
    )
    bitcode = library._get_module_for_linking().as_bitcode() if is_inlined or is_short else None
    return Links(needed, bitcode)


def load_callees(links: Links, codegen: Any) -> None:
    for symbol in links.machine_code.keys() - _loaded:
        codegen._engine._ee.add_object_file(
            binding.ObjectFileRef.from_data(links.machine_code[symbol])
        )
        _loaded.add(symbol)


def offer_to_callers(result: Any, links: Links, machine_code: bytes) -> None:
    library, symbol = result.library, result.fndesc.mangled_name
    _loaded.add(symbol)
    if links.bitcode:  # it is slow to read, and only compiling needs it
        library.for_callers = links.machine_code
        library._get_module_for_linking = cache(partial(binding.parse_bitcode, links.bitcode))
    else:
        library.for_callers = links.machine_code | {symbol: machine_code}
        library._get_module_for_linking = lambda: library.codegen.create_library("")._final_module
