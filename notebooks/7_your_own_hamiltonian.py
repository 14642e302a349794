# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 7. Your own Hamiltonian
#
# `mtbl.eigsh` takes any Hermitian quimb MPO. This notebook goes through what is worth doing with a
# new model: write it down, check it where you can, solve it, and find out how far to trust it.

# %%
import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib import pyplot as plt

sys.path.extend(["../workflow/scripts", "workflow/scripts"])
import mtbl
from lessons import kit

data = kit.start()

# %% [markdown]
# ## Write it down
#
# A term is a coefficient and a list of operators with their sites. Our example is a Heisenberg
# chain whose bonds are in turn $1 + \delta$ and $1 - \delta$.


# %%
def dimerised(L, delta):
    terms = [
        (1 + delta * (-1) ** i, [(operator, i), (operator, i + 1)])
        for i in range(L - 1)
        for operator in ("Sx", "Sy", "Sz")
    ]
    return mtbl.models.from_terms(terms, L)


# %% [markdown]
# ## Check it where you can
#
# A limit that you know tests the *model*: at $\delta = 1$ the chain falls into separate singlets,
# each of energy $-3/2$. Diagonalising a short chain tests the *solver*.

# %%
print("Four singlets:", mtbl.eigsh(dimerised(8, delta=1)).energies.round(12))

H = dimerised(8, delta=0.3)
difference = mtbl.eigsh(H, k=4).energies - np.linalg.eigvalsh(H.to_dense())[:4]
print(f"Largest difference from diagonalisation: {abs(difference).max():.1e}")

# %% [markdown]
# ## Solve it, and read the warnings
#
# `tol` is the variance that you ask for, and `max_bond` what you will pay. When the two do not go
# together you get the best states found, and a warning. A `k` that ends in the middle of a
# multiplet gets one too.

# %%
H = dimerised(12, delta=0.3)
rough = mtbl.eigsh(H, k=2, max_bond=4, tol=1e-8)
print("converged:", rough.converged)

# %%
result = mtbl.eigsh(H, k=4, max_bond=48, tol=1e-8)
print(result.table())

# %% [markdown]
# The solver saw that $S_z$ is conserved, and found the sectors by itself; `sector={"Sz": 0}` would
# choose one. The states are ordinary quimb MPS. A result goes to a file and back with its history,
# settings and versions.

# %%
with tempfile.TemporaryDirectory() as folder:
    result.save(Path(folder, "dimerised.h5"))
    print(mtbl.load(Path(folder, "dimerised.h5")).gaps)

# %% [markdown]
# ## Other sites and lattices
#
# `sites` says what lives on each site, and the sites need not be alike. Here a spin 1 sits at the
# end of four electron sites. `"h.c."` adds a term's Hermitian conjugate.

# %%
sites = [mtbl.sites.spin(1), *[mtbl.sites.electron()] * 4]
terms = [(2.0, [(axis, 0), (axis, 1)]) for axis in ("Sx", "Sy", "Sz")]
terms += [
    (-1.0, [(f"c+_{spin}", i), (f"c_{spin}", i + 1)], "h.c.")
    for i in range(1, 4)
    for spin in ("up", "dn")
]
impurity = mtbl.eigsh(mtbl.models.from_terms(terms, sites=sites), k=3, sector={"N": 4})
kit.table(["energy", "total spin"], zip(impurity.energies, impurity.total_spin(), strict=True))

# %% [markdown]
# The built-in models take a `lattice`, along which the MPS winds. `matrix_elements` gives
# $\langle i|O|j\rangle$ between the states found. On a ladder, a staggered field on one rung
# connects the singlet ground state only to the $S_z = 0$ member of the triplet above it.

# %%
ladder = mtbl.eigsh(mtbl.models.xxz(lattice=mtbl.models.lattices.ladder(4)), k=4)
staggered = ladder.matrix_elements([(1, [("Sz", 2)]), (-1, [("Sz", 3)])])
kit.table(
    ["gap", "charges", "|<i|O|0>|"],
    zip(ladder.gaps, ladder.charges, abs(staggered[:, 0]).round(6), strict=True),
)

# %% [markdown]
# ## Try it
#
# For $\delta > 0$ every spin has a partner across a strong bond, and the first excitation must
# break a singlet.
#
# **Change `DELTA`** to -0.3. The two end spins are now left without partners. What happens to the
# gap, and where on the chain does the spin of the excited states sit? How does that gap change with
# `L`?

# %%
DELTA = 0.3
L = 12

result = mtbl.eigsh(dimerised(L, DELTA), k=4, max_bond=16)
kit.table(["gap", "charges"], zip(result.gaps, result.charges, strict=True))
result.plot()
plt.show()

# %% [markdown]
# From here, `docs/models.md` has every site, lattice and model, `docs/api.md` every
# option, and `docs/cli.md` the same from a problem file, with checkpoints for long runs.
