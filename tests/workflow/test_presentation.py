import csv
import io
from math import nan

import pytest
from markdown_it import MarkdownIt

from claims.judge import judge
from figures import style
from figures.draw import draw
from pages import readme, sections
from settings.catalogue import WORKFLOW, read_catalogue
from tables.formats import Table


def test_text_stays_text_in_every_format():
    table = Table(["a"], [["=1+1"], ["-1e-3"], ["<b>x|y_1 & 5%"]])
    assert list(csv.reader(io.StringIO(table.csv())))[1:3] == [["'=1+1"], ["-1e-3"]]
    html = MarkdownIt().enable("table").render(table.markdown())
    assert "<td>&lt;b&gt;x|y_1 &amp; 5%</td>" in html
    assert r"$<$b$>$x|y\_1 \& 5\%" in table.latex()


def test_equal_data_give_equal_bytes(fresh, tmp_path, monkeypatch):
    fresh.run("hubbard_mtbl", [1e-2, 1e-4, 1e-6])
    contents = []
    for year, endings in enumerate([("png", "pdf"), ("pdf", "png")]):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", str(year * 40_000_000))
        files = [tmp_path / f"figure.{ending}" for ending in endings]
        style.save(draw("fig06_hubbard_mtbl", fresh.data, "paper"), files)
        contents.append({file: file.read_bytes() for file in files})
    assert contents[0] == contents[1]


def test_a_long_chain_is_shown_with_its_departures_and_its_distance_from_the_levels(fresh, stored):
    stored.run("hubbard_long", [1e-2, 1e-4], symmetry=True, verify=True, tol=1e-6)
    figure = draw("fig08_hubbard_long", fresh.data, "smoke")
    assert "exact to 2e-3" in figure.axes[1].get_title("left")
    tag = " ".join(figure.get_suptitle().split())
    for words in ("Smoke scale", "conserved charges", "search for missing levels", "Stored data"):
        assert words in tag


def test_states_that_only_hold_a_place_are_neither_drawn_nor_a_goal_reached(fresh):
    fresh.run("a", [0.5, 0.3, 1e-3, 1e-9], tol=1e-6)
    run = fresh.data.run("a")
    run.variances[0] = 0  # exact states of another sector
    assert run.first_at_goal() == 3
    assert run.followed_variances[:, 0] == pytest.approx([nan, nan, 1e-2, 1e-8], nan_ok=True)


def test_a_run_that_stops_short_is_drawn_as_a_lower_bound(fresh):
    fresh.run("unchanged_a", [1e-2, 1e-9, 1e-10], tol=1e-6)
    figure = draw("products_against_length", fresh.data, "paper")
    assert figure.axes[0].lines[0].get_ydata() == pytest.approx([38 / 3]) and not figure.legends
    fresh.run("unchanged_a", [1e-2, 1e-3, 1e-4], tol=1e-6)
    [legend] = draw("products_against_length", fresh.data, "paper").legends
    assert "lower bound" in legend.texts[0].get_text()


def test_the_page_has_each_backends_verdict_and_says_where_the_seed_decides(fresh):
    for name, error, repeat in (("a", 1e-6, 0), ("a", 1e-3, 1), ("quimb_a", 1e-4, 0)):
        fresh.run(name, [error], repeat)
    test = {"says": "x", "measure": "error", "run": "a", "states": [0], "at_most": 1e-5}
    claim = {"id": "it", "where": "here", "claim": "So.", "tests": [test]}
    judgements = [judge(claim, fresh.data, fresh.data.repeats(), "paper")]
    table = sections.backends(judgements, fresh.data, "paper")
    assert "| it (depends on the seed) | 1e-6: passes | 1e-4: fails |" in table
    assert "depends on the seed: 1 of 2 pass" in sections.claims(judgements, fresh.data)


def test_a_figure_without_its_runs_says_so(fresh):
    [text] = draw("fig16_antiferro_long", fresh.data, "paper").texts
    assert text.get_text().startswith("Not computed")


def test_the_summary_counts_the_ledger_and_leaves_the_rest_of_a_readme(tmp_path):
    ids = {claim["figure"]: claim["id"] for claim in read_catalogue("claims")}
    rows = [
        [ids["fig08_hubbard_long"], "figure 8", "differs"],
        [ids["fig16_antiferro_long"], "figure 16", "reproduced with changes"],
        [ids["fig06_hubbard_mtbl"], "figure 6", "reproduced"],
        [ids["fig10_ferro_mtbl"], "figure 10", "reproduced"],
    ]
    Table(["id", "where", "verdict"], rows).write(tmp_path / "claims.csv")
    text = readme.with_verdicts(f"a{readme.START}old{readme.END}b", tmp_path / "claims.csv")
    assert text.startswith("a<") and text.endswith(">b") and "old" not in text
    assert "2 are reproduced, 1 is reproduced with changes and 1 differs" in text
    assert "sites | 1 reproduced with changes; 1 differs (figure 8) |" in text


def test_the_readme_follows_from_the_committed_ledger():
    text = (WORKFLOW.parent / "README.md").read_text(encoding="utf-8")
    assert readme.START in text and readme.END in text
    assert text == readme.with_verdicts(text, WORKFLOW.parent / "data" / "claims.csv")


def test_every_figure_belongs_to_one_topic():
    listed = [figure for topic in read_catalogue("topics") for figure in topic["figures"]]
    plots = [
        name for name, entry in read_catalogue("figures").items() if "diagrams" not in entry["draw"]
    ]
    assert all(listed.count(name) == 1 for name in [*plots, "table1"])
