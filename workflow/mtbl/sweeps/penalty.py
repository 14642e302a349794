"""The weight w of the terms w |state><state| that keep a solver away from known states.

See Stoudenmire and White, Annu. Rev. Condens. Matter Phys. 3, 111 (2012), on excited states.
"""


def penalty_weight(span: float, clearance: float = 4.0) -> float:
    """The weight for known states whose energies span this much, in units of the local terms.

    It moves them clear of the state that is sought, but by default no further than a typical local
    excitation, so that the spectrum that the solver has to handle does not grow.
    """
    return 2 * span + clearance
