"""What is given, validated once: players, capacities or quantities, weights, owners and costs."""

from matchcore.market.assemble import (
    DEFAULT_CAPACITY,
    Locate,
    among,
    by_player_name,
    counted,
    one_of,
    some,
    whole_capacity,
)
from matchcore.market.game import Game, Listing, PerPlayer, game_read_as, game_size, require_game
from matchcore.market.layers import Layer, PlayerTable, is_null, names_nobody, owner_names
from matchcore.market.listing import Capacity, Player
from matchcore.market.names import difference, folded, lookalike_notes, stray_notes
from matchcore.market.order import OrderedNames
from matchcore.market.quantities import QuantityTable
from matchcore.market.terms import EVERY_PERIOD, ListedTerms
from matchcore.proof.graph import MAX_CAPACITY, Graph, name_order
