"""What is given, validated once: players, capacities and weights."""

from matchcore.market.assemble import DEFAULT_CAPACITY, Locate, among, by_player_name, counted, some, whole_capacity
from matchcore.market.game import (
    Capacity,
    Game,
    Listing,
    OrderedNames,
    PerPlayer,
    Player,
    game_read_as,
    game_size,
    require_game,
)
from matchcore.market.names import difference, folded, lookalike_notes, stray_notes
from matchcore.proof.graph import MAX_CAPACITY, Graph, name_order
