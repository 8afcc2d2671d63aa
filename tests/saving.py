import json

from matchcore.io.result_json import result_bytes


def result_to_json(result):
    return json.loads(b"".join(result_bytes(result)))
