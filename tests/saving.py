import json

from matchcore.io.game_json import listing_from_json
from matchcore.io.result_json import result_bytes


def result_to_json(result):
    return json.loads(b"".join(result_bytes(result)))


def game_from_json(document):
    listing, capacity = listing_from_json(document, "The game")
    return listing.game(capacity)
