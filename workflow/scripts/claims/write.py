"""data/claims.csv."""

from claims.judge import Judgement, judge_all
from records.request import read_request
from tables.formats import Table


def row(judgement: Judgement, origin: str) -> dict[str, str]:
    return {key: judgement.claim[key] for key in ("id", "where", "claim", "paper")} | {
        "measured": judgement.measured,
        "test": judgement.test,
        "verdict": judgement.verdict,
        "changes": "; ".join(judgement.changes),
        "choices": "; ".join(judgement.choices),
        "cause": judgement.cause,
        "seeds": judgement.seeds + f" ({origin})" * (len(judgement.outcomes) > 1),
        "note": " ".join(judgement.notes),
    }


if __name__ == "__main__":
    request = read_request()
    origin = request.data.origin("seeds")
    rows = [row(j, origin) for j in judge_all("claims", request.data, request.scale)]
    Table(list(rows[0]), [list(cells.values()) for cells in rows]).write(request.outputs[0])
