"""A graph that falls into several parts: ask about it, or keep the largest."""

from collections import Counter

from fl_core.formats.request import Question
from fl_core.model.network import Network
from fl_core.model.words import count, listing, quoted


def parts_question(network: Network) -> Question:
    sizes = [f"{size:,}" for _, size in Counter(network.parts().tolist()).most_common()]
    return Question(
        f"The graph falls into {len(sizes):,} parts with no path between them, of {listing(sizes, 8)} nodes. "
        "Join them, or keep only the largest component.",
        "largest_component",
    )


def largest_part(network: Network, notices: list[str]) -> Network:
    parts = network.parts().tolist()
    largest, size = Counter(parts).most_common(1)[0]
    kept = {
        node: xy for node, xy, part in zip(network.nodes, network.xy, parts, strict=True) if part == largest
    }
    if dropped := [quoted(node) for node in network.nodes if node not in kept]:
        notices.append(
            f"Kept the largest part of the graph, {count(size, 'node')}, and left out {listing(dropped)}."
        )
    return Network.of([edge for edge in network.edges if edge[0] in kept], kept, kept, network.directed)
