"""Colours that stay apart for colour-blind readers. Zones are also labelled, so colour is never the only cue."""

from evacdesk.model.network import Network

# Okabe and Ito's palette without its black and yellow, filled up from Paul Tol's muted one.
PALETTE = (
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#332288", "#d55e00",
    "#117733", "#882255", "#44aa99", "#999933", "#aa4499",
)  # fmt: skip

INK = "#1f2933"
WALL = "#3a4450"
FAINT = "#9aa5b1"
FLOOR = "#f7f8fa"
OCCUPIED = "#e2e7ee"
VOID = "#c9cfd7"
STAIR = "#ffffff"
DOOR = "#e8dcc5"
ALERT = "#b3261e"
FIRE_RESISTING = "#6a3fb5"
REFUGE = "#7a5c2e"
ASSEMBLY = "#1b7f4b"
ROOM_TINT = 0.76
OBSTACLE = "#aab2bd"
RAMP_STEPS = 24
_RAMP = ("#fbe99a", "#f7b058", "#e8684a", "#b5367a", "#58208a")


def zone_colours(network: Network) -> dict[str, str]:
    """By exit or refuge. Closing one does not recolour the others."""
    exits = {node.id: PALETTE[i % len(PALETTE)] for i, node in enumerate(network.exits)}
    return exits | {node.id: REFUGE for node in network.refuges}


def mix(colour: str, other: str, share: float) -> str:
    channels = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(a + share * (b - a)) for a, b in channels).hex()


def ramp(share: float) -> str:
    """From 0, pale yellow, to 1, deep purple. It darkens steadily, so it reads without hue too."""
    position = round(min(max(share, 0.0), 1.0) * RAMP_STEPS) / RAMP_STEPS * (len(_RAMP) - 1)
    index = min(int(position), len(_RAMP) - 2)
    return mix(_RAMP[index], _RAMP[index + 1], position - index)


def tint(colour: str) -> str:
    return mix(colour, "#ffffff", ROOM_TINT)
