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
from scipy.special import entr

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
# On the left is the algorithm as the paper prints it. On the right, as in public code by one of
# its authors, each truncated Ritz vector is solved once more at a restart, which damps the distant
# levels that truncation mixed in. The table is of the run on the right.

# %%
left, right = kit.panels(2)
right.sharey(left)
kit.plot_variances(left, data.run("ferro_shift_plain"))
kit.plot_variances(right, run)
left.set_title("As printed in the paper")
right.set_title("With that code's linear solves")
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
# ## The middle of the spectrum, in a localised chain
#
# Give each spin of the Heisenberg chain a random field of its own,
#
# $$H = \sum_i \vec S_i \cdot \vec S_{i+1} - \sum_i h_i S^z_i, \qquad -W \le h_i \le W.$$
#
# For small $W$ the chain is *thermal*: a state in the middle of the spectrum looks random, and its
# entanglement grows with the length. In short chains that changes near $W = 3.5$. Beyond it they
# are *localised*: each eigenstate is a pattern of up and down spins, slightly dressed, and fits a
# small bond at any energy.
#
# The spacing of the levels still shrinks as $2^{-L}$, so in a long chain no shift can single out
# the nearest one. `which="sample"` asks for less: `k` distinct eigenstates *near* the shift. It
# starts from patterns of about that energy and sweeps, keeping at each step the local eigenvector
# that overlaps the state most. That is DMRG-X, and no part of the paper's method.
#
# Twelve sites are few enough to check it. The exact states of the sector $S^z = 0$ come from a
# dense matrix, which the solver never sees.

