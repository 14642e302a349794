"""The FCIDUMP format of Knowles and Handy: a Fortran namelist, then an integral a line."""

from mtbl.models.fcidump.integrals import UNRESTRICTED, Integrals
from mtbl.models.fcidump.reader import read_fcidump

__all__ = ["UNRESTRICTED", "Integrals", "read_fcidump"]
