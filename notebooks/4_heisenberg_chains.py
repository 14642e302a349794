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
# # 4. The Heisenberg chains
#
# $$H = J \sum_i \mathbf{S}_i \cdot \mathbf{S}_{i+1} - h \sum_i S^z_i$$
#
# The sign of $J$ gives two very different tests. For $J < 0$ the low-lying states are *exactly*
# small matrix product states, so any error belongs to the method. For $J > 0$ they are not, and
# the question is how near a method comes to the best that the bond allows.

# %%
import sys

import numpy as np
from matplotlib import pyplot as plt

sys.path.extend(["../workflow/scripts", "workflow/scripts"])
import mtbl
from lessons import kit

data = kit.start()

# %% [markdown]
# ## The ferromagnet
#
# The ground state has every spin up: a product state, of bond 1. Above it lie *magnons*, one
# flipped spin in a standing wave. Cut the chain anywhere, and the flip is either on the left or on
# the right: two Schmidt values, bond 2, however long the chain. A magnon costs
# $h + |J|\,(1 - \cos(\pi n / L))$, which we can hold against diagonalisation.

# %%
run = data.run("ferro_mtbl")
L, J, h = (run.settings["parameters"][name] for name in ("L", "J", "h"))
gaps = run.exact - run.exact[0]
magnons = h + abs(J) * (1 - np.cos(np.pi * np.arange(run.k - 1) / L))
kit.table(
    ["gap", "one magnon", "charges", "exact bond"],
    zip(gaps, ["-", *magnons], run.reference["charges"], run.reference["exact_bond"], strict=False),
)

# %% [markdown]
# Where the exact bond is within the run's, truncation costs the *answer* nothing, and MTBL ends at
# the rounding error of double precision, near $10^{-16}$. It still costs the Krylov vectors a great
# deal. For PLM we plot the Ritz values: no truncated sum enters them, so their stall is that of
# the Krylov space itself.

# %%
left, right = kit.panels(2)
right.sharey(left)
kit.plot_errors(left, data.run("ferro_plm"), ritz=True)
kit.plot_errors(right, run)
plt.show()

# %% [markdown]
# The paper's text places these runs in the sector $S_z = 1$. That can only be their start, which
# truncation soon leaves: the lowest states of that sector do not fit such a bond.

# %%
sector = data.record("findings", "ferro_sector")
kit.table(
    ["energy in Sz = 1", "relative error once truncated"],
    zip(sector["energies"], sector["optimal"]["member"], strict=True),
)

# %% [markdown]
# ## The antiferromagnet
#
# Neighbours now want to form singlets, and no spin can do so with both of its neighbours. The
# compromise is entangled across every cut, and no small bond is exact. The dashed lines are the
# errors of the truncated exact states. They are a yardstick and not a bound: truncation keeps the
# overlap high, and another state of the same bond can have a slightly better energy.

# %%
plm, run = data.run("antiferro_plm"), data.run("antiferro_mtbl")
left, right = kit.panels(2)
right.sharey(left)
kit.plot_errors(left, plm, ritz=True)
kit.plot_errors(right, run)
plt.show()

print("Relative errors at the end:")
kit.table(
    ["state", "PLM", "MTBL", "truncated exact state"],
    zip(range(run.k), plm.ritz_errors[-1], run.final_errors, run.optimum("high"), strict=True),
)

# %% [markdown]
# ## Try it
#
# A field turns the antiferromagnet's spins up one by one, until near $h = 2J$ all are up and the
# chain looks like the ferromagnet again.
#
# **Change `FIELD`** from 0.1 to 2.5 in a few steps. Follow $S_z$, the entanglement and the error.
# At which field does a bond of 8 become exact for these three states?

# %%
FIELD = 1.0
L, BOND = 12, 8

result = mtbl.eigsh(mtbl.models.xxz(L, J=1, delta=1, h=FIELD), k=3, max_bond=BOND)
exact = mtbl.exact.diagonalise(mtbl.exact.xxz(L, J=1, delta=1, h=FIELD), 3).energies[:3]
entropy = result.entanglement().max(axis=1)
kit.table(
    ["energy", "relative error", "charges", "largest entropy"],
    zip(result.energies, abs(result.energies / exact - 1), result.charges, entropy, strict=True),
)

# %% [markdown]
# [Next](5_shift_and_invert.ipynb): states further up, without computing those below.