# %%
SITES, STRONG, WEAK = 12, 8.0, 0.5
fields = np.random.default_rng(0).uniform(-1, 1, SITES)
half_up = np.flatnonzero([n.bit_count() == SITES // 2 for n in range(2**SITES)])


def random_chain(W):
    return mtbl.models.xxz(SITES, h=W * fields)


def diagonalised(H):
    """The levels of Sz = 0, and each state's entropy across the middle of the chain."""
    energies, vectors = np.linalg.eigh(np.asarray(H.to_dense())[np.ix_(half_up, half_up)])
    states = np.zeros((len(energies), 2**SITES))
    states[:, half_up] = vectors.T
    weights = np.linalg.svdvals(states.reshape(len(energies), 2 ** (SITES // 2), -1)) ** 2
    return energies, entr(weights).sum(axis=1)


def compare(result, energies):
    nearest = abs(energies - result.energies[:, None]).argmin(axis=1)
    distances = abs(energies[nearest] - result.energies)
    kit.table(
        ["energy", "nearest level", "distance", "variance", "bond"],
        zip(result.energies, nearest, distances, result.variances, result.bonds, strict=True),
    )
    print(f"converged: {result.converged}, completeness: {result.completeness}")


ask = {"sigma": 0, "which": "sample", "sector": {"Sz": 0}, "max_bond": 24}
localised = mtbl.eigsh(random_chain(STRONG), k=12, **ask)
strong_levels, strong_entropies = diagonalised(random_chain(STRONG))
compare(localised, strong_levels)

# %% [markdown]
# Each state is an exact level, with hundreds of others below it. But the level numbers have gaps:
# a sample is not the `k` nearest levels, and `completeness` does not claim that it is.
#
# ## The thermal phase
#
# Now the same call with weak fields. No pattern is close to an eigenstate, and no eigenstate fits
# the bond, so the solver warns.

# %%
thermal = mtbl.eigsh(random_chain(WEAK), k=2, **ask)
weak_levels, weak_entropies = diagonalised(random_chain(WEAK))
compare(thermal, weak_levels)

# %% [markdown]
# The distances look small, but only because the levels are so dense that *any* energy lies near
# one. Trust the variance: its root is the range of levels that the state mixes, here many
# spacings. The entropies of the exact states show why.

# %%
left, right = kit.panels(2)
right.sharey(left)
for axes, W, result, energies, entropies in (
    (left, STRONG, localised, strong_levels, strong_entropies),
    (right, WEAK, thermal, weak_levels, weak_entropies),
):
    axes.plot(energies, entropies, ".", color="silver", label="exact states")
    axes.plot(result.energies, result.entanglement()[:, SITES // 2 - 1], "o", label="returned")
    axes.set(xlabel="$E$", title=f"$W$ = {W:g}: {'' if result.converged else 'not '}converged")
left.set_ylabel("entropy across the middle")
left.legend()
plt.show()

# %% [markdown]
# ## Every level of a window
#
# An average over eigenstates needs *all* those of a range, which `window=` returns. A sector as
# small as this one is simply diagonalised, so the list is proved complete. In the middle of a long
# chain's spectrum the levels cannot be counted, and the call is refused.

# %%
MODERATE, EDGE = 4.0, 0.5
H = random_chain(MODERATE)
window = mtbl.eigsh(H, window=(-EDGE, EDGE), sector={"Sz": 0})
print(f"Levels in the window: {len(window.energies)} ({window.completeness})")
print("By the dense matrix:", np.sum(abs(diagonalised(H)[0]) <= EDGE))

# %% [markdown]
# ## A sample favours low entanglement
#
# Even a localised chain has *resonances*: patterns of nearly the same energy mix, and those
# eigenstates are more entangled. A sample keeps the states that converge at its bond, and so passes
# over many of them. To see which, ask for the same window at a small bond. The warning is expected:
# the states above the line are those that do not fit.

# %%
small = {"max_bond": 12, "tol": 1e-6}
cut = mtbl.eigsh(H, window=(-EDGE, EDGE), sector={"Sz": 0}, **small)
entropies, fits = cut.entanglement().mean(axis=1), cut.variances <= small["tol"]

(axes,) = kit.panels()
for name, chosen, marker in (("fits", fits, "o"), ("does not fit", ~fits, "x")):
    label = f"{name}: {chosen.sum()} states, mean entropy {entropies[chosen].mean():.2f}"
    axes.semilogy(entropies[chosen], cut.variances[chosen], marker, label=label)
axes.axhline(small["tol"], color="black", linestyle=":")
axes.set(xlabel="entropy, averaged over the cuts", ylabel=f"variance at bond {small['max_bond']}")
axes.set_title(f"Every level of the window, $W$ = {MODERATE:g}")
axes.figure.legend(loc="outside lower center")
plt.show()

# %% [markdown]
# A sample at this bond and tolerance can converge only to states like those below the line. An
# average over it makes the chain look more localised than it is. Twelve sites allow a bond that
# holds every state, which removes this cause of bias. A long chain does not, so there check that
# an average stays put as the bond grows.

# %% [markdown]
# ## Try it
#
# The trick finds states; it cannot make them cheap. States with one or two flipped spins have
# small bonds, but those in the middle of a spectrum are highly entangled.
#
# **Change `SIGMA`.** Move it up towards 0, the middle of the spectrum. A level that does not fit
# the bond comes back with a large variance, or is passed over for one that does: watch the level
# numbers too. How large must `BOND` be to mend that? Try `WHICH = "below"` and `"nearest"` as well.
# Without `method="mtbl"`, so short a chain is simply diagonalised.

# %%
SIGMA = -11.5
WHICH = "above"
L, BOND = 8, 4

H = mtbl.models.xxz(L, J=-4, delta=-4, h=2)
result = mtbl.eigsh(H, k=3, sigma=SIGMA, which=WHICH, max_bond=BOND, method="mtbl")
exact = np.linalg.eigvalsh(H.to_dense())
print("First level above the shift:", np.searchsorted(exact, SIGMA))
nearest = [int(np.argmin(abs(exact - energy))) for energy in result.energies]
kit.table(
    ["energy", "variance", "nearest level", "its energy"],
    zip(result.energies, result.variances, nearest, exact[nearest], strict=True),
)

# %% [markdown]
# [Next](6_long_chains.ipynb): chains too long for any diagonalisation.
