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
# # 3. The Hubbard chain and Table I
#
# Electrons hop between neighbouring sites with amplitude $t$, and pay an energy $u$ to share one.
# When $u \gg t$ and there is one electron a site, the charges are stuck and only the spins move:
# the low-lying states are those of an antiferromagnet with exchange $4t^2/u$. Their gaps are small
# beside the width of the spectrum, which is of order $uL$. That makes the chain a hard test for a
# Krylov method, whose speed goes by the root of that ratio.

# %%
import sys

from matplotlib import pyplot as plt

sys.path.extend(["../workflow/scripts", "workflow/scripts"])
import mtbl
from lessons import kit
from records import describe
from tables.table1 import table1

data = kit.start()

# %% [markdown]
# ## The levels to find
#
# Exact diagonalisation gives each level with its particle number and spin. Equal energies with
# $S_z = -1, 0, 1$ are one triplet. The last two columns are the least and the greatest relative
# error that truncating an exact state of that level to the run's bond gives.

# %%
run = data.run("hubbard_mtbl")
print(describe.system(run))
levels = run.reference
columns = levels["energies"], levels["charges"], levels["optimal"]["low"], levels["optimal"]["high"]
kit.table(["energy", "charges", "best member", "worst member"], zip(*columns, strict=True))

# %% [markdown]
# Any mixture of a triplet's members is an eigenstate too, but they are not equally entangled. So
# "the best error at this bond" is a *range* for a degenerate level, and a solver that knows
# nothing of $S_z$ lands somewhere in it.
#
# ## Which energy?
#
# A Ritz value is the energy of a *sum* of Krylov vectors, whose bond is far above $M$. The state
# that you get is that sum truncated, and its energy is another number. Both are plotted here. The
# solver reports the one on the left.

# %%
left, right = kit.panels(2)
right.sharey(left)
kit.plot_errors(left, run)
kit.plot_errors(right, run, ritz=True)
plt.show()

# %% [markdown]
# ## Table I
#
# The paper sets MTBL against two methods that store all the states as one *bundle*: the states
# share every tensor but one, and so must share one bond of size $M$ among them. MTBL gives each
# state a bond of its own. We add ordinary DMRG, which finds one state after another and also gives
# each its own bond. Compare it with MTBL to tell the gain of the algorithm from the gain of the
# representation.

# %%
table = table1(data, scale="paper")
kit.table(table.header, table.rows)

# %% [markdown]
# `docs/results.md` has the computed verdict on each of these comparisons.
#
# ## Try it
#
# With `symmetry=True` the solver keeps $N$ and $S_z$ definite, and so returns the triplet's pure
# members. Without, it is free to mix them.
#
# **Change `U`** to 4 and to 16, and compare the gap with $4t^2/u$. Then **set `SYMMETRY = False`**
# and watch the errors of the triplet.

# %%
U = 8
SYMMETRY = True
L, BOND = 6, 16

result = mtbl.eigsh(mtbl.models.hubbard(L, t=1, u=U), k=4, max_bond=BOND, symmetry=SYMMETRY)
exact = mtbl.exact.diagonalise(mtbl.exact.hubbard(L, t=1, u=U, mu=0), 4).energies[:4]
kit.table(
    ["energy", "relative error", "charges"],
    zip(result.energies, abs(result.energies / exact - 1), result.charges, strict=True),
)
print(f"gap / (4 t^2 / u) = {result.gaps[1] * U / 4:.3f}")

# %% [markdown]
# [Next](4_heisenberg_chains.ipynb): two spin chains, one of them with no excuse for any error.
