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
# # 1. Why Lanczos stalls on a matrix product state
#
# The Lanczos method finds low-lying eigenstates from nothing but products $H|q\rangle$. Start from
# any vector, keep multiplying, and diagonalise $H$ in the span of what you have collected, the
# *Krylov space*. The eigenpairs of that small problem are called *Ritz pairs*.
#
# A chain of $L$ sites with $d$ states each has $d^L$ amplitudes, so for a long chain we store each
# vector as a matrix product state (MPS). That amounts to keeping, at every cut of the chain, only
# the $M$ largest Schmidt values; $M$ is the *bond dimension*. Products and sums raise the bond, so
# each is followed by a *truncation* back to $M$. This notebook is about what those truncations do.
#
# These notebooks follow the method of Wang, Yang, Wu and Mendl (arXiv:2504.21786). We are not its
# authors, and the numbers are ours: `data` holds the runs that this project's workflow made.

# %%
import sys

import numpy as np
from matplotlib import pyplot as plt

sys.path.extend(["../workflow/scripts", "workflow/scripts"])
from lessons import kit
from mtbl import exact
from records.run import parallelism

data = kit.start()

# %% [markdown]
# ## The answer is cheap to store; the way there is not
#
# Ten spins are few enough for plain vectors, and `exact.truncate` does to a vector what an MPS
# truncation would. Truncate the ground state, start Lanczos from it, and compare the weight that
# truncation takes from the ground state with what it takes from the very next Krylov vector.

# %%
H = exact.xxz(L=10, J=1, delta=1, h=0)
ground = exact.diagonalise(H, 1).vectors[0]


def lost_weight(vector, bond):
    kept = exact.truncate(vector, H.d, bond)
    return 1 - abs(np.vdot(kept, vector) / np.linalg.norm(vector)) ** 2


rows = []
for bond in (4, 8, 16):
    first = exact.truncate(ground, H.d, bond)
    second = H.matrix @ first - (first @ H.matrix @ first) * first
    rows.append([bond, lost_weight(ground, bond), lost_weight(second, bond)])
kit.table(["M", "ground state", "next Krylov vector"], rows)

# %% [markdown]
# Low-lying states of a local Hamiltonian carry little entanglement. The vectors that *correct* a
# trial state are made of what it lacks, and carry more. So a bond that holds the answer well holds
# the Krylov vectors badly, and each new vector is built on the errors of the one before.
#
# ## The stall
#
# On the left is the plain Lanczos method (PLM) on a Hubbard chain. The dashed lines are the errors
# of the *exact* eigenstates truncated to the same bond: roughly the best that any method could do.
# The distance to them is the fault of the method, and not of the bond.
#
# On the right is the textbook remedy, thick restart (TRL): now and then, throw the Krylov vectors
# away, keep the Ritz vectors, and go on from one further vector.

# %%
runs = [data.run("hubbard_plm"), data.run("hubbard_trl")]
left, right = kit.panels(2)
right.sharey(left)
kit.plot_errors(left, runs[0], ritz=True)
kit.plot_errors(right, runs[1], ritz=True)
plt.show()

print("Relative errors at the end:")
kit.table(
    ["state", "PLM", "TRL", "truncated exact state"],
    zip(range(runs[0].k), *(r.ritz_errors[-1] for r in runs), runs[0].optimum("high"), strict=True),
)

# %% [markdown]
# ## Why one further vector is not enough
#
# What a Ritz vector $|\phi_i\rangle$ with Ritz value $\theta_i$ still lacks is its *residual*
# $|r_i\rangle = (H - \theta_i)|\phi_i\rangle$. In exact arithmetic, $H$ maps every Krylov vector
# but the last back into the Krylov space. Only one direction leads out, so all the residuals are
# parallel, and that single direction improves every state at once. Thick restart rests on this.
#
# Truncation opens other ways out. The root mean square $\rho$ of the overlaps between normalised
# residuals measures what is left of the theorem: 1 if they are parallel, 0 if orthogonal.

# %%
probes = data.runs(["residuals_m*"])
kit.table(["M", "rho"], sorted((run.solver["max_bond"], parallelism(run)) for run in probes))
print("No truncation from M =", 4 ** (probes[0].settings["parameters"]["L"] // 2))

# %% [markdown]
# ## Try it
#
# Here is the whole plain method. Truncated vectors are not orthogonal, so the small problem is
# solved in an orthonormal basis of their span.
#
# The dashed lines are again the truncated exact states; a state that fits the bond has none.
#
# **Change `BOND`.** Try 4, 16 and 32. At 32 nothing is cut from ten spins; what becomes of the
# stall, and of $\rho$? Then go back to 8 and see whether doubling `VECTORS` helps as much.

# %%
BOND = 8
VECTORS = 60
K = 3

H = exact.xxz(L=10, J=1, delta=1, h=0.2)
spectrum = exact.diagonalise(H, K)
levels = spectrum.energies[:K]
krylov = [exact.truncate(np.random.default_rng(0).normal(size=2**H.L), H.d, BOND)]
errors = []
for size in range(2, VECTORS + 1):
    new = exact.truncate(H.matrix @ krylov[-1], H.d, BOND)
    for earlier in krylov[-2:]:
        new -= earlier * (earlier @ new)
    krylov.append(exact.truncate(new, H.d, BOND))
    if size >= K:
        basis = np.linalg.qr(np.transpose(krylov))[0]
        theta, rotation = np.linalg.eigh(basis.T @ (H.matrix @ basis))
        ritz = basis @ rotation[:, :K]
        states = [exact.truncate(vector, H.d, BOND) for vector in ritz.T]
        errors.append(abs(np.array([v @ H.matrix @ v for v in states]) / levels - 1))
    if size == 20:
        residuals = H.matrix @ ritz - ritz * theta[:K]
        residuals /= np.linalg.norm(residuals, axis=0)
        overlaps = (residuals.T @ residuals)[np.triu_indices(K, 1)]
        print(f"rho after 20 vectors: {np.sqrt(np.mean(overlaps**2)):.3f}")

optimum = exact.optimal_errors(H, spectrum, BOND).high[:K]
(axes,) = kit.panels()
kit.plot_states(axes, range(K, VECTORS + 1), errors, optimum)
axes.set(xlabel="Krylov vectors", ylabel="relative error", title=f"PLM, M={BOND}")
plt.show()

# %% [markdown]
# If every state has a residual of its own, a restart should keep them all. That is the idea of
# the [next notebook](2_mtbl_step_by_step.ipynb).
