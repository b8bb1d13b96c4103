"""Whole reports, read as a user would: in Chromium, and as PDF."""

import json
import re
import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pandas as pd
import pypdf
import pytest
from helpers import FIVE, ROOT, panel, published, run, write_study

NAMES = [
    "<script>",
    "../x",
    "=1+1",
    "$x$",
    "#set",
    '"; import os',
    "NA",
    "{{< meta title >}}",
    "@fig-a *b* \\",
]


def visit_all(browser, out, width=1280):
    """Each page's text, once its links, images, console and requests have been checked."""
    tab, faults, texts = browser.new_page(viewport={"width": width, "height": 900}), [], {}
    tab.on("console", lambda message: faults.append(message.text))
    tab.on("pageerror", lambda error: faults.append(str(error)))
    tab.on(
        "request",
        lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url),
    )
    for path in sorted(out.glob("*.html")):
        tab.goto(path.as_uri())
        assert tab.evaluate(
            "[...document.images].every(image => image.naturalWidth > 0 && image.alt)"
        ), path
        assert tab.evaluate("document.documentElement.scrollWidth") <= width, path
        for link in map(urlsplit, set(tab.evaluate("[...document.links].map(link => link.href)"))):
            target = Path(url2pathname(link.path))
            assert link.scheme == "file" and target.is_file(), (path, link)
            assert not link.fragment or f'id="{unquote(link.fragment)}"' in target.read_text(
                encoding="utf-8"
            )
        texts[path.stem] = tab.inner_text("main").replace("\u2060", "")
        spoken = texts[path.stem] + tab.evaluate("[...document.images].map(one => one.alt).join()")
        assert not re.search(r"@(fig-[b-z]|tbl-|eq-|sec-)|\bnan\b|\*\*|:::", spoken), path
    tab.close()
    assert not faults
    return texts


def pdf_pages(out):
    return [
        page.extract_text().replace("\u2060", "")
        for page in pypdf.PdfReader(out / "report.pdf").pages
    ]


