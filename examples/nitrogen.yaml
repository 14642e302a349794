# N2 in STO-3G. The file gives the number of electrons and Sz; energies include the core's.
fcidump: N2.FCIDUMP
irrep: ISYM  # the irrep that the file names; leave it out to search all

k: 1
max_bond: 128
tol: 1e-4

measure: {total_spin: true}
