"""A chain on which gates were left uncontracted, with each of its tensors on one site."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import quimb.tensor as qtn


def tensors_by_site(
    network: qtn.TensorNetwork, owners: Mapping[str, int]
) -> list[list[qtn.Tensor]]:
    """`owners` gives the site of each open index. A tensor with those of several sites is split."""
    site_of_tag = {network.site_tag(site): site for site in range(network.L)}
    opens, homes = {}, {}
    for key, tensor in network.tensor_map.items():
        opens[key] = sorted({owners[index] for index in tensor.inds if index in owners})
        tagged = [site_of_tag[tag] for tag in tensor.tags if tag in site_of_tag]
        if opens[key] or len(tagged) == 1:
            homes[key] = (opens[key] or tagged)[0]
    # Inner gates go with a neighbour: their tags spread over the whole light cone.
    queue = list(homes)
    for key in queue:
        for index in network.tensor_map[key].inds:
            for other in network.ind_map[index]:
                if other not in homes:
                    homes[other] = homes[key]
                    queue.append(other)
    sites: list[list[qtn.Tensor]] = [[] for _ in range(network.L)]
    for key, tensor in network.tensor_map.items():
        *earlier, last = opens[key] or [homes.get(key, 0)]
        leads_to = {i: homes.get(k, 0) for i in tensor.inds for k in network.ind_map[i] if k != key}
        leads_to |= {index: owners[index] for index in tensor.inds if index in owners}
        for site in earlier:
            left = [index for index in tensor.inds if leads_to.get(index, site) <= site]
            part, tensor = tensor.split(left, method="qr", get="tensors")
            sites[site].append(part)
        sites[last].append(tensor)
    return sites
