import numpy as np
import pandas as pd
import pytest

from oemof_caes.reporting.blocks import Answer, KeyFigure, Section, Table
from oemof_caes.reporting.figures import charts, series
from oemof_caes.reporting.figures.network import network
from oemof_caes.reporting.page import render
from tests.reporting.browser import opened

MARKUP = "</script><b>A</b> &amp; <a href='x'>%{y}</a>"


def stack(title, flows):
    return series.time_series(title, [series.Panel(flows, "MW", "stack")])


def page_of(sections, text="Text"):
    summary = {"study": "valuation", "title": text, "versions": {}, "warnings": [text]}
    answer = Answer(text, [KeyFigure(text, text)])
    return render(summary, {"description": text, text: text}, answer, sections)


@pytest.mark.slow
def test_every_figure_draws_offline_and_markup_stays_text(tmp_path):
    index = pd.date_range("2024-03-25", periods=240, freq="h", tz="Europe/Berlin")
    flows = pd.DataFrame({MARKUP: np.sin(np.arange(240)), "wind_mw": 1.0}, index)
    table = pd.DataFrame({MARKUP: [9, 1200], "high": [3, 4]}, pd.Index([MARKUP, "b"], name=MARKUP))
    figures = [
        series.time_series(MARKUP, [series.Panel(flows, MARKUP), series.Panel(flows, "", "area")]),
        stack(MARKUP, flows),
        series.heat_map(MARKUP, flows[MARKUP], MARKUP),
        series.duration_curves(MARKUP, flows, "MW"),
        charts.bars(MARKUP, table[MARKUP], "EUR", horizontal=True),
        charts.lines(MARKUP, table, "EUR"),
        charts.landscape(MARKUP, table, "EUR", best=("b", "high")),
        charts.tornado(MARKUP, table, 5, "EUR"),
        network(MARKUP, pd.DataFrame({"source": [MARKUP], "target": ["b"]})),
    ]
    path = tmp_path / "report.html"
    path.write_bytes(page_of(lambda: [Section(MARKUP, [MARKUP, Table(table), *figures])], MARKUP))
    with opened(path) as page:
        assert page.title() == page.inner_text("h1") == page.inner_text("figcaption") == MARKUP
        assert page.locator("main b, header b, main a:not(.modebar-btn)").count() == 0
        for place in range(len(figures)):
            assert MARKUP in page.locator(f"#figure-{place} svg text").all_text_contents()

        page.locator("#figure-0 .rangeselector .button").first.click()
        page.wait_for_function("() => !document.getElementById('figure-0').layout.xaxis.autorange")
        start, end = page.evaluate("document.getElementById('figure-0').layout.xaxis.range")
        assert pd.Timestamp(end) - pd.Timestamp(start) == pd.Timedelta(days=1)

        page.locator("th.number").first.click()
        assert page.locator("tbody td.number").first.inner_text() == "1200"


def test_a_year_of_quarter_hours_adds_under_two_megabytes():
    index = pd.date_range("2019", periods=35_040, freq="15min", tz="UTC")
    flows = pd.DataFrame(np.random.default_rng(0).random((35_040, 6)), index)
    short, long = (
        len(page_of(lambda rows=rows: [Section("", [stack("", flows[:rows])])]))
        for rows in (2, 35_040)
    )
    assert 1e6 < long - short < 2e6


def test_a_fault_in_a_section_keeps_the_rest_and_is_reported():
    def sections():
        yield Section("First", ["Kept"])
        raise KeyError("missing")

    with pytest.warns(RuntimeWarning, match="could not be drawn"):
        page = page_of(sections)
    assert b"Kept" in page
    assert b"could not be drawn" in page
