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
# # 5. Shift and invert
#
# Lanczos finds the ends of a spectrum first. To reach levels near some energy $\sigma$, make them
# the ends: $(H - \sigma)^{-1}$ has the same eigenvectors as $H$, and eigenvalues
# $1 / (E - \sigma)$. The levels just above $\sigma$ become the largest, those just below the most
# negative, and all the distant ones crowd together near zero.

# %%
import sys

import numpy as np
from matplotlib import pyplot as plt

sys.path.extend(["../workflow/scripts", "workflow/scripts"])
import mtbl
from lessons import kit
from records import describe

data = kit.start()

# %%
run = data.run("ferro_shift")
sigma, levels = run.solver["sigma"], np.array(run.reference["energies"])

(axes,) = kit.panels()
axes.plot(levels, 1 / (levels - sigma), "o", color="grey", fillstyle="none", label="exact levels")
axes.plot(run.exact, 1 / (run.exact - sigma), "o", label="asked for")
axes.axvline(sigma, color="black", linestyle=":", label="shift")
axes.set(xlabel="$E$", ylabel=r"$1 / (E - \sigma)$", title=describe.chain(run))
axes.legend()
plt.show()

# %% [markdown]
# ## Without an inverse
#
# The inverse of a matrix product operator has no small bond, and we never form it. To apply it to
# $|b\rangle$ we solve $(H - \sigma)|x\rangle = |b\rangle$ for an MPS $|x\rangle$, sweeping along
# the chain and improving it a piece at a time, as DMRG does. That solve takes the place of the
# product in MTBL, and is dearer and inexact.
#
# The six states here lie just above the lowest ones, and each fits a bond of 4 exactly. So these
# runs show that levels can be found without those below them. They show nothing about the middle
# of a spectrum, whose states fit no small bond.
#
# ## How do we know that it worked?
#
# Above the ground state a lower energy is not a better one. What marks an eigenstate anywhere is
# the *variance*, $\|(H - E)|\psi\rangle\|^2$ with $E = \langle H \rangle$. It needs no exact
# answer, and some exact level always lies within its square root of $E$.
#
# On the left is the algorithm as the paper prints it. On the right, as in a co-author's code, each
# truncated Ritz vector is solved once more at a restart, which damps the distant levels that
# truncation mixed in. The table is of the run on the right.

# %%
left, right = kit.panels(2)
right.sharey(left)
kit.plot_variances(left, data.run("ferro_shift_plain"))
kit.plot_variances(right, run)
left.set_title("As printed in the paper")
right.set_title("With a co-author's linear solves")
plt.show()

kit.table(
    ["level", "energy", "error", "root of the variance", "exact bond"],
    zip(
        run.levels,
        run.final_energies,
        abs(run.final_energies - run.exact),
        np.sqrt(run.final_variances),
        np.array(run.reference["exact_bond"])[run.levels],
        strict=True,
    ),
)

# %% [markdown]
# The textbook formula $\langle H^2 \rangle - \langle H \rangle^2$ subtracts two numbers near $E^2$,
# and can show nothing below their rounding error. The library takes the norm of
# $(H - E)|\psi\rangle$ instead, which has no such cancellation.

# %%
print(f"Rounding error of E^2: {np.finfo(float).eps * run.exact[0] ** 2:.1e}")
print(f"Largest variance of the run: {run.final_variances.max():.1e}")

# %% [markdown]
# ## Try it
#
# The trick finds states; it cannot make them cheap. States with one or two flipped spins have
# small bonds, but those in the middle of a spectrum are highly entangled.
#
# **Change `SIGMA`.** Move it up towards 0, the middle of the spectrum. A level that does not fit
# the bond comes back with a large variance, or is passed over for one that does: watch the level
# numbers too. How large must `BOND` be to mend that? Try `WHICH = "below"` and `"nearest"` as well.

# %%
SIGMA = -11.5
WHICH = "above"
L, BOND = 8, 4

H = mtbl.models.xxz(L, J=-4, delta=-4, h=2)
result = mtbl.eigsh(H, k=3, sigma=SIGMA, which=WHICH, max_bond=BOND)
exact = np.linalg.eigvalsh(H.to_dense())
print("First level above the shift:", np.searchsorted(exact, SIGMA))
nearest = [int(np.argmin(abs(exact - energy))) for energy in result.energies]
kit.table(
    ["energy", "variance", "nearest level", "its energy"],
    zip(result.energies, result.variances, nearest, exact[nearest], strict=True),
)

# %% [markdown]
# [Next](6_long_chains.ipynb): chains too long for any diagonalisation.
