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
# # 6. The long chains
#
# Two things change on a long chain. Lanczos slows down, and there is no diagonalisation to check
# it against.

# %%
import sys

import numpy as np
from matplotlib import pyplot as plt

sys.path.extend(["../workflow/scripts", "workflow/scripts"])
import mtbl
from lessons import kit
from records import describe

data = kit.start()

# %% [markdown]
# ## Why length hurts
#
# A Krylov space of $n$ vectors holds polynomials in $H$ of degree below $n$. To tell apart two
# levels a gap $g$ apart in a spectrum of width $W$, such a polynomial needs a degree of about
# $\sqrt{W/g}$. The width grows as $L$, and the gaps of these chains close as $1/L$ or $1/L^2$.

# %%
names = ["hubbard", "hubbard_long", "ferro", "ferro_long", "antiferro", "antiferro_long"]
rows = []
for name in names:
    reference = data.record("references", name)
    gaps = np.diff(reference["energies"][:4])
    rows.append([name, reference["settings"]["parameters"]["L"], gaps[gaps > 1e-9].min()])
kit.table(["system", "L", "smallest gap among four levels"], rows)

# %% [markdown]
# ## The paper's cycle, unchanged
#
# At the paper's bond of 300 its cycle needs a cluster. At 16 it fits a laptop, and there DMRG at
# the same bond tells how far the errors can fall. These runs are *stored*: `make full` makes them.

# %%
runs = data.runs(["unchanged_hubbard_l50", "unchanged_antiferro_l100"])
for axes, run in zip(kit.panels(2), runs, strict=False):
    kit.plot_errors(axes, run)
    axes.axhline(run.dmrg_errors.max(), color="black", linestyle="--")

# %% [markdown]
# ## Filtered MTBL
#
# A restart of three steps is a polynomial of degree four, far below what these gaps call for. So
# the runs below multiply each state by a Chebyshev polynomial of high degree before each restart,
# as Dektor et al. do (arXiv:2502.19578). That filter is not the paper's, and makes most of the
# products. At the end, a search looks for levels that the run has missed.
#
# ## A small variance is not enough
#
# A small variance says that the state is near *some* eigenstate. A solver that skipped a level
# would show variances just as small. Luckily all three chains are integrable: the Bethe and Lieb-Wu
# equations and the magnon formula give exact levels at any length. The right-hand panels compare
# state $i$ with level $i$, so a skipped level would stay there as an error the size of a gap.

# %%
for run in data.runs(["hubbard_long", "antiferro_long", "ferro_long"]):
    left, right = kit.panels(2)
    kit.plot_variances(left, run)
    kit.plot_errors(right, run)
    plt.show()
    reached = (run.final_variances <= run.solver["tol"]).sum()
    print(f"{describe.system(run)}: {reached} of {run.k} states at variance {run.solver['tol']:g}")
    print("Unlike the paper:", ", ".join(run.departures) or "nothing")
    print(f"The filter makes {run.filter_share:.0%} of the products.")
    errors = abs(run.final_energies - run.exact)
    columns = run.final_energies, errors, run.final_variances
    kit.table(["energy", "absolute error", "variance"], zip(*columns, strict=True))

# %% [markdown]
# ## What length costs
#
# Set the growth of the unchanged cycle's products against the estimate above. They are counted to
# the ferromagnet's tolerance, and for the others to three times DMRG's error.

# %%
rows = []
for run in data.runs(["unchanged_*"]):
    step = run.first_at_goal()
    cost = "not reached" if step is None else int(run.products[step] / run.k)
    size = run.solver["max_bond"], run.settings["parameters"]["L"]
    rows.append([describe.model(run), *size, cost])
kit.table(["chain", "M", "L", "products per state"], sorted(rows, key=lambda row: row[:3]))

# %% [markdown]
# ## Try it
#
# An antiferromagnet in a field, too long to diagonalise, against the Bethe equations. This call
# uses the library's default method, which makes DMRG sweeps and is much quicker than MTBL.
#
# **Change `BOND`** to 8 and to 32. Does the error follow the variance in proportion, as those who
# extrapolate energies to zero variance assume? Then **change `L`** to 60: what does the same
# bond give you now?

# %%
L = 32
BOND = 16

result = mtbl.eigsh(mtbl.models.xxz(L, J=1, delta=1, h=1), k=2, max_bond=BOND)
errors = result.energies - mtbl.exact.bethe_levels(L, 2, J=1, h=1).energies[:2]
kit.table(
    ["energy", "absolute error", "variance", "charges"],
    zip(result.energies, errors, result.variances, result.charges, strict=True),
)

# %% [markdown]
# [Next](7_your_own_hamiltonian.ipynb): a model that nobody has solved for you.