@pytest.fixture(scope="module")
def oddly_named(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd") / "調査 {1}"
    write_study(
        folder / "study",
        panel(edges=FIVE, groups=NAMES),
        "simulated: true\ntitle: '<b>#let $y$</b>'\n",
    )
    run("build", folder / "study", "--out", folder / "out")
    return folder


@pytest.mark.parametrize("width", [1280, 390])
def test_the_html_works_from_a_folder(oddly_named, browser, width):
    texts = visit_all(browser, oddly_named / "out", width)
    assert all("Simulated data" in text for text in texts.values())
    titles = {
        text.split("\n")[0].split(" ", 1)[1]
        for page, text in texts.items()
        if page.startswith("group-")
    }
    assert titles == set(NAMES)
    assert "Rate definitions" in texts["data"]


def test_names_are_text_in_the_pdf_the_figures_the_parameters_and_the_tables(oddly_named):
    out = oddly_named / "out"
    pages = pdf_pages(out)
    assert "<b>#let $y$</b>" in pages[0] and "Contents" in pages[1]
    assert all(name in pages[1] for name in NAMES)
    assert all("Simulated data" in page for page in pages)
    assert all(
        "Simulated data" in path.read_text(encoding="utf-8") for path in out.glob("figures/*.svg")
    )
    assert "<!-- $x$ -->" in (out / "figures" / "index_ranking.svg").read_text(encoding="utf-8")
    given = set()
    for path in out.glob("notebooks/group-*.ipynb"):
        cells, values = json.loads(path.read_bytes())["cells"], {}
        exec(
            next(
                cell["source"]
                for cell in cells
                if "injected-parameters" in cell["metadata"]["tags"]
            ),
            values,
        )
        given.add(values["group"])
    assert given == set(NAMES)
    table = pd.read_csv(out / "results" / "projected.csv", dtype=str, keep_default_na=False)
    assert set(table["group"]) == {"00", "'=1+1", "'@fig-a *b* \\", *NAMES} - {
        "=1+1",
        "@fig-a *b* \\",
    }
    assert set(table["data"]) == {"simulated"}
    assert sorted(path.name for path in oddly_named.iterdir()) == ["out", "study"]


@pytest.mark.skipif(not shutil.which("quarto"), reason="Quarto is not on the PATH")
def test_quarto_renders_the_same_pages(oddly_named, browser, tmp_path, monkeypatch):
    monkeypatch.setenv("FERTSYNC_RENDERER", "quarto")
    run("build", oddly_named / "study", "--out", tmp_path)
    everything = "\n".join(visit_all(browser, tmp_path).values())
    assert all(name in everything and name in pdf_pages(tmp_path)[1] for name in NAMES)


@pytest.fixture(scope="module")
def japanese_example(tmp_path_factory):
    out = tmp_path_factory.mktemp("example")
    run("build", "--lang", "ja", "--out", out)
    return out


def test_the_whole_example_is_japanese(japanese_example, browser):
    texts = visit_all(browser, japanese_example)
    assert len(texts) == len(list((ROOT / "notebooks").glob("*.py"))) - 1 + 47 + 6
    for page, text in texts.items():
        assert "模擬データ" in text
        assert page == "references" or not re.search(r"\b(the|of|is|Figure|Table)\b", text), page
    assert (japanese_example / "report.pdf").stat().st_size < 25e6
    assert "北海道" in pypdf.PdfReader(japanese_example / "report.pdf").pages[1].extract_text()


def test_an_analyst_finds_and_sorts_their_town(japanese_example, browser):
    tab = browser.new_page()
    tab.goto((japanese_example / "index.html").as_uri())
    tab.fill("#tools input", "鳥取県仮想町１２")
    tab.click(".hits a")
    tab.wait_for_selector("main input")
    assert tab.locator(".searchable tbody tr:visible td:first-child").all_inner_texts() == ["31212"]
    tab.fill("main input", "")
    tab.click(".searchable th:nth-child(6) button")
    births = [
        float(cell.replace(",", ""))
        for cell in tab.locator(".searchable td:nth-child(6)").all_inner_texts()
    ]
    assert len(births) > 10 and births == sorted(births)
    workbook = pd.read_excel(
        japanese_example / "results" / "areas.xlsx", dtype={"area": str}, engine="openpyxl"
    )
    assert len(workbook) == 1800 and "01201" in set(workbook["area"])


@pytest.mark.parametrize(
    "file, base, year",
    [("spain_nationality.csv", "Spanish", 2022), ("korea_provinces_by_order.csv", "total", 2023)],
)
def test_another_country_builds_from_a_study_file_alone(real_data, tmp_path, file, base, year):
    (tmp_path / "future.csv").write_text("year,tfr\n2050,1.2\n")
    tables = f"tables: {{rates: '{real_data / 'world' / file}', future: future.csv}}"
    (tmp_path / "study.yml").write_text(
        f"format: 1\nbase: {base}\nbase_year: {year}\nhorizon: 2050\n{tables}\n"
    )
    run("build", tmp_path, "--out", tmp_path / "out", "--to", "html")
    pages = {
        name: content
        for name, content in published(tmp_path / "out").items()
        if name.endswith(".html")
    }
    assert len(pages) > 7
    assert not [
        name for name, content in pages.items() if re.search(b"(?i)japan|prefectur|ipss", content)
    ]


def test_the_real_report_builds(real_data, tmp_path, browser):
    run("build", "japan", "--data", real_data, "--out", tmp_path)
    texts = visit_all(browser, tmp_path)
    assert sum(page.startswith("group-") for page in texts) == 47
    assert "our reconstruction" in texts["cohorts"] and "lower limit" in texts["foreign"]
    assert (tmp_path / "report.pdf").stat().st_size < 25e6
